name: half-done
instances: [{ files: tiny.yaml }]
reformulations: [bigm]
limits: { time: 60 }
seeds: 1..6
tolerances: { check: 1e-4 }
solvers:
  - name: right
    command:
      - sh
      - -c
      - |
        sleep "${NAP:-0}"
        echo "$2" >> journal
        printf '{"status": "optimal", "objective": %s, "values": {"x": %s, "Low": %s, "High": %s}}' "$1" "$1" $(($1 < 5)) $(($1 >= 5)) > "$0"
      - '{result}'
      - '1'
      - '{seed}'
