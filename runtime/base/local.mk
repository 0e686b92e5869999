libruntime_la_SOURCES += \
	runtime/base/address_space.h \
	runtime/base/bytes.c \
	runtime/base/fatal.h \
	runtime/base/hash.h \
	runtime/base/hash_table.h \
	runtime/base/intern.c runtime/base/intern.h \
	runtime/base/memory.c runtime/base/memory.h \
	runtime/base/sandbox.c runtime/base/sandbox.h \
	runtime/base/service.c runtime/base/service.h runtime/base/service_x86_64.S \
	runtime/base/spinlock.c runtime/base/spinlock.h \
	runtime/base/system.h
