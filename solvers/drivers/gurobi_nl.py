"""Builds a Gurobi model from a text .nl file (Gay, "Writing .nl Files"), which Gurobi does not read.

gurobipy's operators keep an expression linear or quadratic while they can, so cones stay cones.
"""

import math
import operator
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gurobipy
from gurobipy import GRB, NLExpr, nlfunc
from library import Refusal

MIN, MAX, ABS, SUM = 11, 12, 15, 54
# The kinds of a suffix of variables: whole numbers, and reals.
VARIABLE_SUFFIXES = (0, 4)


def total(terms: list[Any]) -> Any:
    if all(isinstance(term, float) for term in terms):
        return sum(terms, 0.0)
    polynomial = gurobipy.quicksum(term for term in terms if not isinstance(term, NLExpr))
    return sum((term for term in terms if isinstance(term, NLExpr)), polynomial)


def function(name: str) -> Callable[[Any], Any]:
    return lambda argument: getattr(math if isinstance(argument, float) else nlfunc, name)(argument)


BINARY: dict[int, Callable[[Any, Any], Any]] = {
    0: operator.add,
    1: operator.sub,
    2: operator.mul,
    3: operator.truediv,
    5: operator.pow,
}
FUNCTIONS = {38: "tan", 39: "sqrt", 41: "sin", 42: "log10", 43: "log", 44: "exp", 46: "cos"}
UNARY: dict[int, Callable[[Any], Any]] = {16: operator.neg} | {c: function(f) for c, f in FUNCTIONS.items()}


def refuse(what: str) -> Refusal:
    return Refusal("unsupported", f"Gurobi's driver cannot take {what}")


def discrete_columns(header: list[list[int]]) -> tuple[set[int], range]:
    """All the integer columns, and the binary ones. Each group of columns ends with its integers."""
    count, (in_rows, in_objectives, in_both) = header[0][0], header[3][:3]
    binaries, integers, both, rows, objectives = header[5][:5]
    groups = [(in_both, both), (in_rows, rows), (in_objectives, objectives), (count, binaries + integers)]
    discrete = {column for end, size in groups for column in range(end - size, end)}
    return discrete, range(count - integers - binaries, count - integers)


class Reader:
    def __init__(self, file: Path, environment: Any) -> None:
        text = file.read_bytes().decode(errors="replace")
        if not text.startswith("g"):
            raise refuse("a binary .nl file")
        self.lines = (line.partition("#")[0].split() for line in text.splitlines()[1:])
        header = [[int(word) for word in next(self.lines)] for _ in range(9)]
        self.column_count, self.row_count = header[0][:2]
        self.added_count = 0
        columns = file.with_suffix(".col")
        names = columns.read_text("utf-8").split("\n") if columns.exists() else []
        discrete, binary = discrete_columns(header)
        self.model = gurobipy.Model(env=environment)
        self.variables: dict[int, Any] = {
            column: self.model.addVar(
                vtype="B" if column in binary else "I" if column in discrete else "C",
                name=names[column] if names else f"x{column}",
            )
            for column in range(self.column_count)
        }
        self.model.update()

    def expression(self) -> Any:
        word = next(self.lines)[0]
        if word[0] in "nsl":
            return float(word[1:])
        if word[0] == "v":
            return self.variables[int(word[1:])]
        code = int(word[1:]) if word[0] == "o" else -1
        if code == SUM:
            return total(self.operands())
        if code in (MIN, MAX, ABS):
            return self.general_constraint(code, [self.expression()] if code == ABS else self.operands())
        if code in UNARY:
            return UNARY[code](self.expression())
        if code in BINARY:
            return BINARY[code](self.expression(), self.expression())
        raise refuse(f"the .nl operator {word}")

    def operands(self) -> list[Any]:
        return [self.expression() for _ in range(int(next(self.lines)[0]))]

    def general_constraint(self, code: int, operands: list[Any]) -> Any:
        """Gurobi takes abs, min and max only of variables, and gives the result as a variable."""
        arguments = [self.as_variable(operand) for operand in operands]
        result = self.new_variable()
        if code == ABS:
            self.model.addGenConstrAbs(result, arguments[0])
        else:
            (self.model.addGenConstrMin if code == MIN else self.model.addGenConstrMax)(result, arguments)
        return result

    def linear(self, count: str) -> Any:
        pairs = [next(self.lines) for _ in range(int(count))]
        return total([float(factor) * self.variables[int(at)] for at, factor in pairs if float(factor)])

    def sides(self) -> tuple[float, float]:
        kind, *words = next(self.lines)
        if kind == "5":
            raise refuse("a complementarity row")
        numbers = [float(word) for word in words]
        return numbers[0] if kind in "024" else -math.inf, numbers[-1] if kind in "014" else math.inf

    def new_variable(self, lower: float = -math.inf, upper: float = math.inf) -> Any:
        self.added_count += 1
        return self.model.addVar(lb=lower, ub=upper, name=f"#{self.added_count}")

    def as_variable(self, body: Any, lower: float = -math.inf, upper: float = math.inf) -> Any:
        result = self.new_variable(lower, upper)
        if isinstance(body, NLExpr):
            self.model.addGenConstrNL(result, body)
        else:
            self.model.addConstr(result == body)
        return result

    def add_row(self, body: Any, lower: float, upper: float) -> None:
        if isinstance(body, NLExpr):
            self.as_variable(body, lower, upper)
            return
        body = gurobipy.LinExpr(body) if isinstance(body, float) else body
        for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
            if math.isfinite(side):
                add = self.model.addQConstr if isinstance(body, gurobipy.QuadExpr) else self.model.addLConstr
                add(body, sense, side)

    def add_sets(self, numbers: dict[int, float], weights: dict[int, float]) -> None:
        """The columns with one number form a special ordered set, of type 2 if the number is negative."""
        sets: dict[float, list[int]] = defaultdict(list)
        for column, number in numbers.items():
            if number:
                sets[number].append(column)
        for number, columns in sets.items():
            members = [self.variables[column] for column in columns]
            kind = GRB.SOS_TYPE1 if number > 0 else GRB.SOS_TYPE2
            self.model.addSOS(kind, members, [weights.get(column, 0.0) for column in columns])

    def read(self) -> Any:
        bodies: dict[int, list[Any]] = defaultdict(list)
        objectives: dict[int, list[Any]] = defaultdict(list)
        ranges: list[tuple[float, float]] = []
        suffixes: dict[str, dict[int, float]] = defaultdict(dict)
        sense = GRB.MINIMIZE
        for head, *rest in filter(None, self.lines):
            segment, number = head[0], int(head[1:] or 0)
            if segment in "CO":
                (bodies if segment == "C" else objectives)[number].append(self.expression())
                if head == "O0" and rest[0] == "1":
                    sense = GRB.MAXIMIZE
            elif segment in "JG":
                (bodies if segment == "J" else objectives)[number].append(self.linear(rest[0]))
            elif segment == "V":
                self.variables[number] = total([self.linear(rest[0]), self.expression()])
            elif segment == "r":
                ranges = [self.sides() for _ in range(self.row_count)]
            elif segment == "b":
                for column in range(self.column_count):
                    self.variables[column].LB, self.variables[column].UB = self.sides()
            elif segment == "S":
                pairs = [next(self.lines) for _ in range(int(rest[0]))]
                if number in VARIABLE_SUFFIXES:
                    suffixes[rest[1]] = {int(column): float(value) for column, value in pairs}
            elif segment in "kxd":
                for _ in range(number):
                    next(self.lines)
            else:
                raise refuse(f"the .nl segment {segment}")
        for row, (lower, upper) in enumerate(ranges):
            self.add_row(total(bodies[row]), lower, upper)
        self.add_sets(suffixes["sosno"], suffixes["ref"])
        objective = total(objectives[0])
        if isinstance(objective, NLExpr):
            objective = self.as_variable(objective)
        self.model.setObjective(objective, sense)
        return self.model


def read_nl(file: str, environment: Any) -> Any:
    sys.setrecursionlimit(20_000)
    return Reader(Path(file), environment).read()
