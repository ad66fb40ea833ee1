name: gate

instances:
  - { files: instances/*.lp, pattern: 'knapsack-{items}' }

reformulations: [none]

solvers:
  - { name: baseline, command: [python3, baseline/solver.py, '{model}', '{result}'], format: lp }
  - { name: candidate, command: [python3, candidate/solver.py, '{model}', '{result}'], format: lp }
  - scip # its points expose a wrong optimum that both builds share

seeds: 1..3 # repeats even out the noise in the times
limits: { time: 10s, memory: 2GB }
