name: tuning

instances:
  - { family: kmeans, clusters: 2, points: 5..7, seed: 1..2 }
  # - files: data/*.mps # your own; give them the reformulation none

reformulations: [bigm]

solvers:
  - solver: scip
    grid: # each combination is a solver; the first is the baseline
      presolving/maxrounds: [-1, 0]
      separating/maxroundsroot: [-1, 0, 5]
    # sample: 4 # only this many of the combinations

metrics:
  presolveRounds: { log: 'presolving \((\d+) rounds' } # the last match in the solver's log

limits: { time: 30s, memory: 4GB }

# race: true # with dozens of instances: stop running the settings that have lost
