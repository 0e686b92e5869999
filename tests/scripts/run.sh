#!/bin/bash
# permsan run checks a whole process tree, and names what it cannot check.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

build bugs
build launch
export TMPDIR=$PWD/tmp
mkdir tmp

exits 0 permsan run -- ./bugs clean say
is_empty err
has out 'still running'
exits 0 permsan run true
has err 'warning: no process started a thread'
exits 3 permsan run ./bugs hit 3
exits 2 permsan run -- ./absent
has err "cannot run './absent': No such file"
exits 2 permsan run -- ./bugs.c
has err 'not an executable'
PERMSAN_OPTIONS=stat=1 exits 2 permsan run -- ./bugs say
is_empty out
exits 2 permsan run --report-dir bugs/reports -- ./bugs say
is_empty out
exits 2 permsan run --suppressions <(echo race:count) -- ./bugs say
has err 'is a pipe'

# Each finding is shown once, whatever became of its process's stderr and status.
exits 66 permsan run -- sh -c './bugs hit; ./bugs miss 2>/dev/null; ./bugs clean miss 2>&-; true'
has err '^WARNING' 2
has err '^permsan: 2 findings; 3 processes checked$'
has err '^  data-race bugs.c:[0-9]+ in count \(2 times in bugs clean miss, bugs miss\)$'
exits 66 permsan run -- sh -c './bugs hit kill; true'
exits 66 permsan run -- sh -c '(sleep 0.3; ./bugs hit) & exit 0'
exits 66 permsan run -- sh -c 'PERMSAN_OPTIONS=report_dir=own:test=mine ./bugs hit; true'
has err '\(once in mine\)'
exits 66 permsan run -- sh -c 'LD_PRELOAD=libm.so.6 ./bugs hit; true'
exits 66 permsan run -k -- sh -c './bugs hit && ./bugs say'
has out 'still running'
same "$(ls -A tmp)" ''

echo race:count >rules
PERMSAN_OPTIONS=suppressions=rules exits 0 permsan run -- env -i -C tmp ../bugs hit

gcc -O1 -static -pthread -D_GNU_SOURCE bugs.c -o static
for way in execve execv execvp execvpe execl execlp execle fexecve execveat posix_spawn posix_spawnp \
    system popen vfork; do
    exits 66 permsan run -- ./launch "$way" ./bugs hit
    exits 2 permsan run -- ./launch "$way" ./static say
    has err '^  not checked: .*static: it is statically linked$'
    # Outside a run, the program's choice of environment stands.
    exits 0 preloaded '' ./launch "$way" ./bugs hit
    is_empty err
done

exits 2 permsan run -k --report-dir tidied -- sh -c './bugs hit; rm -r tidied; ./bugs clean'
has err 'error: the command removed the report folder'
# Findings that fail nothing do not hide an error.
PERMSAN_OPTIONS=exitcode=0 exits 0 permsan run -- ./bugs hit
PERMSAN_OPTIONS=exitcode=0 exits 2 permsan run --report-dir tidied -- sh -c 'rm -r tidied; ./bugs hit'

# Runs that share a folder keep apart.
exits 66 permsan run --report-dir "the run's: reports" -- ./bugs hit
exits 0 permsan run --report-dir "the run's: reports" -- ./bugs clean
exits 66 permsan report "the run's: reports"
has out '2 processes checked'

# Usage: skipped PROGRAM REASON
skipped() {
    exits 2 permsan run -- "$1" say
    has out 'still running'
    has err "^  not checked: $1: .*$2"
    has err '^permsan: error: nothing was checked$'
    exits 0 permsan run -- sh -ec "$1 say; ./bugs clean"
    has out 'still running'
    has err "^  not checked: $1: .*$2"
}

skipped ./static 'statically linked'
gcc -O1 -static-pie -pthread -D_GNU_SOURCE bugs.c -o static-pie
skipped ./static-pie 'statically linked'
gcc -fsanitize=address -pthread -D_GNU_SOURCE bugs.c -o asan
ASAN_OPTIONS=detect_leaks=0 skipped ./asan AddressSanitizer
printf '#!%s/static say\n' "$PWD" >script
chmod +x script
skipped ./script 'statically linked'
exits 2 permsan run -- sh -c 'PERMSAN_RUN= ./bugs hit'
has err 'not checked: ./bugs: .*PERMSAN_RUN empty'

# shellcheck disable=SC2016 # assembly
echo '.globl _start; _start: mov $1, %eax; xor %ebx, %ebx; int $0x80' | as --32 -o narrow.o
ld -m elf_i386 narrow.o -o narrow
exits 2 permsan run -- sh -c './narrow; true'
has err 'not checked: ./narrow: it is a 32-bit program'

# Only root can make a program that belongs to someone else.
cp "$(type -P id)" privileged
if chown 1 privileged 2>/dev/null && chmod u+s privileged && [[ $(./privileged -u) == 1 ]]; then
    exits 2 permsan run -- ./privileged
    has err 'not checked: ./privileged: it is set-uid'
fi

# A server that gives up root can still write its report.
TMPDIR=/tmp exits 66 permsan run -- ./bugs hit drop-root
has err '^permsan: 1 finding; 1 process checked$'
lacks err 'ERROR|error'

gcc -O1 -s -pthread -D_GNU_SOURCE bugs.c -o stripped
exits 0 permsan run -- ./stripped store
has err '^permsan: 0 findings, 1 uncertain; '
has err 'to settle 1 uncertain finding in .*/stripped, build it with -g'
exits 66 permsan run --uncertain --report-dir strict -- ./stripped store
exits 66 permsan report strict

cp -a "$PERMSAN_PREFIX/." 'odd: prefix'
exits 66 'odd: prefix/bin/permsan' run -- ./bugs hit
has err '^SUMMARY: .*bugs.c:[0-9]+ in count'
same "$(ls -A tmp)" ''
