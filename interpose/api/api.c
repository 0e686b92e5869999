/* The entry points behind permsan.h. A call that makes no sense fails the run, and does nothing. */
#include "interpose/api/callbacks.h"
#include "interpose/api/handles.h"
#include "interpose/libc/start.h"
#include "runtime/base/address_space.h"
#include "runtime/base/fatal.h"
#include "runtime/event.h"

static bool is_memory(const char *call, const volatile void *address, size_t size)
{
    uintptr_t low = (uintptr_t)address;
    if (!size || (low >= PAGE_BYTES && low < END_OF_USER_SPACE && size <= END_OF_USER_SPACE - low))
        return true;
    fail_run("%s: there cannot be %zu bytes at %#lx", call, size, (unsigned long)low);
    return false;
}

/* NULL is what permsan_protect() gives when it has failed, and said so. */
static struct resource *checked(const char *call, const permsan_resource *handle,
                                struct resource *resource)
{
    if (handle && !resource)
        fail_run("%s: the resource is not from permsan_protect, or is no longer protected", call);
    return resource;
}

static struct resource *open_resource(const char *call, const permsan_resource *handle)
{
    return checked(call, handle, handle_find((uintptr_t)handle));
}

static permsan_resource *api_protect(const volatile void *address, size_t size, const char *name)
{
    if (!event_busy())
        start_checking();
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return NULL;
    uintptr_t handle = 0;
    if (is_memory("permsan_protect", address, size)) {
        struct resource *resource = resource_declare(thread, name ? name : "unnamed", NULL);
        resource_extend(thread, resource, (uintptr_t)address, size);
        handle = handle_open(resource);
    }
    event_end(thread);
    return (permsan_resource *)handle;
}

static void api_extend(permsan_resource *handle, const volatile void *address, size_t size)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    struct resource *resource = open_resource("permsan_extend", handle);
    if (resource) {
        if (is_memory("permsan_extend", address, size))
            resource_extend(thread, resource, (uintptr_t)address, size);
        resource_release(resource);
    }
    event_end(thread);
}

static void api_unprotect(permsan_resource *handle)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    struct resource *resource =
        checked("permsan_unprotect", handle, handle_close((uintptr_t)handle));
    if (resource) {
        resource_end(thread, resource);
        resource_release(resource);
    }
    event_end(thread);
}

/* Returns what is wrong with the declaration, or NULL. */
static const char *complete_terms(struct guard_terms *terms, enum permsan_guard_kind kind,
                                  size_t width, const permsan_protocol *callbacks, unsigned count,
                                  unsigned waiters)
{
    _Static_assert(PERMSAN_AS_REFCOUNT - PERMSAN_AS_SPINLOCK == READY_REFCOUNT &&
                       (int)PERMSAN_GUARD_ATOMIC == GUARD_IS_ATOMIC,
                   "permsan.h lists guards in the runtime's order");
    if (kind > PERMSAN_AS_REFCOUNT)
        return "this library does not know that kind of guard";
    if (terms->address < PAGE_BYTES)
        return "the guard is NULL";
    if (!count && (kind == PERMSAN_GUARD_SEMAPHORE || kind == PERMSAN_AS_SEMAPHORE))
        return "a semaphore needs at least one permit";
    if (kind == PERMSAN_AS_LATCH && (!count || !waiters))
        return "a latch needs a count and at least one waiter";
    terms->kind = kind < PERMSAN_GUARD_ATOMIC ? (enum guard_kind)kind : GUARD_IS_ATOMIC;
    terms->permits = count;

    if (kind >= PERMSAN_AS_SPINLOCK) {
        terms->protocol =
            protocol_ready((enum ready_protocol)(kind - PERMSAN_AS_SPINLOCK), count, waiters);
    } else if (kind >= PERMSAN_GUARD_BARRIER) {
        if (!callbacks)
            return "the protocol is NULL";
        terms->protocol = protocol_of_callbacks(callbacks);
    }
    if (terms->kind != GUARD_IS_ATOMIC)
        return NULL;
    terms->width = width;
    if (!is_atomic_width(width))
        return "an atomic is 1, 2, 4 or 8 bytes wide";
    return terms->address % width ? "an atomic must be aligned to its width" : NULL;
}

static void api_guard(permsan_resource *handle, enum permsan_guard_kind kind,
                      const volatile void *guard, size_t width, const permsan_protocol *callbacks,
                      unsigned count, unsigned waiters)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    struct resource *resource = open_resource("permsan_guard", handle);
    if (resource) {
        struct guard_terms terms = {.address = (uintptr_t)guard};
        const char *problem = complete_terms(&terms, kind, width, callbacks, count, waiters);
        if (problem) {
            fail_run("cannot guard '%s': %s; it is not checked", resource_name(resource), problem);
            resource_end(thread, resource);
        } else {
            guard_declare(thread, resource, &terms);
        }
        resource_release(resource);
    }
    event_end(thread);
}

static void api_role(const volatile void *guard, int role)
{
    if (!event_busy())
        start_checking();
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    if (role == PERMSAN_S)
        fail_run("permsan_role: PERMSAN_S is the role of the atomic itself, and no thread's");
    else if (is_memory("permsan_role", guard, 1))
        guard_take_role(thread, (uintptr_t)guard, role);
    event_end(thread);
}

static void api_pass(permsan_resource *handle, permsan_frac part)
{
    struct thread *thread = EVENT_BEGIN();
    if (!thread)
        return;
    struct resource *resource = open_resource("permsan_pass", handle);
    if (resource) {
        resource_pass(thread, resource, fraction_of_program(part));
        resource_release(resource);
    }
    event_end(thread);
}

static permsan_frac api_held(const permsan_resource *handle)
{
    struct fraction held = WHOLE(0);
    struct thread *thread = EVENT_BEGIN();
    if (thread) {
        struct resource *resource = open_resource("permsan_held", handle);
        if (resource) {
            held = resource_held(thread, resource);
            resource_release(resource);
        }
        event_end(thread);
    }
    return (permsan_frac){held.num, held.den};
}

EXPORTED const struct permsan_runtime permsan_runtime_1 = {
    api_protect, api_extend, api_unprotect, api_guard, api_role, api_pass, api_held,
};
