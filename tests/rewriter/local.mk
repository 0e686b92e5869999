EXTRA_DIST += tests/rewriter/compare.c tests/rewriter/generate.c tests/rewriter/forms.c

rewriter_test_libraries = librewrite.la libruntime.la $(CMOCKA_LIBS)
rewriter_test_sources = $(outside_sources) interpose/tsan/client_request.c

check_PROGRAMS += tests/rewriter/sweep tests/unit/rewrite/assembler
TESTS += tests/unit/rewrite/assembler
tests_rewriter_sweep_SOURCES = tests/rewriter/sweep.c $(rewriter_test_sources)
tests_rewriter_sweep_LDADD = $(rewriter_test_libraries)
tests_unit_rewrite_assembler_SOURCES = tests/unit/rewrite/assembler.c $(rewriter_test_sources)
tests_unit_rewrite_assembler_LDADD = $(rewriter_test_libraries)

# Rewrites every function of every shared library on the machine.
sweep: tests/rewriter/sweep
	@find /usr/lib /usr/local/lib -type f \( -name '*.so' -o -name '*.so.*' \) \
		-exec tests/rewriter/sweep {} +

.PHONY: sweep
