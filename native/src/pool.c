/* A context's worker threads. They spin briefly between jobs, since a step's jobs come microseconds apart. */
#include "internal.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Yielding lets a crowded machine go on, but the system call slows a thread that shares the core. */
enum { SPINS_PER_YIELD = 1024, SPINS_BEFORE_SLEEP = 200000 };

/* Less work than this is done sooner than it is handed over. */
static const double smallest_part = 4e5;

struct falc_pool {
    pthread_t workers[FALC_MAX_THREADS];
    int worker_count;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    falc_task *task;
    const void *job;
    int parts;
    atomic_int seated, unclaimed, unfinished, sleepers;
    atomic_bool stopping;
};

/* A worker's number, from 1 on. A thread that hands out jobs has none. */
static _Thread_local int seat;

static void relax(int spins) {
    if (spins % SPINS_PER_YIELD == SPINS_PER_YIELD - 1) {
        sched_yield();
    } else {
#if defined(__x86_64__)
        __builtin_ia32_pause();
#endif
    }
}

/* A claimed part keeps its job alive, so the job's fields are read only after the claim. */
static void run_unclaimed(falc_pool *pool) {
    int left = atomic_load(&pool->unclaimed);
    while (left > 0) {
        if (atomic_compare_exchange_weak(&pool->unclaimed, &left, left - 1)) {
            pool->task(pool->job, pool->parts - left, pool->parts);
            atomic_fetch_sub(&pool->unfinished, 1);
            left = atomic_load(&pool->unclaimed);
        }
    }
}

static bool is_idle(falc_pool *pool) {
    return atomic_load(&pool->unclaimed) == 0 && !atomic_load(&pool->stopping);
}

static void *work(void *argument) {
    falc_pool *pool = argument;
    seat = atomic_fetch_add(&pool->seated, 1) + 1;
    while (!atomic_load(&pool->stopping)) {
        run_unclaimed(pool);
        for (int spins = 0; spins < SPINS_BEFORE_SLEEP && is_idle(pool); spins++) {
            relax(spins);
        }
        if (is_idle(pool)) {
            pthread_mutex_lock(&pool->lock);
            atomic_fetch_add(&pool->sleepers, 1);
            while (is_idle(pool)) {
                pthread_cond_wait(&pool->wake, &pool->lock);
            }
            atomic_fetch_sub(&pool->sleepers, 1);
            pthread_mutex_unlock(&pool->lock);
        }
    }
    return NULL;
}

static void wake_sleepers(falc_pool *pool) {
    if (atomic_load(&pool->sleepers) > 0) {
        pthread_mutex_lock(&pool->lock);
        pthread_cond_broadcast(&pool->wake);
        pthread_mutex_unlock(&pool->lock);
    }
}

/* A worker that cannot be started is no fault: the caller runs whatever nobody claims. */
static falc_pool *start_pool(int workers) {
    falc_pool *pool = calloc(1, sizeof *pool);
    if (pool != NULL) {
        pthread_mutex_init(&pool->lock, NULL);
        pthread_cond_init(&pool->wake, NULL);
        while (pool->worker_count < workers &&
               pthread_create(&pool->workers[pool->worker_count], NULL, work, pool) == 0) {
            pool->worker_count++;
        }
    }
    return pool;
}

void falc_pool_stop(falc_pool *pool) {
    if (pool == NULL) {
        return;
    }
    atomic_store(&pool->stopping, true);
    wake_sleepers(pool);
    for (int i = 0; i < pool->worker_count; i++) {
        pthread_join(pool->workers[i], NULL);
    }
    pthread_cond_destroy(&pool->wake);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

int falc_parts(const falc_context *context, double work) {
    return (int)falc_clamp(work / smallest_part, 1, context->threads);
}

int falc_pieces(const falc_context *context, double work, int64_t most) {
    const int parts = falc_parts(context, work);
    int rounds = 1;
    while (parts > 1 && rounds < FALC_MOST_ROUNDS && (int64_t)parts * (rounds + 1) <= most &&
           work >= smallest_part * (context->threads << rounds)) {
        rounds++;
    }
    return parts * rounds;
}

double falc_share_before(const falc_context *context, int part, int parts) {
    const int each = (int)falc_min(parts, context->threads);
    const int last = parts / each - 1;
    const int round = (int)falc_min(part / each, last);
    const double rest = 1.0 / (1 << round);
    return 1 - rest + (round < last ? rest / 2 : rest) * (part - round * each) / each;
}

int falc_seat(const falc_context *context, int part, int parts) {
    return parts > context->threads ? seat : part;
}

void falc_run(falc_context *context, int parts, falc_task *task, const void *job) {
    if (parts > 1 && context->pool == NULL) {
        context->pool = start_pool(context->threads - 1);
    }
    falc_pool *pool = context->pool;
    if (parts == 1 || pool == NULL) {
        for (int part = 0; part < parts; part++) {
            task(job, part, parts);
        }
        return;
    }
    context->handoffs++;
    pool->task = task;
    pool->job = job;
    pool->parts = parts;
    atomic_store(&pool->unfinished, parts - 1);
    atomic_store(&pool->unclaimed, parts - 1);
    wake_sleepers(pool);
    task(job, 0, parts);
    run_unclaimed(pool);
    for (int spins = 0; atomic_load(&pool->unfinished) > 0; spins = (spins + 1) % SPINS_PER_YIELD) {
        relax(spins);
    }
}
