"""`bare_scip.py SETTINGS FILE`: solves the file with nothing around it, and prints its times."""

import json
import sys
import time

from pyscipopt import Model

scip = Model()
scip.hideOutput()
scip.readProblem(sys.argv[2])
scip.setParams(json.loads(sys.argv[1]))
began, cpu_began = time.perf_counter(), time.process_time()
scip.optimize()
print(json.dumps({"seconds": time.perf_counter() - began, "cpuSeconds": time.process_time() - cpu_began}))
