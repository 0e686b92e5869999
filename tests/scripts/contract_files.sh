#!/bin/bash
# A contract file reads the same however it was saved, and each mistake in it is pointed at.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

clean=$PERMSAN_SOURCE/examples/unmodified/latch.contracts
gcc -g -O2 -pthread -DBROKEN "${clean%.*}.c" -o latch
gcc -g -O2 -pthread "$PERMSAN_SOURCE/tests/contract/programs/bank.c" -o bank

saved_as() {
    "$@" <"$clean" >saved
    exits 66 preloaded contracts=saved ./latch
    has err '^WARNING: PermSanitizer: permission' 1
}
saved_as sed '1s/^/\xef\xbb\xbf/'
saved_as iconv -t UTF-16
saved_as sed 's/$/\r/'
saved_as sed 's/  */\t/g'
saved_as head -c -1
saved_as sed -E 's/\<(resource|memory|pass|to|guard|atomic|role|thread|share|trans|value|from)\>/\U&/g'
saved_as tr '\n' ' '

# Usage: refused TEXT LINE:COLUMN REGEX. The library and the command say the same.
refused() {
    printf '%b\n' "$1" >bad
    exits 2 permsan lint bad bank
    has err "bad:$2: .*$3"
    exits 2 preloaded contracts=bad ./bank
    has err "bad:$2: .*$3"
    has err "^ +${2%:*} \| "
    has err '^ +\| +\^$'
}
atomic='resource r {\n memory visits\n guard atomic busy'
refused '# nothing' 1:1 'has no resource'
refused 'resourse r {}' 1:1 "did you mean 'resource'"
refused 'resource r {\n\tmemroy visits\n}' 2:2 "did you mean 'memory'"
refused 'resource r {\n memory\n guard mutex m\n}' 2:8 'a variable or a field is missing'
refused 'resource r {\n memory visits' 1:12 'never closed'
refused 'resource r { guard mutex journal_lock }' 1:10 'has no bytes'
refused 'resource r { memory .balance }' 1:21 'a field of nothing'
refused 'resource r { memory visits pass 3/2 to work }' 1:33 'outside 0..1'
refused 'resource r { memory visits pass 1/0 to work }' 1:34 'division by zero'
refused 'resource r { memory visits }\nresource r { memory journal }' 2:10 "a resource 'r' already"
refused "$atomic {\n share S = 1 \xe2\x80\x93 value }}" 4:14 'plain ASCII'
refused "$atomic as spinlok }" 3:23 "did you mean 'spinlock'"
refused "$atomic as semaphore 0 }" 3:33 'at least 1'
refused "$atomic {\n role user\n trans usr = 1 }}" 5:8 "did you mean 'user'"
refused "$atomic {\n role user\n trans user = to == 0 || to == 1\n share S = 1 / value }}" 6:14 "division by zero, when 'value' is 0"
refused 'resource r { memory vists guard mutex journal_lock }' 1:21 "did you mean 'visits'"
refused 'resource r { memory tariff.rte }' 1:21 "did you mean 'tariff.rate'"
refused 'resource r { memory visits exempt wrok }' 1:35 "did you mean 'work'"
refused 'resource r { memory nothing_like_it }' 1:21 nothing_like_it
refused 'resource r { memory visits guard mutex tariff.lock }' 1:40 "did you mean 'guard rwlock tariff.lock'"
refused 'resource r { memory visits guard spinlock busy }' 1:43 "'guard atomic busy as spinlock'"
refused 'resource r { memory visits guard atomic tariff as once }' 1:41 'an atomic has 1, 2, 4 or 8'
refused 'resource r for acount allocated in account_new { memory .balance }' 1:16 "did you mean 'account'"
refused 'resource a { memory tariff }\nresource b { memory tariff.rate }' 2:21 'shares bytes'
refused 'resource \033[2J { }' 1:10 '\\x1b'
refused "$atomic {\n share S = $(printf '(%.0s' {1..100000})" 4:76 'nested 64 deep at most'
head -c 9000000 /dev/zero | tr '\0' '\n' >huge
exits 2 permsan lint huge
has err '8 MiB at most'
exits 2 permsan run --contracts absent -- ./bank
has err 'cannot read the contract file'

# Names may belong to another program of the run, but some program must have them.
{ cat "$clean" && echo 'resource r { memory visits guard atomic busy as spinlock }'; } >both
gcc -g -O2 -pthread "${clean%.*}.c" -o latch
exits 0 permsan run --contracts both -- sh -c './latch && ./bank'
is_empty err
exits 0 preloaded contracts=both sh -c './latch && ./bank'
exits 2 permsan run --contracts both -- sh -c './bank; true'
has err "no process resolved the resource 'frame'"
echo 'resource r { memory visits guard mutex jornal_lock }' >slip
exits 2 preloaded contracts=slip sh -c './bank || exit'
exits 2 permsan run --contracts slip -- sh -c './bank; true'
has err "did you mean 'journal_lock'"

# One mistake is one error, and gets one piece of advice.
{ cat slip && echo 'resource s { memory journal guard mutex journal_lock }'; } >first_slips
exits 2 permsan run --contracts first_slips -- ./bank
has err '^permsan: error' 1
echo 'static int unused; int main(void) { return unused; }' | gcc -g -O2 -x c - -o lean
echo 'resource r { memory unused }' >lost
exits 2 permsan lint lost lean
has err 'the compiler removed it$'

echo 'resource idle for entry allocated in close_books { memory .amount }' >idle
exits 0 permsan run --contracts idle -- ./bank
has err "not checked: resource 'idle': no process touched it"
