#!/bin/bash
# The check on includes accepts those that point the right way, and names each of the others.
set -euo pipefail

check() {
    rm -rf tree
    mkdir -p tree/{interpose,runtime,report} "tree/${1%/*}"
    echo "#include $2" >"tree/$1"
    "$PERMSAN_SOURCE/.ci/includes" tree >output
}

refused() {
    ! check "$@" && grep -q "^$1:1: " output && return
    echo "$1 was allowed to include $2"
    exit 1
}

check interpose/libc/a.c '"runtime/event.h"'
check interpose/rewrite/a.c '<Zydis/Zydis.h>'
check report/emit/a.c '"report/symbols/symbols.h"'
refused runtime/race/a.c '"report/emit/emit.h"'
refused runtime/race/a.c '<interpose/rewrite/rewrite.h>'
refused runtime/race/a.c '"../../report/emit/emit.h"'
refused runtime/base/a.h '"runtime/race/thread.h"'
refused runtime/a.h '<Zydis/Zydis.h>'
refused report/emit/a.c '<elfutils/libdw.h>'
refused report/cli/a.c '"interpose/libc/interpose.h"'
refused interpose/unheard-of/a.c '"runtime/event.h"'
refused runtime/unheard-of/a.c '"runtime/base/system.h"'
refused runtime/a.h '"runtime/race/thread.h"'
refused runtime/sync/a.c '"runtime/perm/ledger.h"'
refused runtime/perm/a.c '"runtime/contract/contract.h"'
refused runtime/contract/a.c '"runtime/perm/ledger.h"'
refused report/contract/a.c '"report/cli/merge.h"'
refused report/cli/a.c '"report/emit/journal.h"'
