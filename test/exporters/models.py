"""Prints, each model's export with the .nl file of Pyomo's own Big-M, and the refusal of a bad model."""

import json
import tempfile
from pathlib import Path

import pyomo.environ as pyo
from hullsweep_export import ExportError, write
from pyomo.gdp import Disjunct, Disjunction
from pyomo.gdp.tests import models as examples


def plant():
    """Indexed components, Params, blocks, awkward names, and things fixed or switched off."""
    m = pyo.ConcreteModel("a plant")
    m.units = pyo.Set(initialize=[(1, "a b"), (2, "[c]")])
    m.price = pyo.Param(m.units, initialize={(1, "a b"): 3, (2, "[c]"): -2}, mutable=True)
    m.flow = pyo.Var(m.units, bounds=(1, 10))
    m.site = pyo.Block([1])
    m.site[1].count = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(None, 5))
    m.add_component("and", pyo.Var(bounds=(-1, 1)))
    m.add_component("x²-1", pyo.Var(bounds=(-1, 1)))
    m.rate = pyo.Var(initialize=-2)
    m.rate.fix()
    a, b = m.flow.values()
    m.total = pyo.Expression(expr=a + b)
    m.limit = pyo.Constraint(expr=(m.price[1, "a b"], m.total - m.site[1].count / 2 - m.rate**2, 7.25))
    m.ignored = pyo.Constraint(expr=a >= 99)
    m.ignored.deactivate()
    m.size = Disjunction(
        m.units, rule=lambda m, *u: [[m.flow[u] <= 2], [pyo.log10(m.flow[u]) >= 0.5], [m.flow[u] == 10]]
    )
    m.size[2, "[c]"].disjuncts[2].deactivate()
    m.size[1, "a b"].disjuncts[1].indicator_var.fix(True)
    extras = m.component("and") - (m.component("x²-1") - pyo.cos(m.rate)) / (2 * m.rate)
    m.goal = pyo.Objective(expr=-sum(m.price[u] * m.flow[u] for u in m.units) + extras, sense=pyo.maximize)
    return m


def logic():
    """Each statement settles the one Boolean that the objective would rather have otherwise."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.pick = pyo.BooleanVar(range(8))
    m.bit = pyo.Var(range(8), domain=pyo.Binary)
    for i in range(8):
        m.pick[i].associate_binary_var(m.bit[i])
    m.on, m.loose = pyo.BooleanVar(), pyo.BooleanVar()
    m.on.fix(True)
    m.low, m.high = Disjunct(), Disjunct()
    m.low.row = pyo.Constraint(expr=m.x <= 1)
    m.low.rule = pyo.LogicalConstraint(expr=m.pick[7])
    m.high.row = pyo.Constraint(expr=m.x >= 3)
    m.high.rule = pyo.LogicalConstraint(expr=m.pick[6])
    m.choice = Disjunction(expr=[m.low, m.high], xor=False)
    m.rules = pyo.LogicalConstraintList()
    for rule in [
        m.on.implies(m.pick[0] & ~m.loose),
        m.pick[1].equivalent_to(~m.loose),
        m.loose.xor(m.pick[2]),
        pyo.atleast(2, m.pick[3], m.loose, m.on),
        pyo.exactly(1, m.pick[4], m.pick[5], m.loose),
        pyo.atmost(1, True, m.pick[4] | m.loose),
    ]:
        m.rules.add(rule)
    m.goal = pyo.Objective(expr=sum(2**i * m.bit[i] for i in range(8)) + m.x + m.high.binary_indicator_var)
    return m


def refused():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], bounds=(0, 1))
    m.unset = pyo.Param(mutable=True)
    m.wave = pyo.Constraint(expr=pyo.asin(m.x[1]) <= 0)
    m.blank = pyo.Constraint(expr=m.unset * m.x[1] <= 1)
    m.sos = pyo.SOSConstraint(var=m.x, sos=1)
    m.stray = Disjunct()
    m.first, m.second = pyo.Objective(expr=m.x[1]), pyo.Objective(expr=m.x[2])
    return m


EXAMPLES = [
    examples.twoSegments_SawayaGrossmann,
    examples.grossmann_twoDisj,
    examples.fourCircles,
    examples.makeNestedNonlinearModel,
    examples.makeBetweenStepsPaperExample_Nested,
    examples.makeHierarchicalNested_DeclOrderOppositeInstantiationOrder,
    examples.makeLogicalConstraintsOnDisjuncts,
    examples.makeBooleanVarsOnDisjuncts,
    examples.makeExpandedNetworkDisjunction,
]

result = {"models": {}}
with tempfile.TemporaryDirectory() as folder:
    ours, theirs = Path(folder, "m.json"), Path(folder, "m.nl")
    for build in [plant, logic, *EXAMPLES]:
        model = build()
        write(model, ours)
        pyo.TransformationFactory("core.logical_to_linear").apply_to(model)
        pyo.TransformationFactory("gdp.bigm").apply_to(model)
        model.write(str(theirs))
        result["models"][build.__name__] = {"gdp": ours.read_text("utf-8"), "nl": theirs.read_text()}
    try:
        write(refused(), ours)
    except ExportError as error:
        result["refusal"] = str(error)
print(json.dumps(result))
