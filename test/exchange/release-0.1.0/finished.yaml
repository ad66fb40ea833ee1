name: finished
instances: [{ files: tiny.yaml }]
reformulations: [bigm]
limits: { time: 60 }
solvers:
  - { name: tuned, solver: scip, options: { presolving/maxrounds: 0 } }
  - name: poor
    command:
      - sh
      - -c
      - |
        sleep "${NAP:-0}"
        echo "$2" >> journal
        printf '{"status": "optimal", "objective": %s, "values": {"x": %s, "Low": %s, "High": %s}}' "$1" "$1" $(($1 < 5)) $(($1 >= 5)) > "$0"
      - '{result}'
      - '5'
      - '{seed}'
  - name: invalid
    command:
      - sh
      - -c
      - |
        sleep "${NAP:-0}"
        echo "$2" >> journal
        printf '{"status": "optimal", "objective": %s, "values": {"x": %s, "Low": %s, "High": %s}}' "$1" "$1" $(($1 < 5)) $(($1 >= 5)) > "$0"
      - '{result}'
      - '3'
      - '{seed}'
