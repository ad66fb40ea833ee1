name: finished
instances: [{ files: tiny.yaml }]
reformulations: [bigm]
solvers:
  - { name: tuned, solver: scip, options: { presolving/maxrounds: 0 } }
  - { name: poor, command: [sh, answer.sh, '{result}', '5', poor] }
  - { name: invalid, command: [sh, answer.sh, '{result}', '3', invalid] }
limits: { time: 60 }
