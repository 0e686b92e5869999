/* Mutexes, of POSIX and of C11, and spin locks. */
#include <pthread.h>
#include <threads.h>

#include "interpose/libc/locking.h"

#define MUTEX request_for(mutex, LOCK_MUTEX)
#define SPIN_LOCK request_for(lock, LOCK_SPIN)

INTERPOSER(int, pthread_mutex_init, pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    return after_lock_init(mutex, NEXT(pthread_mutex_init)(mutex, attributes));
}

INTERPOSER(int, pthread_mutex_destroy, pthread_mutex_t *mutex)
{
    before_destroy(mutex, LOCK_MUTEX);
    return after_destroy(mutex, NEXT(pthread_mutex_destroy)(mutex));
}

INTERPOSER(int, pthread_mutex_lock, pthread_mutex_t *mutex)
{
    return WAIT_FOR_LOCK(MUTEX, NEXT(pthread_mutex_lock)(mutex));
}

INTERPOSER(int, pthread_mutex_trylock, pthread_mutex_t *mutex)
{
    return after_lock(MUTEX, NEXT(pthread_mutex_trylock)(mutex));
}

INTERPOSER(int, pthread_mutex_timedlock, pthread_mutex_t *mutex, const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(MUTEX), NEXT(pthread_mutex_timedlock)(mutex, deadline));
}

INTERPOSER(int, pthread_mutex_clocklock, pthread_mutex_t *mutex, clockid_t clock,
           const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(MUTEX),
                         NEXT(pthread_mutex_clocklock)(mutex, clock, deadline));
}

INTERPOSER(int, pthread_mutex_unlock, pthread_mutex_t *mutex)
{
    before_unlock(mutex, LOCK_MUTEX);
    return NEXT(pthread_mutex_unlock)(mutex);
}

OLD_NAME(pthread_mutex_init);
OLD_NAME(pthread_mutex_destroy);
OLD_NAME(pthread_mutex_lock);
OLD_NAME(pthread_mutex_trylock);
OLD_NAME(pthread_mutex_unlock);

INTERPOSER(int, mtx_init, mtx_t *mutex, int type)
{
    return after_lock_init(mutex, NEXT(mtx_init)(mutex, type));
}

INTERPOSER(void, mtx_destroy, mtx_t *mutex)
{
    before_destroy(mutex, LOCK_MUTEX);
    NEXT(mtx_destroy)(mutex);
    after_destroy(mutex, 0);
}

INTERPOSER(int, mtx_lock, mtx_t *mutex)
{
    return WAIT_FOR_LOCK(MUTEX, NEXT(mtx_lock)(mutex));
}

INTERPOSER(int, mtx_trylock, mtx_t *mutex)
{
    return after_lock(MUTEX, NEXT(mtx_trylock)(mutex));
}

INTERPOSER(int, mtx_timedlock, mtx_t *mutex, const struct timespec *deadline)
{
    return WAIT_FOR_LOCK(with_deadline(MUTEX), NEXT(mtx_timedlock)(mutex, deadline));
}

INTERPOSER(int, mtx_unlock, mtx_t *mutex)
{
    before_unlock(mutex, LOCK_MUTEX);
    return NEXT(mtx_unlock)(mutex);
}

INTERPOSER(int, pthread_spin_init, pthread_spinlock_t *lock, int shared)
{
    return after_lock_init(lock, NEXT(pthread_spin_init)(lock, shared));
}

INTERPOSER(int, pthread_spin_destroy, pthread_spinlock_t *lock)
{
    before_destroy(lock, LOCK_SPIN);
    return after_destroy(lock, NEXT(pthread_spin_destroy)(lock));
}

INTERPOSER(int, pthread_spin_lock, pthread_spinlock_t *lock)
{
    return WAIT_FOR_LOCK(SPIN_LOCK, NEXT(pthread_spin_lock)(lock));
}

INTERPOSER(int, pthread_spin_trylock, pthread_spinlock_t *lock)
{
    return after_lock(SPIN_LOCK, NEXT(pthread_spin_trylock)(lock));
}

INTERPOSER(int, pthread_spin_unlock, pthread_spinlock_t *lock)
{
    before_unlock(lock, LOCK_SPIN);
    return NEXT(pthread_spin_unlock)(lock);
}
