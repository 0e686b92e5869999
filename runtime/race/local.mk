libruntime_la_SOURCES += \
	runtime/annotation.h runtime/finding.c runtime/instruction.h runtime/memory_order.h \
	runtime/shapes.h \
	runtime/race/access.c runtime/race/access.h \
	runtime/race/atomic.c runtime/race/atomic.h \
	runtime/race/atomic_load.h \
	runtime/race/atomic_record.c runtime/race/atomic_record.h \
	runtime/race/clock.c runtime/race/clock.h \
	runtime/race/conflict.c runtime/race/conflict.h \
	runtime/race/discard.c runtime/race/discard.h \
	runtime/race/fiber.c \
	runtime/race/gate.c runtime/race/gate.h \
	runtime/race/heap.c runtime/race/heap.h \
	runtime/race/history.c runtime/race/history.h \
	runtime/race/lifetime.c runtime/race/lifetime.h \
	runtime/race/memory_order.c \
	runtime/race/miss.c \
	runtime/race/origin.c runtime/race/origin.h \
	runtime/race/protected.h \
	runtime/race/records.c runtime/race/records.h \
	runtime/race/shadow.c runtime/race/shadow.h \
	runtime/race/shared.c runtime/race/shared.h \
	runtime/race/site.c runtime/race/site.h \
	runtime/race/slot.c runtime/race/slot.h \
	runtime/race/standing.c runtime/race/standing.h \
	runtime/race/stream.h \
	runtime/race/sync.c runtime/race/sync.h \
	runtime/race/tag.h \
	runtime/race/tenancy.c runtime/race/tenancy.h \
	runtime/race/thread.c runtime/race/thread.h \
	runtime/race/tolerance.c runtime/race/tolerance.h \
	runtime/race/unpublished.h \
	runtime/race/watcher.c runtime/race/watcher.h \
	runtime/race/word.c runtime/race/word.h
