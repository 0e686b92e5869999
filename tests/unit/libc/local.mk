check_PROGRAMS += tests/unit/libc/extents
TESTS += tests/unit/libc/extents
# Each call must reach its interposer as it is written, odd formats included.
tests_unit_libc_extents_CFLAGS = $(IN_PROCESS_CFLAGS) $(CMOCKA_CFLAGS) -fno-builtin -D__NO_INLINE__ \
	-Wno-format -Wno-unused-parameter
tests_unit_libc_extents_LDADD = $(CMOCKA_LIBS)
tests_unit_libc_extents_SOURCES = \
	tests/unit/libc/extents.c tests/unit/libc/picture.c tests/unit/libc/picture.h \
	interpose/libc/bytes.c interpose/libc/call.c interpose/libc/caller.c \
	interpose/libc/channel.c interpose/libc/conversion.c interpose/libc/format.c \
	interpose/libc/formatted.c interpose/libc/files.c interpose/libc/interpose.c \
	interpose/libc/socket_key.c interpose/libc/stream.c interpose/libc/text.c \
	interpose/libc/transfer.c interpose/libc/watch.c runtime/base/memory.c runtime/base/spinlock.c
tests_unit_libc_extents_LDFLAGS = -Wl,--version-script=$(srcdir)/interpose/libc/versions.map
