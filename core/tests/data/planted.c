/* A simulator and exact test under the paper's rules, with bugs that -D plants. */
#include <string.h>

#include "dbp.h"

enum { MAX_TASKS = 16 };

typedef struct {
    uint64_t outcomes, release, deadline, end;
    int is_pending;
} task_state;

static const dbp_task *tasks;
static task_state states[MAX_TASKS];
static size_t count;
static uint64_t now;
static int running, is_violated;

void dbp_describe(dbp_info *info) {
    info->max_tasks = MAX_TASKS;
    info->max_k = 63;
}

static uint32_t distance(size_t i) {
    uint32_t left = tasks[i].k, needed = tasks[i].m;
    for (uint64_t bits = states[i].outcomes; left > 0; bits >>= 1, left--)
        if ((bits & 1) && --needed == 0) break;
    return left;
}

static uint32_t priority(size_t i) {
#ifdef SATURATES
    if (distance(i) > 7) return 7;
#endif
#ifdef ERRORS_GO_LAST
    if (distance(i) == 0) return 64;
#endif
    return distance(i);
}

static void record(size_t i, int met) {
#ifdef CRASHES_ON_LONG_SEQUENCES
    if (tasks[i].k > 32) *(volatile int *)0 = 0;
#endif
#ifdef CRASHES_ON_SHORT_DEADLINES
    if (!met && tasks[i].deadline < tasks[i].period) *(volatile int *)0 = 0;
#endif
    states[i].outcomes = (states[i].outcomes * 2 + (uint64_t)met) % (1ull << tasks[i].k);
    states[i].is_pending = 0;
    if (running == (int)i) running = -1;
#ifdef SPARES_THE_LAST_TASK
    if (count > 3 && i == count - 1) return;
#endif
    if (distance(i) == 0) is_violated = 1;
}

static void begin(const dbp_set *set) {
    tasks = set->tasks, count = set->count, now = 0, running = -1, is_violated = 0;
    memset(states, 0, sizeof states);
    for (size_t i = 0; i < count; i++)
        for (const char *bit = tasks[i].initial; *bit; bit++)
            states[i].outcomes = states[i].outcomes * 2 + (*bit == '1');
}

static void choose(void) {
    for (size_t i = 0; i < count; i++) {
        if (!states[i].is_pending || now + tasks[i].wcet > states[i].deadline) continue;
        if (running < 0 || priority(i) < priority(running) ||
            (priority(i) == priority(running) && states[i].deadline < states[running].deadline))
            running = (int)i;
    }
    if (running >= 0) states[running].end = now + tasks[running].wcet;
}

static void step(uint64_t next, dbp_emit emit, void *context) {
    for (size_t i = 0; i < count; i++) {
        if (states[i].release == now) {
            states[i].is_pending = 1;
            states[i].deadline = now + tasks[i].deadline;
            states[i].release += tasks[i].period;
        }
        uint64_t timer = states[i].is_pending ? states[i].deadline : states[i].release;
        if (timer < next) next = timer;
    }
    if (running < 0) choose();
    if (running >= 0 && states[running].end < next) next = states[running].end;
    if (running >= 0 && emit) emit(context, now, next, (size_t)running);
    now = next;
    if (running >= 0 && states[running].end == now) record((size_t)running, 1);
    for (size_t i = 0; i < count; i++)
        if (states[i].is_pending && states[i].deadline == now) record(i, 0);
}

int dbp_trace(const dbp_set *set, uint64_t until, dbp_emit emit, void *context) {
    begin(set);
    while (now < until) step(until, emit, context);
    return DBP_DONE;
}

int dbp_verdict(const dbp_set *set, dbp_result *result) {
    uint64_t hyperperiod = 1, mark[MAX_TASKS], steps = 0;
    (void)result;
    begin(set);
#ifdef REJECTS_CROWDS
    if (count > 8) return DBP_VIOLATED;
#endif
    for (size_t i = 0; i < count; i++) {
        uint64_t a = hyperperiod, b = tasks[i].period;
        while (b) {
            uint64_t rest = a % b;
            a = b, b = rest;
        }
        hyperperiod *= tasks[i].period / a;
        mark[i] = states[i].outcomes;
    }
    for (uint64_t done = 1;; done++) {
        while (now < done * hyperperiod) {
            step(done * hyperperiod, NULL, NULL);
            if (is_violated) return DBP_VIOLATED;
            if (++steps > 2000000) return DBP_SKIP;
        }
        int repeats = 1;
        for (size_t i = 0; i < count; i++) repeats &= mark[i] == states[i].outcomes;
#ifdef GIVES_UP_AFTER
        repeats |= done >= GIVES_UP_AFTER;
#endif
        if (repeats) return DBP_SCHEDULABLE;
        if ((done & (done - 1)) == 0)
            for (size_t i = 0; i < count; i++) mark[i] = states[i].outcomes;
    }
}
