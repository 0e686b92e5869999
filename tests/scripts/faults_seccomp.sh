#!/bin/bash
# A seccomp filter that suits the program never gets it killed, hung or passed unchecked.
source "$(dirname "$0")/faults/faults.bash"
build_racy -g
ulimit -c 0

number_of() {
    echo "SYS_$1" | gcc -E -P -include sys/syscall.h - | tail -n 1
}

for action in punish refuse; do
    for call in clone execve memfd_create setsid flock wait4 prctl membarrier sched_yield gettid \
        getpid readlink rt_sigpending; do
        run "a filter that will $action $call" "$action" "$(number_of "$call")" race
        expect_checked
    done
    for call in open lstat mkdir; do
        run "a filter that will $action $call" "$action" "$(number_of "$call")" race
        expect_checked
        expect_refusal 'cannot write the report file'
    done
    for call in mmap mprotect; do
        run "a filter that will $action code from $call" "$action" "$(number_of "$call")" race
        expect_status 2
        expect_refusal 'cannot check'
    done
done

run 'a filter in a program with no thread' punish "$(number_of clone)" childless
expect_status 0

for call in clone memfd_create ftruncate setsid flock close_range pidfd_open; do
    wrapper=(./racy refuse "$(number_of "$call")" exec)
    run "an inherited filter that refuses $call" race race-again
    expect_checked_or_refusal 'symbol helper'
done

# Here the program that installs the filter runs under permsan too, and passes it on.
launcher=(env "LD_PRELOAD=$library" ./racy punish)
for call in clone memfd_create setsid flock wait4 prctl membarrier sched_yield gettid; do
    wrapper=("${launcher[@]}" "$(number_of "$call")" exec)
    run "an inherited filter that punishes $call" race race-again
    expect_checked_or_refusal 'symbol helper'
done

for setting in zz 0600000000000000 '0500000001000000,' '2000000040000000060000000000ff7f,'; do
    wrapper=(env "PERMSAN_SECCOMP=$setting")
    run "$setting in place of a filter" race
    expect_status 2
    expect_refusal 'holds no seccomp filter'
done
