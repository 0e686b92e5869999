#!/bin/bash
# What a checked process prints and records, and how it ends.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

build bugs
at() {
    echo "bugs\.c:$(line_of bugs.c "$1")"
}

exits 0 preloaded '' ./bugs clean
is_empty err

exits 66 preloaded report_dir=reports/deep ./bugs heap
has err '^WARNING: PermSanitizer: data-race \(pid=[0-9]+\)$' 1
has err '^  Write of size 8 at 0x[0-9a-f]+ by thread T2:$'
has err "^    #0 clear $(at CLEAR):[0-9]+ \(bugs\+0x[0-9a-f]+\)$"
has err "^  Previous write of size 8 .* by thread T1 \(mutexes: write 'outer'\):$"
has err "^    #0 advance $(at ADVANCE):"
has err "^    #1 push $(at PUSH):"
has err "^  Location is heap block of size 16 .*'queue.tail', offset 8\) allocated by main thread:$"
has err '^    #0 calloc <null> \(libpermsan.so\+0x'
has err "race_on_heap $(at ALLOCATE):"
has err "^  Thread T1 'pusher' \(tid=[0-9]+\) created by main thread at:$"
has err "unordered $(at CREATE):" 2
lacks err $'\e|libc\\.so'
[[ $(tail -n 1 err) =~ ^SUMMARY:\ PermSanitizer:\ data-race\ $(at CLEAR)\ in\ clear$ ]] ||
    fail "the last line is wrong"
holds 'map(.type) == ["run", "finding", "summary"]' reports/deep/bugs.*.jsonl
holds '.[0].argv == ["./bugs", "heap"] and (.[0].program | test("^/.*/bugs$"))' reports/deep/*
holds '.[1].events | map(.what, .stack[0].function) == ["write", "clear", "write", "advance"]' \
    reports/deep/*

# The command prints from the record what the process printed.
mv err printed
exits 66 permsan report reports
same "$(sed '/^  Fingerprint/d; /^$/,$d' out)" "$(cat printed)"

# One bug is one finding, and two are two.
exits 66 preloaded '' ./bugs hit hit miss hit
has err '^WARNING' 2
has err "^  Location is global 'stats.hits' of size 8 " 1

exits 3 preloaded '' ./bugs hit 3
exits 66 preloaded '' ./bugs hit 256
exits 137 preloaded report_dir=killed ./bugs hit kill
holds 'map(.type) == ["run", "finding"]' killed/*

exits 66 preloaded report_dir=forked ./bugs hit fork clean
has out '^child: 0$'
exits 0 preloaded report_dir=forked ./bugs clean fork miss
has out '^child: 66$'
same "$(find forked -type f | wc -l)" 4

exits 0 preloaded report_dir=none ./bugs say
[[ ! -e none ]] || fail "a process without threads wrote a report"

# Descriptor 2 may come to mean one of the program's own files.
exits 66 preloaded '' ./bugs reuse-stderr hit
is_empty data
has err '^SUMMARY'

gcc -O1 -s -pthread -D_GNU_SOURCE bugs.c -o stripped
exits 0 preloaded report_dir=doubt ./stripped store
is_empty err
holds '.[1].certain == false and .[2].uncertain == 1 and .[2].findings == 0' doubt/*
exits 66 preloaded uncertain=1 ./stripped store
has err '^SUMMARY: PermSanitizer: data-race \(stripped\+0x[0-9a-f]+\)$'

NAME=$'\e[2J\xff</b>"\\' exits 66 preloaded report_dir=named ./bugs heap
has err '^  Thread T1 .\\x1b\[2J'$'\xef\xbf\xbd''</b>"\\. '
holds 'any(.[1].threads[]; .name == "\u001b[2J\ufffd</b>\"\\")' named/*

exits 66 on_terminal "LD_PRELOAD='$PERMSAN_PREFIX/lib/libpermsan.so' ./bugs hit"
has out $'^\e\\[1;31mWARNING'
NO_COLOR=1 exits 66 on_terminal "LD_PRELOAD='$PERMSAN_PREFIX/lib/libpermsan.so' ./bugs hit"
lacks out $'\e'

gcc -g -pthread "-I$PERMSAN_PREFIX/include" "$PERMSAN_SOURCE/tests/shipping/user/unlocked.c" -o unlocked
exits 66 preloaded report_dir=reports ./unlocked
holds '.[1].ledger.transfers[0].stack[0].function | startswith("permsan_")' reports/unlocked.*
gcc -g -O2 -pthread "-I$PERMSAN_SOURCE/tests/programs" \
    "$PERMSAN_SOURCE/tests/programs/memory/guarded_by_block.c" -o chooser
exits 66 preloaded 'uncertain=1 report_dir=reports' ./chooser
has err '^  Uncertain: the read is one side of a conditional move'
lacks err 'accesses are atomic'
holds '.[1] | .speculative and (.certain | not)' reports/chooser.*
exits 66 preloaded report_dir=reports ./bugs order hit
fits_schema reports/*.jsonl reports/deep/* doubt/* named/* || fail "a record breaks the schema"

# Without its helper a process gives offsets, and the command names them afterwards.
cp -a "$PERMSAN_PREFIX/." lonely
find lonely -name permsan-symbols -delete
PERMSAN_PREFIX=$PWD/lonely exits 66 preloaded report_dir=bare ./bugs hit
has err '^ERROR: PermSanitizer: .*offsets only' 1
exits 66 permsan report bare
has out "^SUMMARY: PermSanitizer: data-race $(at HIT) in count$"
touch -d tomorrow bugs
exits 66 permsan report bare
has out '^SUMMARY: PermSanitizer: data-race \(bugs\+0x'
fits_schema bare/* || fail "a record breaks the schema"
