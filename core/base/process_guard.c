#include "base/process_guard.h"

#include <pthread.h>
#include <signal.h>
#include <stdint.h>

#include "base/memory.h"

struct ProcessGuard {
    sigset_t mask;
    struct sigaction on_term, on_abort;
    char *callers_generator;
    int32_t generator[32]; /* of the C library's own size, so that a seed gives the usual numbers */
};

/* What is shielded belongs to the whole process, so its threads take turns. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

/* In the GNU C library, rand() draws from the state of random(). */
ProcessGuard *process_guard_begin(void)
{
    ProcessGuard *guard = NEW(ProcessGuard);
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held, &guard->mask);
    pthread_mutex_lock(&turn);
    sigaction(SIGTERM, NULL, &guard->on_term);
    sigaction(SIGABRT, NULL, &guard->on_abort);
    guard->callers_generator = initstate(1, (char *)guard->generator, sizeof guard->generator);
    return guard;
}

void process_guard_end(ProcessGuard *guard)
{
    setstate(guard->callers_generator);
    sigaction(SIGTERM, &guard->on_term, NULL);
    sigaction(SIGABRT, &guard->on_abort, NULL);
    pthread_mutex_unlock(&turn);
    pthread_sigmask(SIG_SETMASK, &guard->mask, NULL);
    free(guard);
}
