#!/bin/bash
# A contract file and the observations of `permsan infer`, as a release stored them, keep their
# meaning. merge.sh, suppressions.sh and the viewer's tests have the other stored formats.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

cp "$PERMSAN_SOURCE/tests/contract/programs/bank.c" .
gcc -g -O2 -pthread bank.c -o bank
gcc -g -O2 -pthread -DSLIP bank.c -o slip

contracts=$samples/format1.contracts
exits 0 permsan lint "$contracts" bank
exits 0 permsan run --contracts "$contracts" -- ./bank
is_empty err
exits 66 permsan run --contracts "$contracts" --report-dir reports -- ./slip
holds 'map(select(.type == "finding") | .resource) | sort
    == ["account", "journal", "tariff", "visits by hour"]' reports/*

mkdir runs
cp "$samples/format1.observations.jsonl" runs
fits_schema runs/* || fail "the sample breaks the schema"
exits 0 permsan infer --report-dir runs -o inferred -- true
has err '^permsan: 6 rules in 5 resources; 4 with exceptions$'
has inferred 'memory visits .* 150 writes'
exits 66 permsan run --contracts inferred -- ./slip
has err '^WARNING: PermSanitizer: permission' 4
