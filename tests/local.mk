# `make check` hands every kind of test to tests/run, so that there is one count at the end.
#   make check MATRIX=wide                     also -O3, stripped, non-PIE and instrumented
#   make check ONLY=../tests/programs/sync     only these files or folders
AUTOMAKE_OPTIONS = serial-tests -Wno-override
MATRIX = usual
TESTS_ENVIRONMENT = PERMSAN_BUILD='$(abs_builddir)'
ONLY = $(TESTS) $(srcdir)/tests/scripts $(srcdir)/tests/programs

EXTRA_DIST += tests/run tests/harness tests/tsan tests/programs tests/scripts tests/shipping \
	tests/contract tests/viewer tests/.clang-tidy

# An installation away from its configured prefix, which `staged` points to.
stage: all
	@rm -rf stage staged
	@$(MAKE) $(AM_MAKEFLAGS) install DESTDIR='$(abs_builddir)/stage' >stage.log 2>&1 || \
		{ cat stage.log; exit 1; }
	@ln -s 'stage$(prefix)' staged

check-TESTS: stage $(check_PROGRAMS) $(TESTS)
	@$(TESTS_ENVIRONMENT) $(srcdir)/tests/run --prefix staged --matrix $(MATRIX) $(ONLY)

installcheck-local:
	@$(srcdir)/tests/run --prefix '$(prefix)' $(srcdir)/tests/scripts/installation.sh

# Installs from the tarball, from a git URL and from the Debian package, and uses each result.
check-shipping: stage
	@$(MAKE) $(AM_MAKEFLAGS) dist
	@PERMSAN_TARBALL='$(abs_builddir)/$(distdir).tar.gz' \
		$(srcdir)/tests/run --prefix staged --limit 1800 $(srcdir)/tests/shipping/*.sh

# The programs in tests/programs/load at full size, one at a time. The largest needs 13 GiB.
soak: stage
	@status=0; for program in $(srcdir)/tests/programs/load/*.c; do \
		echo "$$program"; \
		PERMSAN_SOAK=1 $(srcdir)/tests/run --prefix staged --limit 1800 --cc gcc --build O2 \
			"$$program" || status=1; \
	done; exit $$status

clean-local: clean-bench
	rm -rf stage staged stage.log fuzzing

.PHONY: stage check-shipping soak

# What a test links in place of the reporter and the front end.
outside_sources = tests/unit/outside.c tests/unit/outside.h

include tests/fuzz/local.mk
include tests/real/local.mk
include tests/report/local.mk
include tests/rewriter/local.mk
include tests/symbols/local.mk
include tests/unit/libc/local.mk
include tests/unit/perm/local.mk
include tests/unit/race/local.mk
include tests/unit/report/local.mk
