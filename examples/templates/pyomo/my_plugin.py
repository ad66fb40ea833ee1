"""The reformulation under test. Replace it with your own."""

import pyomo.environ as pyo
from pyomo.contrib.fbbt.fbbt import compute_bounds_on_expr
from pyomo.gdp import Disjunct


def scaled_bigm(model: pyo.ConcreteModel, scale: float = 1) -> None:
    """Big-M, where each row's M is `scale` times the most that the variables' bounds let it be violated."""
    model.BigM = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    for disjunct in model.component_data_objects(Disjunct, active=True):
        for row in disjunct.component_data_objects(pyo.Constraint, active=True):
            _, highest = compute_bounds_on_expr(row.body)
            model.BigM[row] = scale * (highest - row.ub)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
