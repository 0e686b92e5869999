ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) $(ASSERTION_FLAGS)
AM_CFLAGS = -std=gnu11 -Wall -Wextra

# For all code that is loaded into the checked program.
IN_PROCESS_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -ftls-model=initial-exec \
	-fno-stack-protector -fcf-protection=none -U_FORTIFY_SOURCE
# For code that runs between two of the program's instructions, with its vector registers live.
CHECK_PATH_CFLAGS = $(IN_PROCESS_CFLAGS) -mgeneral-regs-only

lib_LTLIBRARIES = libpermsan.la
noinst_LTLIBRARIES = libruntime.la
bin_PROGRAMS =
check_PROGRAMS =
TESTS =
EXTRA_DIST = LICENSE bootstrap docs .ci .clang-format .clang-tidy
CLEANFILES =

libruntime_la_SOURCES = runtime/event.h runtime/finding.h runtime/inspect.h
libruntime_la_CFLAGS = $(CHECK_PATH_CFLAGS)

# The compiler's own calls to these must reach runtime/base/bytes.c, never the interposers.
OWN_BYTE_FUNCTIONS = -Wl,--wrap=memcpy,--wrap=memmove,--wrap=memset,--wrap=memcmp,--wrap=bcmp \
	-Wl,--wrap=strlen

libpermsan_la_SOURCES =
libpermsan_la_LIBADD = libruntime.la
libpermsan_la_LDFLAGS = -avoid-version -Wl,-z,now,-z,nodelete,-z,noexecstack $(OWN_BYTE_FUNCTIONS)

include runtime/base/local.mk
include runtime/stack/local.mk
include runtime/race/local.mk
include runtime/sync/local.mk
include runtime/perm/local.mk
include runtime/contract/local.mk
include interpose/api/local.mk
include interpose/libc/local.mk
include interpose/rewrite/local.mk
include interpose/tsan/local.mk
include report/format/local.mk
include report/emit/local.mk
include report/symbols/local.mk
include report/viewer/local.mk
include report/contract/local.mk
include report/cli/local.mk
include examples/local.mk
include tests/local.mk
include bench/local.mk
include packaging/local.mk
