"""HiGHS, through highspy. Linear models only."""

import math
import re
from pathlib import Path
from typing import Any

import highspy
from library import UNDECIDED, Answer, Driver, Progress, Refusal, Value, like

STATUSES = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": UNDECIDED,
    "kTimeLimit": "timeout",
    "kMemoryLimit": "memory",
    "kInterrupt": "interrupted",
    "kSolutionLimit": "stopped",
    "kIterationLimit": "stopped",
    "kObjectiveBound": "stopped",
    "kObjectiveTarget": "stopped",
}
QUADRATIC_ROW = {".mps": rb"(?m)^(?:QCMATRIX|QSECTION) +(\S+)", ".lp": rb"(?m)^ *([^\s:\\]+):[^:\[]*\s\["}
FAILED = highspy.HighsStatus.kError
SEMI_KINDS = (highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger)
# HiGHS lowers a semi-continuous variable's upper bound to this, which can change the optimum.
MAX_SEMI_UPPER = 1e5


def has_huge_coefficient(file: str) -> bool:
    """Whether a file that HiGHS refused is read once coefficients may have any size."""
    lenient = highspy.Highs()
    lenient.setOptionValue("output_flag", False)
    lenient.setOptionValue("large_matrix_value", math.inf)
    return bool(lenient.readModel(file) != FAILED)


def has_wide_semi_variable(model: Any) -> bool:
    columns = zip(model.integrality_, model.col_upper_, strict=False)
    return any(kind in SEMI_KINDS and upper > MAX_SEMI_UPPER for kind, upper in columns)


class Solver(Driver):
    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.is_mip = False
        self.root_bound: float | None = None

    @staticmethod
    def version() -> str:
        return f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"

    def option_names(self) -> list[str]:
        return [name for name in dir(self.highs.getOptions()) if not name.startswith("_")]

    def set_option(self, name: str, value: Value) -> None:
        status, default = self.highs.getOptionValue(name)
        if status == FAILED:
            raise KeyError(name)
        if self.highs.setOptionValue(name, like(default, value)) == FAILED:
            raise ValueError("it is outside what HiGHS allows")

    def read(self, file: str, progress: Progress) -> None:
        highs = self.highs
        # The reader obeys the time limit too, and would fail on a large file. The supervisor bounds it.
        time_limit = highs.getOptionValue("time_limit")[1]
        highs.setOptionValue("time_limit", math.inf)
        status = highs.readModel(file)
        highs.setOptionValue("time_limit", time_limit)
        if status == FAILED:
            if row := re.search(QUADRATIC_ROW[Path(file).suffix], Path(file).read_bytes()):
                name = row[1].decode(errors="replace")
                raise Refusal("unsupported", f'HiGHS takes linear models only, and row "{name}" is quadratic')
            if has_huge_coefficient(file):
                raise Refusal("unsupported", "a coefficient reaches HiGHS's option large_matrix_value")
            raise Refusal("unreadable", "HiGHS cannot read the model file; its log says why")
        if highs.getHessianNumNz():
            raise Refusal("unsupported", "HiGHS takes linear models only, and the objective is quadratic")
        self.is_mip = any(kind != highspy.HighsVarType.kContinuous for kind in highs.getLp().integrality_)

        def on_poll(event: Any) -> None:
            state = event.data_out
            progress.trace(state.mip_primal_bound, state.mip_dual_bound)
            if state.mip_node_count == 0:
                self.root_bound = state.mip_dual_bound
            if progress.interrupted:
                event.interrupt()

        highs.cbMipInterrupt.subscribe(on_poll)

    def optimize(self) -> None:
        self.highs.run()

    def answer(self) -> Answer:
        highs = self.highs
        own_status, info = highs.getModelStatus(), highs.getInfo()
        answer = Answer(STATUSES.get(own_status.name, "error"))
        if answer.status in ("error", "infeasible") and has_wide_semi_variable(highs.getLp()):
            return Answer("unsupported", "HiGHS takes semi-continuous variables only up to 100000")
        answer.reason = f"HiGHS's status is {highs.modelStatusToString(own_status).lower()}"
        if info.primal_solution_status == highspy.kSolutionStatusFeasible or answer.status == "optimal":
            answer.objective = info.objective_function_value
            answer.values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
        if self.is_mip and info.mip_node_count >= 0:
            answer.bound, answer.nodes = info.mip_dual_bound, info.mip_node_count
        elif answer.status == "optimal":
            answer.bound = answer.objective
        # HiGHS gives -1 for a count that it has not kept.
        counts = {"lpIterations": info.simplex_iteration_count, "barrierIterations": info.ipm_iteration_count}
        answer.metrics = {name: count for name, count in counts.items() if count >= 0}
        answer.metrics["rootBound"] = self.root_bound
        return answer

    def drop_objective(self, seconds_used: float) -> None:
        count = self.highs.getNumCol()
        self.highs.changeColsCost(count, list(range(count)), [0.0] * count)
        limit = self.highs.getOptionValue("time_limit")[1]
        self.highs.setOptionValue("time_limit", max(0.0, limit - seconds_used))
