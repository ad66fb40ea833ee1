"""Prints random Pyomo.GDP models, exported and under Pyomo's Big-M. Arguments: the first seed, a count."""

import json
import random
import sys

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction
from reference import exported, pyomo_big_m

# No row can be violated by this much.
SAFE_M = 400


class RandomModel:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.m = m = pyo.ConcreteModel()
        self.disjuncts = []
        self.add_variables()
        for _ in range(self.random.randint(1, 2)):
            self.add_disjunction(m, depth=0)
        self.add_booleans()
        for scope in [m, *self.disjuncts]:
            self.add_rows(scope)
        self.add_objective()
        self.restrict()

    def chance(self, probability):
        return self.random.random() < probability

    def add(self, block, component):
        block.add_component(f"c{len(block.component_map())}", component)
        return component

    def add_variables(self):
        m, pick = self.m, self.random.choice
        m.price = pyo.Param(range(2), initialize=lambda *_: pick([-2, -1, 1, 3]), mutable=True)
        m.limit = pyo.Param(initialize=4, mutable=True)
        m.x = pyo.Var(range(3), bounds=lambda *_: pick([(0, 5), (-3, 3), (-5, 1), (0, m.limit)]))
        m.count = pyo.Var(domain=pick([pyo.Integers, pyo.NonNegativeIntegers]), bounds=(-2, 3))
        m.bit = pyo.Var(domain=pyo.Binary)
        m.small = pyo.Var(domain=pyo.Integers, bounds=(0, 1))
        m.flow = pyo.Var(bounds=(0, 2))
        m.closed = pyo.Var(domain=pyo.Binary)
        m.closed.fix(0)
        m.shared = pyo.Expression(expr=m.x[0] - m.price[0] * m.count / 2)
        self.numbers = [*m.x.values(), *m.x.values(), m.count, m.bit, m.small, m.shared]
        self.has_big_m = self.chance(0.3)
        if self.has_big_m:
            m.BigM = pyo.Suffix(direction=pyo.Suffix.LOCAL)
            m.BigM[None] = SAFE_M
            m.free = pyo.Var()
            m.fence = pyo.Constraint(expr=(-4, m.free, 4))
            self.numbers.append(m.free)

    def add_disjunction(self, scope, depth):
        block = self.add(scope, pyo.Block()) if self.chance(0.2) else scope
        size = self.random.randint(2, 3)
        disjuncts = list(self.add(block, Disjunct(range(size))).values())
        self.add(block, Disjunction(expr=disjuncts, xor=self.chance(0.8)))
        self.disjuncts += disjuncts
        for disjunct in disjuncts:
            if depth < 2 and len(self.disjuncts) < 10 and self.chance(0.35):
                self.add_disjunction(disjunct, depth + 1)

    def add_booleans(self):
        m, pick = self.m, self.random.choice
        m.flag = pyo.BooleanVar(range(4))
        m.flag[0].associate_binary_var(m.bit)
        m.flag[1].associate_binary_var(m.small)
        tied = pick(self.disjuncts)
        m.flag[2].associate_binary_var(tied.binary_indicator_var)
        self.tied = tied
        self.booleans = [*m.flag.values(), *(d.indicator_var for d in self.disjuncts)]

    def term(self):
        pick = self.random.choice
        a, b = pick(self.numbers), pick(self.numbers)
        indicator = pick(self.disjuncts).binary_indicator_var
        plain = [a, a, a, a, indicator]
        curved = [self.m.x[1] ** 2 / 4, self.m.bit * b, abs(a - 1), pyo.sin(self.m.x[2]), indicator * a]
        return pick([-2, -1, 1, 1, 2, self.m.price[1]]) * pick(curved if self.chance(0.1) else plain)

    def proposition(self, depth, is_global):
        pick = self.random.choice
        if depth == 0:
            return pick(self.booleans)
        p, q, r = (self.proposition(self.random.randint(0, depth - 1), is_global) for _ in range(3))
        # gdp.bigm defines ~p once, where it first meets it; inside a disjunct that definition would lapse.
        negation = ~p if is_global else p.implies(False)
        count = self.random.randint(1, 2)
        counts = [rule(count, p, q, r) for rule in (pyo.exactly, pyo.atleast, pyo.atmost)]
        return pick([negation, p & q, p | q, p | q | r, p.xor(q), p.implies(q), p.equivalent_to(q), *counts])

    def add_rows(self, scope):
        is_global = scope is self.m
        block = self.add(scope, pyo.Block()) if self.chance(0.2) else scope
        rows = self.add(block, pyo.ConstraintList())
        for _ in range(self.random.randint(0 if is_global else 1, 2)):
            body, side = self.term() + self.term(), self.random.randint(-3, 3)
            if is_global and self.chance(0.5):
                body += self.m.closed * pyo.log(self.m.flow)
            forms = [body <= side, body >= side, body >= self.m.price[0], (side - 1, body, side + 2)]
            row = rows.add(body == side if self.chance(0.1) else self.random.choice(forms))
            if self.chance(0.1):
                row.deactivate()
            elif self.has_big_m and not is_global and self.chance(0.3):
                self.m.BigM[row] = self.random.choice([SAFE_M + 1, (-SAFE_M - 2, SAFE_M + 3)])
        if self.chance(0.6 if is_global else 0.15):
            self.add(block, pyo.LogicalConstraint(expr=self.proposition(2, is_global)))

    def add_objective(self):
        m, uniform = self.m, self.random.uniform
        indicators = [d.binary_indicator_var for d in self.disjuncts if self.chance(0.3)]
        parts = [*m.x.values(), m.count, m.bit, m.small, m.flow, *indicators]
        sense = self.random.choice([pyo.minimize, pyo.maximize])
        m.goal = pyo.Objective(expr=sum(round(uniform(-3, 3), 2) * part for part in parts), sense=sense)

    def restrict(self):
        """Fixes, bounds and changes things after the rows are built, as a study's script does."""
        m, pick = self.m, self.random.choice
        m.price[1] = pick([0, 2, -1])
        m.limit = pick([2, 4])
        for variable in [m.x[0], m.count, m.bit]:
            if self.chance(0.1):
                variable.fix(pick([0, 1]))
        for index in [1, 2, 3]:
            if self.chance(0.15):
                m.flag[index].fix(self.chance(0.5))
        for disjunct in self.disjuncts:
            binary = disjunct.binary_indicator_var
            if self.chance(0.2) and not (disjunct is self.tied and m.flag[2].fixed):
                pick(
                    [
                        lambda d=disjunct: d.indicator_var.fix(True),
                        lambda d=disjunct: d.indicator_var.fix(False),
                        lambda b=binary: b.fix(1),
                        lambda b=binary: b.setlb(1),
                        lambda b=binary: b.setub(0),
                        disjunct.deactivate,
                    ]
                )()


first, count = map(int, sys.argv[1:])
models = (RandomModel(seed).m for seed in range(first, first + count))
# gdp.bigm estimates a negative M for a row that always holds, and in a nested disjunct applies it once
# for each level that is off, which cuts off feasible points. So Pyomo is given its M.
print(json.dumps([{**exported(model), "nl": pyomo_big_m(model, bigM=SAFE_M)} for model in models]))
