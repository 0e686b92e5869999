noinst_LTLIBRARIES += libinterpose.la
libinterpose_la_CFLAGS = $(IN_PROCESS_CFLAGS)
libinterpose_la_SOURCES = \
	interpose/libc/allocation.c \
	interpose/libc/allocator.c interpose/libc/allocator.h \
	interpose/libc/bare_call.c interpose/libc/bare_call.h \
	interpose/libc/barrier.c \
	interpose/libc/bytes.c \
	interpose/libc/call.c interpose/libc/call.h \
	interpose/libc/caller.c interpose/libc/caller.h \
	interpose/libc/cancellation.c interpose/libc/cancellation.h \
	interpose/libc/channel.c interpose/libc/channel.h interpose/libc/channel_key.h \
	interpose/libc/condition.c \
	interpose/libc/conversion.c \
	interpose/libc/cookie.c \
	interpose/libc/descriptor.c \
	interpose/libc/dynamic.c interpose/libc/dynamic.h \
	interpose/libc/early_locks.c interpose/libc/early_locks.h \
	interpose/libc/exec.c \
	interpose/libc/exit.c \
	interpose/libc/files.c \
	interpose/libc/fork.c \
	interpose/libc/format.c interpose/libc/format.h \
	interpose/libc/formatted.c \
	interpose/libc/handler.c interpose/libc/handler.h \
	interpose/libc/heap.c interpose/libc/heap.h \
	interpose/libc/inherited_filters.c interpose/libc/inherited_filters.h \
	interpose/libc/interpose.c interpose/libc/interpose.h \
	interpose/libc/join.c \
	interpose/libc/late.h \
	interpose/libc/loader_lock.c \
	interpose/libc/locking.h \
	interpose/libc/mapping.c \
	interpose/libc/mutex.c \
	interpose/libc/notification.c \
	interpose/libc/once.c \
	interpose/libc/own_stack.c interpose/libc/own_stack.h \
	interpose/libc/pinning.c \
	interpose/libc/process.h \
	interpose/libc/queues.c \
	interpose/libc/readiness.c \
	interpose/libc/rebind.c interpose/libc/rebind.h \
	interpose/libc/rwlock.c \
	interpose/libc/seccomp.c interpose/libc/seccomp.h \
	interpose/libc/semaphore.c \
	interpose/libc/signal.c \
	interpose/libc/signal_order.c interpose/libc/signal_order.h \
	interpose/libc/size_table.c interpose/libc/size_table.h \
	interpose/libc/socket_key.c \
	interpose/libc/start.c interpose/libc/start.h \
	interpose/libc/static_result.c \
	interpose/libc/stream.c \
	interpose/libc/stream_lock.c \
	interpose/libc/syscall.c \
	interpose/libc/text.c \
	interpose/libc/thread.c interpose/libc/thread.h \
	interpose/libc/transfer.c \
	interpose/libc/watch.c interpose/libc/watch.h

libpermsan_la_LIBADD += libinterpose.la
libpermsan_la_LDFLAGS += -Wl,--version-script=$(srcdir)/interpose/libc/versions.map
EXTRA_DIST += interpose/libc/versions.map
