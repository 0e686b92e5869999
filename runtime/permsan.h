/* permsan.h: say which thread may touch which memory, and have permsan check it.
 *
 * There is nothing to link. In a process without libpermsan.so every call does nothing,
 * permsan_protect() gives NULL and permsan_held() gives 0. Define PERMSAN_DISABLE to leave no code
 * at all. The manual's page on permissions has the rules. It is C99 and C++11. */
#ifndef PERMSAN_H
#define PERMSAN_H

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if !defined(PERMSAN_DISABLE) && (!defined(__linux__) || !defined(__GNUC__))
#define PERMSAN_DISABLE
#endif
#ifndef PERMSAN_DISABLE
#include <dlfcn.h>
#endif

#ifdef __cplusplus
#define PERMSAN_NULL nullptr
#else
#define PERMSAN_NULL NULL
#endif

typedef struct {
    int64_t num, den;
} permsan_frac;

typedef struct permsan_resource permsan_resource;

/* The role of the atomic itself. */
enum { PERMSAN_S = -1 };

/* Both functions run while other threads wait, so they must not block. A `share` of NULL gives 0,
 * and a `trans` of NULL allows nothing. The struct is copied, and `context` is not. */
typedef struct {
    permsan_frac (*share)(int role, int64_t value, void *context);
    bool (*trans)(int role, int64_t from, int64_t to, void *context);
    void *context;
} permsan_protocol;

/* What the library exports, as `permsan_runtime_1`. Programs use the functions below instead. */

enum permsan_guard_kind {
    PERMSAN_GUARD_LOCK,
    PERMSAN_GUARD_SEMAPHORE,
    PERMSAN_GUARD_BARRIER,
    PERMSAN_GUARD_ATOMIC,
    PERMSAN_AS_SPINLOCK,
    PERMSAN_AS_SEMAPHORE,
    PERMSAN_AS_LATCH,
    PERMSAN_AS_RWLOCK,
    PERMSAN_AS_TICKET,
    PERMSAN_AS_ONCE,
    PERMSAN_AS_REFCOUNT
};

struct permsan_runtime {
    permsan_resource *(*protect)(const volatile void *address, size_t size, const char *name);
    void (*extend)(permsan_resource *, const volatile void *address, size_t size);
    void (*unprotect)(permsan_resource *);
    void (*guard)(permsan_resource *, enum permsan_guard_kind, const volatile void *guard,
                  size_t width, const permsan_protocol *, unsigned count, unsigned waiters);
    void (*role)(const volatile void *guard, int role);
    void (*pass)(permsan_resource *, permsan_frac);
    permsan_frac (*held)(const permsan_resource *);
};

#ifdef PERMSAN_DISABLE

#define PERMSAN_FUNCTION static inline

PERMSAN_FUNCTION const struct permsan_runtime *permsan_runtime_or_null(void)
{
    return PERMSAN_NULL;
}

#else

#define PERMSAN_FUNCTION static inline __attribute__((always_inline, unused))

/* A weak symbol would not do: linkers settle it for good in a program that is not PIE. */
static const struct permsan_runtime *permsan_look_for_runtime(void)
{
    void *found = dlsym(PERMSAN_NULL, "permsan_runtime_1");
    if (!found)
        dlerror();
#ifdef __cplusplus
    return static_cast<const struct permsan_runtime *>(found);
#else
    return found;
#endif
}

/* Only the constructor writes these, so no two threads race for them. */
static const struct permsan_runtime *permsan_found_runtime;
static bool permsan_has_looked;

__attribute__((constructor)) static void permsan_remember_runtime(void)
{
    permsan_found_runtime = permsan_look_for_runtime();
    permsan_has_looked = true;
}

PERMSAN_FUNCTION const struct permsan_runtime *permsan_runtime_or_null(void)
{
    return permsan_has_looked ? permsan_found_runtime : permsan_look_for_runtime();
}

#endif

/* Resources. */

/* The caller holds 1 of the new resource. The name is copied. */
PERMSAN_FUNCTION permsan_resource *permsan_protect(const volatile void *address, size_t size,
                                                   const char *name)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    return runtime ? runtime->protect(address, size, name) : PERMSAN_NULL;
}

/* Adds more bytes to it. */
PERMSAN_FUNCTION void permsan_extend(permsan_resource *resource, const volatile void *address,
                                     size_t size)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    if (runtime)
        runtime->extend(resource, address, size);
}

/* Its bytes are ordinary memory again. Call it before memory on a stack goes out of scope. */
PERMSAN_FUNCTION void permsan_unprotect(permsan_resource *resource)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    if (runtime)
        runtime->unprotect(resource);
}

/* Gives a part to the next thread that the caller creates. */
PERMSAN_FUNCTION void permsan_pass(permsan_resource *resource, permsan_frac part)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    if (runtime)
        runtime->pass(resource, part);
}

/* What the caller holds, in lowest terms. */
PERMSAN_FUNCTION permsan_frac permsan_held(const permsan_resource *resource)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    permsan_frac nothing = {0, 1};
    return runtime ? runtime->held(resource) : nothing;
}

/* Guards. Set one up before you declare it. */

PERMSAN_FUNCTION void permsan_guard(permsan_resource *resource, enum permsan_guard_kind kind,
                                    const volatile void *guard, size_t width,
                                    const permsan_protocol *protocol, unsigned count,
                                    unsigned waiters)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    if (runtime)
        runtime->guard(resource, kind, guard, width, protocol, count, waiters);
}

PERMSAN_FUNCTION void permsan_guard_mutex(permsan_resource *resource, pthread_mutex_t *mutex)
{
    permsan_guard(resource, PERMSAN_GUARD_LOCK, mutex, 0, PERMSAN_NULL, 0, 0);
}

PERMSAN_FUNCTION void permsan_guard_semaphore(permsan_resource *resource, sem_t *semaphore,
                                              unsigned permits)
{
    permsan_guard(resource, PERMSAN_GUARD_SEMAPHORE, semaphore, 0, PERMSAN_NULL, permits, 0);
}

/* Strict ISO C hides these three types. */
#ifdef PTHREAD_BARRIER_SERIAL_THREAD

PERMSAN_FUNCTION void permsan_guard_spinlock(permsan_resource *resource, pthread_spinlock_t *lock)
{
    permsan_guard(resource, PERMSAN_GUARD_LOCK, lock, 0, PERMSAN_NULL, 0, 0);
}

PERMSAN_FUNCTION void permsan_guard_rwlock(permsan_resource *resource, pthread_rwlock_t *lock)
{
    permsan_guard(resource, PERMSAN_GUARD_LOCK, lock, 0, PERMSAN_NULL, 0, 0);
}

/* The protocol's value is the round. */
PERMSAN_FUNCTION void permsan_guard_barrier(permsan_resource *resource, pthread_barrier_t *barrier,
                                            const permsan_protocol *protocol)
{
    permsan_guard(resource, PERMSAN_GUARD_BARRIER, barrier, 0, protocol, 0, 0);
}

#endif

/* The state is a signed integer of 1, 2, 4 or 8 bytes. */
PERMSAN_FUNCTION void permsan_guard_atomic(permsan_resource *resource, const volatile void *state,
                                           size_t width, const permsan_protocol *protocol)
{
    permsan_guard(resource, PERMSAN_GUARD_ATOMIC, state, width, protocol, 0, 0);
}

/* The caller takes a role at an atomic or a barrier. A thread that takes none has role 0. */
PERMSAN_FUNCTION void permsan_role(const volatile void *guard, int role)
{
    const struct permsan_runtime *runtime = permsan_runtime_or_null();
    if (runtime)
        runtime->role(guard, role);
}

/* Atomics with a ready protocol. */

/* 0 is free, and anything else is held. */
PERMSAN_FUNCTION void permsan_guard_as_spinlock(permsan_resource *resource,
                                                const volatile void *state, size_t width)
{
    permsan_guard(resource, PERMSAN_AS_SPINLOCK, state, width, PERMSAN_NULL, 0, 0);
}

/* The number of free permits. */
PERMSAN_FUNCTION void permsan_guard_as_semaphore(permsan_resource *resource,
                                                 const volatile void *state, size_t width,
                                                 unsigned permits)
{
    permsan_guard(resource, PERMSAN_AS_SEMAPHORE, state, width, PERMSAN_NULL, permits, 0);
}

/* It counts down from `count`, and is open at 0. */
PERMSAN_FUNCTION void permsan_guard_as_latch(permsan_resource *resource, const volatile void *state,
                                             size_t width, unsigned count, unsigned waiters)
{
    permsan_guard(resource, PERMSAN_AS_LATCH, state, width, PERMSAN_NULL, count, waiters);
}

/* The number of readers, or -1 for a writer. */
PERMSAN_FUNCTION void permsan_guard_as_rwlock(permsan_resource *resource,
                                              const volatile void *state, size_t width)
{
    permsan_guard(resource, PERMSAN_AS_RWLOCK, state, width, PERMSAN_NULL, 0, 0);
}

/* The ticket that is being served. */
PERMSAN_FUNCTION void permsan_guard_as_ticket(permsan_resource *resource,
                                              const volatile void *state, size_t width)
{
    permsan_guard(resource, PERMSAN_AS_TICKET, state, width, PERMSAN_NULL, 0, 0);
}

/* 0 is not begun, 1 is running and 2 is done. */
PERMSAN_FUNCTION void permsan_guard_as_once(permsan_resource *resource, const volatile void *state,
                                            size_t width)
{
    permsan_guard(resource, PERMSAN_AS_ONCE, state, width, PERMSAN_NULL, 0, 0);
}

/* The number of references. */
PERMSAN_FUNCTION void permsan_guard_as_refcount(permsan_resource *resource,
                                                const volatile void *state, size_t width)
{
    permsan_guard(resource, PERMSAN_AS_REFCOUNT, state, width, PERMSAN_NULL, 0, 0);
}

#ifdef __cplusplus

namespace permsan
{

/* Protects an object for as long as this lives. The calls return it, so that they chain. */
class resource
{
  public:
    template <typename Object>
    resource(const Object &object, const char *name)
        : handle(permsan_protect(__builtin_addressof(object), sizeof object, name))
    {
    }

    resource(const volatile void *address, size_t size, const char *name)
        : handle(permsan_protect(address, size, name))
    {
    }

    resource(resource &&other) noexcept : handle(other.handle)
    {
        other.handle = nullptr;
    }

    resource(const resource &) = delete;
    resource &operator=(const resource &) = delete;

    ~resource()
    {
        permsan_unprotect(handle);
    }

    template <typename Object> resource &extend(const Object &object)
    {
        permsan_extend(handle, __builtin_addressof(object), sizeof object);
        return *this;
    }

    /* std::mutex, std::shared_mutex, their kin, and the pthread locks. */
    template <typename Lock> resource &guard(Lock &lock)
    {
        return bind(PERMSAN_GUARD_LOCK, lock);
    }

    template <typename Atomic> resource &guard(Atomic &state, const permsan_protocol &protocol)
    {
        return bind(PERMSAN_GUARD_ATOMIC, state, &protocol);
    }

    template <typename Atomic> resource &guard_as_spinlock(Atomic &state)
    {
        return bind(PERMSAN_AS_SPINLOCK, state);
    }

    template <typename Atomic> resource &guard_as_semaphore(Atomic &state, unsigned permits)
    {
        return bind(PERMSAN_AS_SEMAPHORE, state, nullptr, permits);
    }

    template <typename Atomic>
    resource &guard_as_latch(Atomic &state, unsigned count, unsigned waiters)
    {
        return bind(PERMSAN_AS_LATCH, state, nullptr, count, waiters);
    }

    template <typename Atomic> resource &guard_as_rwlock(Atomic &state)
    {
        return bind(PERMSAN_AS_RWLOCK, state);
    }

    template <typename Atomic> resource &guard_as_ticket(Atomic &state)
    {
        return bind(PERMSAN_AS_TICKET, state);
    }

    template <typename Atomic> resource &guard_as_once(Atomic &state)
    {
        return bind(PERMSAN_AS_ONCE, state);
    }

    template <typename Atomic> resource &guard_as_refcount(Atomic &state)
    {
        return bind(PERMSAN_AS_REFCOUNT, state);
    }

    resource &pass(int64_t num, int64_t den = 1)
    {
        permsan_pass(handle, permsan_frac{num, den});
        return *this;
    }

    permsan_frac held() const
    {
        return permsan_held(handle);
    }

    permsan_resource *get() const
    {
        return handle;
    }

  private:
    template <typename Guard>
    resource &bind(permsan_guard_kind kind, Guard &state,
                   const permsan_protocol *protocol = nullptr, unsigned count = 0,
                   unsigned waiters = 0)
    {
        permsan_guard(handle, kind, &state, sizeof state, protocol, count, waiters);
        return *this;
    }

    permsan_resource *handle;
};

} // namespace permsan

#endif

#undef PERMSAN_FUNCTION
#undef PERMSAN_NULL

#endif
