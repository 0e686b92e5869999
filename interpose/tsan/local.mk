noinst_LTLIBRARIES += libtsan_entries.la
libpermsan_la_LIBADD += libtsan_entries.la
libtsan_entries_la_CFLAGS = $(IN_PROCESS_CFLAGS) -mcx16 -falign-functions=64
libtsan_entries_la_SOURCES = \
	interpose/tsan/access.c \
	interpose/tsan/annotation.c \
	interpose/tsan/atomic.c \
	interpose/tsan/call_site.c interpose/tsan/call_site.h \
	interpose/tsan/early_request.c \
	interpose/tsan/entry.h \
	interpose/tsan/fiber.c \
	interpose/tsan/mutex.c \
	interpose/tsan/start.c

libruntime_la_SOURCES += interpose/tsan/client_request.c interpose/tsan/request.h

pkglib_LTLIBRARIES = libtsan.la
libtsan_la_SOURCES = interpose/tsan/stand_in.c
libtsan_la_LDFLAGS = -version-info 2 -Wl,--version-script=$(srcdir)/interpose/tsan/stand_in.map
EXTRA_DIST += interpose/tsan/stand_in.map
