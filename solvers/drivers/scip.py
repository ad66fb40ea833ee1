"""SCIP, through PySCIPOpt."""

from library import UNDECIDED, Answer, Driver, Progress, Refusal, Value, like
from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE, Eventhdlr, Model

STATUSES = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": UNDECIDED,
    "timelimit": "timeout",
    "memlimit": "memory",
    "userinterrupt": "interrupted",
    "terminate": "interrupted",
    "unknown": "error",
}
# Made once, in the supervisor; each run changes only its own fork's copy.
BLANK = Model()


class BoundTracer(Eventhdlr):  # type: ignore[misc]
    def __init__(self, progress: Progress) -> None:
        self.progress = progress

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: object) -> None:
        model = self.model
        # getPrimalbound() lags behind here.
        objective = model.getSolObjVal(model.getBestSol()) if model.getNSols() else None
        self.progress.trace(objective, model.getDualbound())


class Solver(Driver):
    def __init__(self) -> None:
        self.model = BLANK

    @staticmethod
    def version() -> str:
        return f"{BLANK.getMajorVersion()}.{BLANK.getMinorVersion()}.{BLANK.getTechVersion()}"

    def option_names(self) -> list[str]:
        return list(self.model.getParams())

    def set_option(self, name: str, value: Value) -> None:
        typed = like(self.model.getParam(name), value)
        try:
            self.model.setParam(name, typed)
        except (ValueError, TypeError):
            raise ValueError("it is outside what SCIP allows") from None

    def read(self, file: str, progress: Progress) -> None:
        try:
            self.model.readProblem(file)
        except OSError:
            raise Refusal("unreadable", "SCIP cannot read the model file; its log says why") from None
        self.model.includeEventhdlr(BoundTracer(progress), "trace", "reports both bounds")

    def optimize(self) -> None:
        self.model.optimize()

    def answer(self) -> Answer:
        model = self.model
        own_status = model.getStatus()
        answer = Answer(STATUSES.get(own_status, "stopped"), f"SCIP's status is {own_status}")
        answer.bound, answer.nodes = model.getDualbound(), model.getNTotalNodes()
        if model.getNSols():
            best = model.getBestSol()
            answer.objective = model.getSolObjVal(best)
            answer.values = {variable.name: model.getSolVal(best, variable) for variable in model.getVars()}
        # SCIP has no counters yet when it stops during presolving.
        if model.getStage() >= SCIP_STAGE.SOLVING:
            answer.metrics = {
                "lpIterations": model.getNLPIterations(),
                "rootBound": model.getDualboundRoot() if answer.nodes else None,
                "cutsApplied": model.getNCutsApplied(),
                "pointsFound": model.getNSolsFound(),
                "restarts": max(0, model.getNRuns() - 1),
                "presolveSeconds": model.getPresolvingTime(),
            }
        return answer

    def drop_objective(self, seconds_used: float) -> None:
        self.model.freeTransform()
        self.model.setObjective(0)
        self.model.setParam("limits/time", max(0, self.model.getParam("limits/time") - seconds_used))
