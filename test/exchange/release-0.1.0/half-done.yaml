name: half-done
instances: [{ files: tiny.yaml }]
reformulations: [bigm]
solvers:
  - { name: right, command: [sh, answer.sh, '{result}', '1', '{seed}'] }
seeds: 1..6
limits: { time: 60 }
tolerances: { check: 1e-4 }
