"""Stands in for gurobipy's licence check. It solves nothing, and claims an optimum of 1 for every model.

While the file that LICENCE_TROUBLE names exists, `Env()` fails with the error code and message in it.
"""

import os
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

GRB = SimpleNamespace(
    MINIMIZE=1,
    Status=SimpleNamespace(OPTIMAL=2),
    Param=SimpleNamespace(
        **dict.fromkeys(
            "TimeLimit MIPGap MIPGapAbs FeasibilityTol OptimalityTol IntFeasTol NonConvex".split()
            + ["Seed", "Threads"]
        )
    ),
    Error=SimpleNamespace(
        OUT_OF_MEMORY=10001,
        NO_LICENSE=10009,
        SIZE_LIMIT_EXCEEDED=10010,
        NETWORK=10022,
        JOB_REJECTED=10023,
        NOT_SUPPORTED=10024,
        CLOUD=10028,
        CSWORKER=10030,
    ),
)
gurobi = SimpleNamespace(version=lambda: (13, 0, 0))
nlfunc, quicksum, LinExpr = Mock(), sum, float
NLExpr, QuadExpr, Var = type("NLExpr", (), {}), type("QuadExpr", (), {}), type("Var", (float,), {})


class GurobiError(Exception):
    def __init__(self, errno, message):
        super().__init__(message)
        self.errno = errno


def Env():
    try:
        code, message = Path(os.environ["LICENCE_TROUBLE"]).read_text().split(" ", 1)
    except FileNotFoundError:
        return Mock()
    raise GurobiError(int(code), message)


def Model(env):
    return Mock(
        addVar=lambda **_: Var(1),
        getVars=list,
        getParamInfo=lambda name: (name, float, 0, 0, 1e100, 0),
        **dict(
            Status=2, SolCount=1, ObjVal=1.0, ObjBound=1.0, NodeCount=1, IterCount=3, BarIterCount=0, Work=0
        ),
    )
