"""A small knapsack solver that stands for your program: solver.py MODEL.lp RESULT.json"""

import json
import re
import sys
from pathlib import Path


def terms(line: str) -> dict[str, int]:
    return {name: int(factor) for factor, name in re.findall(r"(\d+) (x\d+)", line)}


def solve(model: str) -> dict[str, object]:
    objective, row, rest = re.split(r"subject to|<=", model, maxsplit=2, flags=re.IGNORECASE)
    profits, weights = terms(objective), terms(row)
    capacity = int(rest.split()[0])
    # best[c] is the highest profit within the capacity c, with the items that give it.
    best: list[tuple[int, tuple[str, ...]]] = [(0, ())] * (capacity + 1)
    for name, weight in weights.items():
        for room in range(capacity, weight - 1, -1):
            profit, items = best[room - weight]
            best[room] = max(best[room], (profit + profits[name], (*items, name)))
    profit, items = best[capacity]
    values = {name: int(name in items) for name in weights}
    return {"status": "optimal", "objective": profit, "bound": profit, "values": values}


Path(sys.argv[2]).write_text(json.dumps(solve(Path(sys.argv[1]).read_text())))
