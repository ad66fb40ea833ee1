"""Gurobi, through the user's own gurobipy and licence."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

import gurobipy
from gurobi_nl import read_nl
from gurobipy import GRB
from library import UNDECIDED, Answer, Driver, Progress, Refusal, Value, like

STATUSES = {
    "OPTIMAL": "optimal",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": UNDECIDED,  # It has found a ray, but perhaps no feasible point.
    "INF_OR_UNBD": UNDECIDED,
    "TIME_LIMIT": "timeout",
    "MEM_LIMIT": "memory",
    "INTERRUPTED": "interrupted",
    "NUMERIC": "error",
}
STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}
ERRORS = {
    GRB.Error.OUT_OF_MEMORY: "memory",
    GRB.Error.NO_LICENSE: "no-licence",
    GRB.Error.SIZE_LIMIT_EXCEEDED: "unsupported",
    GRB.Error.NOT_SUPPORTED: "unsupported",
    GRB.Error.NETWORK: "busy-licence",
    GRB.Error.JOB_REJECTED: "busy-licence",
    GRB.Error.CLOUD: "busy-licence",
    GRB.Error.CSWORKER: "busy-licence",
}
# NO_LICENSE also stands for a licence that exists, but whose tokens are taken or whose server is away.
BUSY_LICENCE = re.compile(r"use limit|token server|single-use|too many", re.IGNORECASE)


@contextlib.contextmanager
def errors_as_refusals() -> Iterator[None]:
    try:
        yield
    except gurobipy.GurobiError as error:
        status = ERRORS.get(error.errno, "error")
        if status == "no-licence" and BUSY_LICENCE.search(str(error)):
            status = "busy-licence"
        raise Refusal(status, f"Gurobi error {error.errno}: {error}") from None


def restore_constants(model: Any) -> None:
    """Gurobi reads the `+ 2.5` of an objective in .lp as a variable named 2.5."""
    for variable in model.getVars():
        if re.fullmatch(r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", variable.VarName, re.IGNORECASE):
            if model.getCol(variable).size() == 0:
                variable.LB = variable.UB = float(variable.VarName)
    model.update()


class Solver(Driver):
    @errors_as_refusals()
    def __init__(self) -> None:
        self.environment = gurobipy.Env()
        self.model = gurobipy.Model(env=self.environment)
        self.root_bound: float | None = None

    @staticmethod
    def version() -> str:
        return ".".join(map(str, gurobipy.gurobi.version()))

    def option_names(self) -> list[str]:
        return [name for name in dir(GRB.Param) if not name.startswith("_")]

    def set_option(self, name: str, value: Value) -> None:
        if name.replace("_", "").lower() not in (known.lower() for known in self.option_names()):
            raise KeyError(name)
        name, kind, _, minimum, maximum, _ = self.model.getParamInfo(name)
        typed = like(kind(), int(value) if isinstance(value, bool) else value)
        # Gurobi would move such a value into range, with only a warning.
        if kind is not str and not minimum <= typed <= maximum:
            raise ValueError(f"it must lie between {minimum:g} and {maximum:g}")
        try:
            self.environment.setParam(name, typed)
        except gurobipy.GurobiError as error:
            raise ValueError(str(error)) from None

    @errors_as_refusals()
    def read(self, file: str, progress: Progress) -> None:
        self.progress = progress
        self.model = (read_nl if file.endswith(".nl") else gurobipy.read)(file, self.environment)
        self.model.update()
        if file.endswith(".lp"):
            restore_constants(self.model)

    def on_poll(self, model: Any, where: int) -> None:
        if where == GRB.Callback.MIP:
            bound = model.cbGet(GRB.Callback.MIP_OBJBND)
            self.progress.trace(model.cbGet(GRB.Callback.MIP_OBJBST), bound)
            if model.cbGet(GRB.Callback.MIP_NODCNT) == 0:
                self.root_bound = bound
        if self.progress.interrupted:
            model.terminate()

    @errors_as_refusals()
    def optimize(self) -> None:
        self.model.optimize(self.on_poll)

    @errors_as_refusals()
    def answer(self) -> Answer:
        model = self.model
        own_status = STATUS_NAMES[model.Status]
        answer = Answer(STATUSES.get(own_status, "stopped"), f"Gurobi's status is {own_status}")
        answer.nodes = int(getattr(model, "NodeCount", 0))
        if model.SolCount:
            answer.objective = model.ObjVal
            answer.values = {variable.VarName: variable.X for variable in model.getVars()}
        answer.bound = getattr(model, "ObjBound", answer.objective if answer.status == "optimal" else None)
        answer.metrics = {
            "lpIterations": getattr(model, "IterCount", None),
            "barrierIterations": getattr(model, "BarIterCount", None),
            "workUnits": getattr(model, "Work", None),
            "rootBound": self.root_bound,
        }
        return answer

    def drop_objective(self, seconds_used: float) -> None:
        self.model.setObjective(0)
        self.model.Params.TimeLimit = max(0, self.model.Params.TimeLimit - seconds_used)
