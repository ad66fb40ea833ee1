"""What the drivers of solver libraries share. It runs in the supervisor's fork, and reports as JSON lines."""

import abc
import json
import os
import signal
import sys
import time
from dataclasses import dataclass, field
from typing import Any

Value = str | int | float | bool
# Solvers write an absent bound as a number at least this large.
INFINITY = 1e20
# A bound that moves at every node is traced only as often as a logarithmic axis can show.
TRACE_STEP = 1.02
UNDECIDED = "infeasible-or-unbounded"


class Refusal(Exception):
    """`status` is `unsupported`, `memory`, `error`, `unreadable`, `no-licence` or `busy-licence`."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@dataclass
class Answer:
    status: str
    reason: str | None = None
    objective: float | None = None
    bound: float | None = None
    nodes: int | None = None
    values: dict[str, float] | None = None
    metrics: dict[str, float | None] = field(default_factory=dict)


def finite(value: float | None) -> float | None:
    return value if value is not None and abs(value) < INFINITY else None


class Progress:
    def __init__(self, pipe: int) -> None:
        self.events = os.fdopen(pipe, "w")
        self.interrupted = False
        self.muted = False
        self.began = self.cpu_began = self.next_trace = 0.0
        self.last: tuple[float | None, float | None] = (None, None)

    def send(self, event: object) -> None:
        print(json.dumps(event, allow_nan=False), file=self.events, flush=True)

    def start(self) -> None:
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        self.cpu_began = time.process_time()
        self.send(self.cpu_began)
        self.began = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self.began

    def trace(self, objective: float | None, bound: float | None) -> None:
        bounds = (finite(objective), finite(bound))
        if self.muted or bounds == self.last:
            return
        seconds = self.seconds()
        if bounds[0] != self.last[0] or seconds >= self.next_trace:
            self.send([seconds, *bounds])
            self.last = bounds
            self.next_trace = seconds * TRACE_STEP + 0.001


class Driver(abc.ABC):
    """A driver's module names its subclass `Solver`."""

    @staticmethod
    @abc.abstractmethod
    def version() -> str: ...

    @abc.abstractmethod
    def option_names(self) -> list[str]: ...

    @abc.abstractmethod
    def set_option(self, name: str, value: Value) -> None:
        """Raises KeyError for an unknown name, and ValueError for a bad value."""

    @abc.abstractmethod
    def read(self, file: str, progress: Progress) -> None: ...

    @abc.abstractmethod
    def optimize(self) -> None: ...

    @abc.abstractmethod
    def answer(self) -> Answer: ...

    @abc.abstractmethod
    def drop_objective(self, seconds_used: float) -> None:
        """Prepares a search for any feasible point, in the time that is left."""


def like(default: Value, value: Value) -> Value:
    """`value` in the type of an option's default. The libraries would take "false" as true, and 1.5 as 1."""
    text = str(value).lower()
    if isinstance(default, bool):
        if text not in ("true", "false", "1", "0"):
            raise ValueError("it takes true or false")
        return text in ("true", "1")
    if isinstance(default, str):
        return text if isinstance(value, bool) else str(value)
    try:
        number = float(text)
    except ValueError:
        raise ValueError("it takes a number") from None
    if isinstance(default, float):
        return number
    if not number.is_integer():
        raise ValueError("it takes a whole number")
    return int(number)


def set_options(driver: Driver, options: dict[str, Value]) -> list[dict[str, str | None]]:
    """Gives those that were refused; an unknown one has no cause."""
    refused: list[dict[str, str | None]] = []
    for name, value in options.items():
        try:
            driver.set_option(name, value)
        except KeyError:
            refused.append({"option": name, "cause": None})
        except (ValueError, OverflowError) as error:
            refused.append({"option": name, "cause": f"bad value {json.dumps(value)}: {error}"})
    return refused


def solve(driver: Driver, task: dict[str, Any], progress: Progress) -> dict[str, Any]:
    if refused := set_options(driver, task["settings"]):
        raise Refusal("error", "; ".join(f"option {r['option']}: {r['cause'] or 'unknown'}" for r in refused))
    driver.read(task["modelFile"], progress)

    def timed_solve() -> tuple[float, float, Answer]:
        driver.optimize()
        return progress.seconds(), time.process_time() - progress.cpu_began, driver.answer()

    progress.start()
    seconds, cpu_seconds, answer = timed_solve()
    if answer.status == UNDECIDED:
        # Such a model is unbounded exactly when it has a feasible point.
        progress.muted = True
        driver.drop_objective(seconds)
        seconds, cpu_seconds, second = timed_solve()
        decided = {"optimal": "unbounded", UNDECIDED: "infeasible"}.get(second.status, second.status)
        answer = Answer(decided, second.reason)
    if answer.status == "unbounded" or any(finite(x) is None for x in (answer.values or {}).values()):
        answer.values = None
    answer.objective, answer.bound = finite(answer.objective), finite(answer.bound)
    if answer.nodes is not None and answer.nodes <= 1 and answer.status == "optimal":
        answer.metrics["rootBound"] = answer.bound
    answer.metrics = {name: value for name, value in answer.metrics.items() if finite(value) is not None}
    return {**vars(answer), "seconds": seconds, "cpuSeconds": cpu_seconds}


def perform(module: str, task: dict[str, Any], pipe: int) -> None:
    progress = Progress(pipe)
    solver: type[Driver] = sys.modules[module].Solver
    try:
        driver = solver()
        if task["action"] == "solve":
            progress.send(solve(driver, task, progress))
        else:
            refused = set_options(driver, task["settings"])
            names = driver.option_names() if refused else []
            progress.send({"version": driver.version(), "refused": refused, "optionNames": names})
    except (Refusal, MemoryError) as error:
        refusal = (
            error if isinstance(error, Refusal) else Refusal("memory", "the solver could not allocate memory")
        )
        progress.send({"status": refusal.status, "reason": str(refusal), "version": solver.version()})
