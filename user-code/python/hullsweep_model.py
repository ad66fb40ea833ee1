"""Makes a Pyomo.GDP model of an instance without a builder, from the `Model` of gdp/model.ts as JSON."""

import functools
import operator
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.gdp import Disjunct, Disjunction

Node = dict[str, Any]

DOMAINS = {"continuous": pyo.Reals, "integer": pyo.Integers, "binary": pyo.Binary}
CONNECTIVES = {"xor": pyo.xor, "implies": pyo.implies, "iff": pyo.equivalent}
COUNTS = {"exactly": pyo.exactly, "atleast": pyo.atleast, "atmost": pyo.atmost}


class ModelBuilder:
    """`model.variables[NAME]` is a variable, and `block.disjuncts[NAME]` a disjunct in that block."""

    def __init__(self, source: Node) -> None:
        self.names: list[str] = [variable["name"] for variable in source["variables"]]
        self.model = pyo.ConcreteModel(source["name"])
        self.disjuncts: dict[int, Any] = {}
        self.booleans: dict[int, Any] = {}
        self.used: set[int] = set()
        self.add_disjuncts(self.model, source)
        self.add_variables(source["variables"])
        sense = pyo.minimize if source["sense"] == "minimize" else pyo.maximize
        self.model.objective = pyo.Objective(expr=self.expression(source["objective"]), sense=sense)
        self.add_rows(self.model, source)
        if source["logic"]:
            self.model.booleans = pyo.BooleanVar(pyo.Any, dense=False)
            self.model.logic = pyo.LogicalConstraintList()
        for row in source["logic"]:
            self.model.logic.add(self.proposition(row["proposition"]))
        self.tie_nested_indicators()

    def components(self) -> dict[str, Any]:
        return {
            name: self.disjuncts[index] if index in self.disjuncts else self.model.variables[name]
            for index, name in enumerate(self.names)
        }

    def add_disjuncts(self, block: Any, source: Node) -> None:
        choices = source["disjunctions"]
        if not choices:
            return
        block.disjuncts = Disjunct([self.names[d["indicator"]] for c in choices for d in c["disjuncts"]])
        block.disjunctions = Disjunction(range(len(choices)))
        for place, choice in enumerate(choices):
            members = [block.disjuncts[self.names[disjunct["indicator"]]] for disjunct in choice["disjuncts"]]
            block.disjunctions[place] = members
            block.disjunctions[place].xor = choice["exclusive"]
            for member, disjunct in zip(members, choice["disjuncts"], strict=True):
                self.disjuncts[disjunct["indicator"]] = member
                self.add_disjuncts(member, disjunct)

    def add_variables(self, variables: list[Node]) -> None:
        self.model.variables = pyo.Var(
            [n for index, n in enumerate(self.names) if index not in self.disjuncts]
        )
        self.model.indicator_rows = pyo.ConstraintList()
        for index, variable in enumerate(variables):
            if index not in self.disjuncts:
                self.model.variables[variable["name"]].domain = DOMAINS[variable["type"]]
                self.model.variables[variable["name"]].bounds = (variable["lower"], variable["upper"])
            elif variable["lower"] == variable["upper"]:
                self.model.indicator_rows.add(self.variable(index) == variable["lower"])

    def add_rows(self, block: Any, source: Node) -> None:
        block.rows = pyo.ConstraintList()
        for row in source["rows"]:
            body, lower, upper = self.expression(row["body"]), row["lower"], row["upper"]
            if lower is None and upper is None:
                continue
            if isinstance(body, int | float):
                # Pyomo refuses a row of plain numbers.
                body = pyo.Expression(expr=body)
                block.add_component(f"constant_{len(block.rows)}", body)
            constraint = block.rows.add(body == upper if lower == upper else (lower, body, upper))
            if big_m := row.get("bigM"):
                if block.component("BigM") is None:
                    block.BigM = pyo.Suffix(direction=pyo.Suffix.LOCAL)
                below = big_m.get("lower")
                block.BigM[constraint] = (None if below is None else -below, big_m.get("upper"))
        for choice in source["disjunctions"]:
            for disjunct in choice["disjuncts"]:
                self.add_rows(self.disjuncts[disjunct["indicator"]], disjunct)

    def tie_nested_indicators(self) -> None:
        """In gdp/1 a nested Boolean is false while its parent is. Pyomo's Big-M leaves it free."""
        for index in sorted(self.used & self.disjuncts.keys()):
            indicator, parent = (
                self.disjuncts[index].binary_indicator_var,
                self.disjuncts[index].parent_block(),
            )
            while parent is not self.model:
                self.model.indicator_rows.add(indicator <= parent.binary_indicator_var)
                parent = parent.parent_block()

    def variable(self, index: int) -> Any:
        self.used.add(index)
        if index in self.disjuncts:
            return self.disjuncts[index].binary_indicator_var
        return self.model.variables[self.names[index]]

    def term(self, term: Node) -> Any:
        indices = term["variables"]
        powers = [self.variable(index) ** indices.count(index) for index in dict.fromkeys(indices)]
        return functools.reduce(operator.mul, powers, term["coefficient"])

    def expression(self, node: Node) -> Any:
        operands = [self.expression(operand) for operand in node.get("operands", [])]
        match node["kind"]:
            case "polynomial":
                return sum(map(self.term, node["terms"]))
            case "sum":
                return sum(operands)
            case "product":
                return functools.reduce(operator.mul, operands, 1)
            case "quotient":
                return self.expression(node["numerator"]) / self.expression(node["denominator"])
            case "power":
                return self.expression(node["base"]) ** self.expression(node["exponent"])
            case "call":
                function = abs if node["name"] == "abs" else getattr(pyo, node["name"])
                return function(self.expression(node["argument"]))
            case kind:
                return {"min": MinExpression, "max": MaxExpression}[kind](tuple(operands))

    def boolean(self, index: int) -> Any:
        binary = self.variable(index)
        if index in self.disjuncts:
            return self.disjuncts[index].indicator_var
        if index not in self.booleans:
            self.booleans[index] = self.model.booleans[self.names[index]]
            self.booleans[index].associate_binary_var(binary)
        return self.booleans[index]

    def proposition(self, node: Node) -> Any:
        operands = [self.proposition(operand) for operand in node.get("operands", [])]
        match node["kind"]:
            case "boolean":
                return self.boolean(node["variable"])
            case "not":
                return pyo.lnot(self.proposition(node["operand"]))
            case "and":
                return pyo.land(*operands)
            case "or":
                return pyo.lor(*operands)
            case kind if kind in COUNTS:
                return COUNTS[kind](node["count"], *operands)
            case kind:
                return CONNECTIVES[kind](self.proposition(node["left"]), self.proposition(node["right"]))
