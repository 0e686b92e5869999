#!/bin/bash
# Each example is clean, and its broken twin has a finding, by permsan.h and by a contract file.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

examples=$PERMSAN_SOURCE/examples

compile() {
    gcc -g -O2 -Wall -Wextra -Werror -pthread "$@" -o example
}

# Usage: is_broken [OPTION...]
is_broken() {
    rm -rf reports
    exits 66 permsan run --report-dir reports "$@" -- ./example
    has err '^WARNING: PermSanitizer: permission'
}

for name in latch spin_lock semaphore; do
    compile "-I$PERMSAN_PREFIX/include" "$examples/$name.c"
    exits 0 ./example
    exits 0 permsan run -- ./example
    is_empty err
    exits 0 permsan run --check contracts --report-dir "$name" -- ./example
    is_empty err
    fits_schema "$name"/* || fail "the report does not fit the schema"
    compile "-I$PERMSAN_PREFIX/include" "$examples/${name}_broken.c"
    is_broken

    plain=$examples/unmodified/$name
    lacks "$plain.c" 'permsan[._]'
    compile "$plain.c"
    exits 0 permsan lint "$plain.contracts" example
    exits 0 permsan run --contracts "$plain.contracts" -- ./example
    is_empty err
    compile -DBROKEN "$plain.c"
    is_broken --contracts "$plain.contracts"
done

has err "Write of size 4 to 'table\[2\]' by thread T0 needs 1 of 'table'; T0 holds 2/3"
has err "T0 took 2/3 from 'permits' \([23] -> [01]\):"
has err '^  The rest: .* holds 1/3$'
fits_schema reports/* || fail "the report does not fit the schema"
holds '[.[] | select(.type == "finding") | .ledger] | length == 1 and (.[0]
    | any(.holders[]; .name == "T0" and .held == "2/3" and .role == "user")
    and any(.transfers[]; .from == "'"'permits'"'" and .to == "T0" and .amount == "2/3"
        and any(.stack[]; .function == "acquire")))' reports/*

compile "$examples/race.c"
exits 66 permsan run -- ./example
has err '^WARNING: PermSanitizer: data-race' 1
has err statistics.misses
exits 0 permsan run --check contracts -- ./example
has err 'warning: .* no process declared a resource'
