EXTRA_DIST += tests/contract/breakages tests/contract/fuzz.c tests/contract/programs \
	tests/contract/ready

CONTRACT_FUZZ_SECONDS = $(FUZZ_SECONDS)
contract_fuzz_sources = tests/contract/fuzz.c runtime/base/saved_text.c runtime/base/spelling.c \
	runtime/contract/evaluate.c runtime/contract/expression.c runtime/contract/parse.c \
	runtime/contract/parse_guard.c runtime/contract/scanner.c runtime/perm/fraction.c \
	runtime/perm/ready.c

# An input that fails is left in the build folder.
fuzz-contracts:
	@rm -rf contract-fuzzing && mkdir -p contract-fuzzing/inputs
	@cp $(srcdir)/examples/unmodified/*.contracts $(srcdir)/tests/contract/ready/*.contracts \
		$(srcdir)/tests/programs/contract/*.contracts -n contract-fuzzing/inputs
	cd $(srcdir) && clang-19 -g -O1 -D_GNU_SOURCE -I. -fsanitize=fuzzer,address,undefined \
		-fno-sanitize-recover=all $(contract_fuzz_sources) -o '$(abs_builddir)/contract-fuzzing/fuzz'
	setarch -R contract-fuzzing/fuzz -max_total_time=$(CONTRACT_FUZZ_SECONDS) -timeout=10 -rss_limit_mb=1024 \
		contract-fuzzing/inputs
	@rm -rf contract-fuzzing

.PHONY: fuzz-contracts
