"""The instances of the study. hullsweep calls `build` once for each combination of its arguments."""

import itertools
import random

import pyomo.environ as pyo
from pyomo.gdp import Disjunction


def build(jobs: int, seed: int = 1) -> pyo.ConcreteModel:
    """Orders jobs on one machine, so that the weighted sum of their ends is smallest."""
    draw = random.Random(seed)
    length = [draw.randint(2, 9) for _ in range(jobs)]
    weight = [draw.randint(1, 5) for _ in range(jobs)]

    m = pyo.ConcreteModel()
    m.start = pyo.Var(range(jobs), bounds=(0, sum(length)))
    m.order = Disjunction(
        list(itertools.combinations(range(jobs), 2)),
        rule=lambda m, i, j: [
            [m.start[i] + length[i] <= m.start[j]],
            [m.start[j] + length[j] <= m.start[i]],
        ],
    )
    m.cost = pyo.Objective(expr=sum(weight[i] * (m.start[i] + length[i]) for i in range(jobs)))
    return m
