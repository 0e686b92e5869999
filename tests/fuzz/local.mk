# make fuzz                                  every parser, for a minute each
# make fuzz-options FUZZ_SECONDS=600         one of them
FUZZ_SECONDS = 60
EXTRA_DIST += tests/fuzz

fuzz:
	@$(srcdir)/tests/fuzz/run fuzzing $(FUZZ_SECONDS)

fuzz-baseline fuzz-contracts fuzz-debug_information fuzz-options fuzz-reports fuzz-source_text \
fuzz-suppressions fuzz-unwind:
	@target=$@; $(srcdir)/tests/fuzz/run fuzzing $(FUZZ_SECONDS) $${target#fuzz-}

.PHONY: fuzz
