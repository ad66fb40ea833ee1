#!/bin/sh
# Usage: answer.sh RESULT X NOTE. Claims that X is optimal, and adds NOTE to a journal.
sleep "${NAP:-0}"
echo "$3" >> journal
high=$(($2 >= 5))
echo "{\"status\": \"optimal\", \"objective\": $2, \"values\": {\"x\": $2, \"Low\": $((1 - high)), \"High\": $high}}" > "$1"
