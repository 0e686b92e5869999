libruntime_la_SOURCES += \
	runtime/sync/barrier.c runtime/sync/barrier.h \
	runtime/sync/cycle.c \
	runtime/sync/end_of_use.c runtime/sync/end_of_use.h \
	runtime/sync/glibc.c runtime/sync/glibc.h \
	runtime/sync/graph.h \
	runtime/sync/handle.c runtime/sync/handle.h \
	runtime/sync/held.c runtime/sync/held.h \
	runtime/sync/kernel.c runtime/sync/kernel.h \
	runtime/sync/lock.c runtime/sync/lock.h \
	runtime/sync/misuse.c runtime/sync/misuse.h \
	runtime/sync/once.c runtime/sync/once.h \
	runtime/sync/order.c runtime/sync/order.h \
	runtime/sync/query.h \
	runtime/sync/semaphore.c runtime/sync/semaphore.h \
	runtime/sync/state.c runtime/sync/state.h
