#!/bin/bash
# Each option does what docs/options.md says, and a mistake stops the program.
# shellcheck source=../report/checks.bash
source "$PERMSAN_SOURCE/tests/report/checks.bash"

build bugs

refused() {
    exits 2 preloaded "$1" ./bugs say
    has err "^ERROR: PermSanitizer: .*$2"
    is_empty out
}

refused halt_on_eror=1 "did you mean 'halt_on_error'"
refused check=contract "did you mean 'check=contracts'"
refused stats=2 'takes 0 or 1'
refused exitcode=256 'from 0 to 255'
refused stats "as in 'stats=1'"
refused 'report_dir=my reports' 'needs quotes'
refused "report_dir='open" 'no closing quote'
refused report_dir=out,stats=1 "separate 'report_dir' from 'stats' with a colon or a space, not ','"
refused 'stats=1;exitcode=3' "not ';'"
refused suppressions=absent 'absent.*No such file'
refused baseline=absent 'absent.*No such file'

exits 9 preloaded $'stats=0 \t exitcode=7:exitcode=9:' ./bugs hit
exits 0 preloaded exitcode=0 ./bugs hit
has err '^WARNING'
TSAN_OPTIONS='history_size=7,exitcode=5 banner=Other' exits 5 preloaded '' ./bugs hit
has err '^WARNING: PermSanitizer'
TSAN_OPTIONS=exitcode=5 exits 6 preloaded exitcode=6 ./bugs hit

exits 66 preloaded halt_on_error=yes:report_dir=halted ./bugs hit miss say
has err '^WARNING' 1
is_empty out
holds '.[-1].type == "summary"' halted/*

exits 66 preloaded banner=ThreadSanitizer ./bugs hit
has err '^(WARNING|SUMMARY): ThreadSanitizer: data-race' 2

exits 66 preloaded "log_path='my logs/text'" ./bugs hit
is_empty err
has 'my logs'/text.[0-9]* '^SUMMARY'
HOME=$PWD/home exits 66 preloaded "log_path=~/a,b:test='x,stats=1'" ./bugs hit
has home/a,b.[0-9]* '^SUMMARY'
exits 66 preloaded log_path=stdout ./bugs hit
has out '^SUMMARY'

exits 0 preloaded check=contracts ./bugs hit
exits 0 preloaded stats=1 ./bugs clean
has err '^  functions: [1-9][0-9]* checked of [1-9]'

# A report that cannot be written fails the run, and the text is not lost.
touch file
exits 2 preloaded report_dir=file/reports ./bugs clean say
has err '^ERROR: PermSanitizer: cannot write the report file' 1
has out 'still running'
exits 66 preloaded log_path=file/log ./bugs hit
has err '^SUMMARY'

mkdir planted
# shellcheck disable=SC2016 # the inner shell's pid becomes the program's
exits 2 preloaded report_dir=planted sh -c 'ln -s ../victim planted/bugs.$$.jsonl; exec ./bugs clean'
[[ ! -e victim ]] || fail "the report was written through a link"

exits 0 preloaded help=1 ./bugs say
mapfile -t keys < <(sed -nE 's/^  ([a-z_]+) .*/\1/p' err)
((${#keys[@]} >= 11)) || fail "help=1 lists too little"
sed 's/\\-/-/g' "$PERMSAN_SOURCE/docs/permsan.1" >manual
for key in "${keys[@]}"; do
    has "$PERMSAN_SOURCE/docs/options.md" "^\| \`$key\` "
    has manual "\b$key="
done
