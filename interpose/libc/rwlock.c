#include <pthread.h>

#include "interpose/libc/locking.h"

#define WRITING request_for(lock, LOCK_READ_WRITE)
#define READING for_reading(WRITING)

INTERPOSER(int, pthread_rwlock_init, pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes)
{
    return after_lock_init(lock, NEXT(pthread_rwlock_init)(lock, attributes));
}

INTERPOSER(int, pthread_rwlock_destroy, pthread_rwlock_t *lock)
{
    before_destroy(lock, LOCK_READ_WRITE);
    return after_destroy(lock, NEXT(pthread_rwlock_destroy)(lock));
}

INTERPOSER(int, pthread_rwlock_rdlock, pthread_rwlock_t *lock)
{
    return WAIT_FOR_LOCK(READING, NEXT(pthread_rwlock_rdlock)(lock));
}

INTERPOSER(int, pthread_rwlock_tryrdlock, pthread_rwlock_t *lock)
{
    return after_lock(READING, NEXT(pthread_rwlock_tryrdlock)(lock));
}

INTERPOSER(int, pthread_rwlock_timedrdlock, pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(READING), NEXT(pthread_rwlock_timedrdlock)(lock, deadline));
}

INTERPOSER(int, pthread_rwlock_clockrdlock, pthread_rwlock_t *lock, clockid_t clock,
           const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(READING),
                         NEXT(pthread_rwlock_clockrdlock)(lock, clock, deadline));
}

INTERPOSER(int, pthread_rwlock_wrlock, pthread_rwlock_t *lock)
{
    return WAIT_FOR_LOCK(WRITING, NEXT(pthread_rwlock_wrlock)(lock));
}

INTERPOSER(int, pthread_rwlock_trywrlock, pthread_rwlock_t *lock)
{
    return after_lock(WRITING, NEXT(pthread_rwlock_trywrlock)(lock));
}

INTERPOSER(int, pthread_rwlock_timedwrlock, pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(WRITING), NEXT(pthread_rwlock_timedwrlock)(lock, deadline));
}

INTERPOSER(int, pthread_rwlock_clockwrlock, pthread_rwlock_t *lock, clockid_t clock,
           const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(WRITING),
                         NEXT(pthread_rwlock_clockwrlock)(lock, clock, deadline));
}

INTERPOSER(int, pthread_rwlock_unlock, pthread_rwlock_t *lock)
{
    before_unlock(lock, LOCK_READ_WRITE);
    return NEXT(pthread_rwlock_unlock)(lock);
}

OLD_NAME(pthread_rwlock_init);
OLD_NAME(pthread_rwlock_destroy);
OLD_NAME(pthread_rwlock_rdlock);
OLD_NAME(pthread_rwlock_tryrdlock);
OLD_NAME(pthread_rwlock_wrlock);
OLD_NAME(pthread_rwlock_trywrlock);
OLD_NAME(pthread_rwlock_unlock);
