name: own

instances:
  - { pyomo: models.py:build, jobs: 3..5, seed: 1..2 } # the other keys are the function's arguments

reformulations:
  - bigm # hullsweep's own; the first in the list is the baseline
  - { name: pyomo-hull, pyomo: gdp.hull }
  - { name: mine, pyomo: my_plugin.py:scaled_bigm, options: { scale: 1 } }

solvers: [scip]
limits: { time: 30s, memory: 4GB }
