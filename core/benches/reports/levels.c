/* A preemptive scheduler that goes tick by tick and scans one level of distance after another.
 * The report's thresholds were not tuned on it. */
#include <string.h>

#include "dbp.h"

enum { MAX_TASKS = 12, MAX_K = 16 };

typedef struct {
    uint32_t history[MAX_TASKS]; /* Bit 0 is the newest. */
    uint64_t left[MAX_TASKS], released[MAX_TASKS];
    uint64_t now;
    int has_violation;
} world;

void dbp_describe(dbp_info *info) {
    static const dbp_rules rules = {DBP_TIE_FIFO, 1, DBP_LATE_SKIP};
    info->rules = &rules;
    info->rule_count = 1;
    info->max_tasks = MAX_TASKS;
    info->max_k = MAX_K;
    info->max_time = 20000;
}

static uint32_t packed(const char *sequence) {
    uint32_t history = 0;
    while (*sequence) history = 2 * history + (*sequence++ == '1');
    return history;
}

static uint32_t misses_to_error(uint32_t history, uint32_t m, uint32_t k) {
    uint32_t misses = 0;
    while (misses < k && (uint32_t)__builtin_popcount(history & ((1u << (k - misses)) - 1)) >= m)
        misses++;
    return misses;
}

int dbp_distance(uint32_t m, uint32_t k, const char *sequence) {
    return (int)misses_to_error(packed(sequence), m, k);
}

static void append(world *w, const dbp_task *task, size_t i, uint32_t bit) {
    w->history[i] = (2 * w->history[i] + bit) % (1u << task->k);
    w->left[i] = 0;
    if (misses_to_error(w->history[i], task->m, task->k) == 0) w->has_violation = 1;
}

static int oldest_at_level(const world *w, const dbp_set *set, uint32_t level) {
    int oldest = -1;
    for (size_t i = 0; i < set->count; i++) {
        const dbp_task *task = &set->tasks[i];
        if (w->left[i] == 0 || w->now + w->left[i] > w->released[i] + task->deadline) continue;
        if (misses_to_error(w->history[i], task->m, task->k) != level) continue;
        if (oldest < 0 || w->released[i] < w->released[oldest]) oldest = (int)i;
    }
    return oldest;
}

static int tick(world *w, const dbp_set *set) {
    int chosen = -1;
    for (size_t i = 0; i < set->count; i++) {
        if (w->now % set->tasks[i].period != 0) continue;
        w->left[i] = set->tasks[i].wcet;
        w->released[i] = w->now;
    }
    for (uint32_t level = 0; chosen < 0 && level <= MAX_K; level++)
        chosen = oldest_at_level(w, set, level);
    w->now += 1;
    if (chosen >= 0 && --w->left[chosen] == 0) append(w, &set->tasks[chosen], (size_t)chosen, 1);
    for (size_t i = 0; i < set->count; i++)
        if (w->left[i] > 0 && w->now == w->released[i] + set->tasks[i].deadline)
            append(w, &set->tasks[i], i, 0);
    return chosen;
}

static world new_world(const dbp_set *set) {
    world w;
    memset(&w, 0, sizeof w);
    for (size_t i = 0; i < set->count; i++) w.history[i] = packed(set->tasks[i].initial);
    return w;
}

int dbp_trace(const dbp_set *set, uint64_t until, dbp_emit emit, void *context) {
    world w = new_world(set);
    while (w.now < until) {
        int task = tick(&w, set);
        if (task >= 0) emit(context, w.now - 1, w.now, (size_t)task);
    }
    return DBP_DONE;
}

static int is_hyperperiod(const world *w, const dbp_set *set) {
    for (size_t i = 0; i < set->count; i++)
        if (w->now % set->tasks[i].period != 0) return 0;
    return 1;
}

/* Floyd's algorithm: one world goes twice as fast as the other, until they meet. */
int dbp_verdict(const dbp_set *set, dbp_result *result) {
    world slow = new_world(set), fast = slow;
    (void)result;
    while (!fast.has_violation) {
        tick(&slow, set);
        tick(&fast, set);
        tick(&fast, set);
        int have_met = memcmp(slow.history, fast.history, sizeof slow.history) == 0;
        if (have_met && !fast.has_violation && is_hyperperiod(&slow, set)) return DBP_SCHEDULABLE;
    }
    return DBP_VIOLATED;
}
