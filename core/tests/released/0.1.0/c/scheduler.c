/* A DBP scheduler under the paper's rules, as a library for dbp validate. It is C and C++.
 *
 *     cc -shared -fPIC -O2 -I core/include -o libmine.so core/examples/c/scheduler.c
 *     dbp validate --library ./libmine.so
 */
#include <string.h>

#include "dbp.h"

enum { MAX_TASKS = 32, MAX_K = 64 };

typedef struct {
    uint64_t now, release[MAX_TASKS];
    char sequence[MAX_TASKS][MAX_K + 1];
    dbp_result violation; /* the first, if its time is given */
} schedule;

void dbp_describe(dbp_info *info) {
    info->name = "the C example";
    info->max_tasks = MAX_TASKS;
    info->max_k = MAX_K;
}

int dbp_distance(uint32_t m, uint32_t k, const char *sequence) {
    for (; k > 0; k--)
        if (sequence[k - 1] == '1' && --m == 0) break;
    return (int)k;
}

/* `ready` comes in the order of the tasks, so a full tie goes to the lowest. */
int dbp_pick(const dbp_set *set, uint64_t time, const dbp_job *ready, size_t count) {
    const dbp_job *best = NULL;
    int least = 0;
    (void)time;
    for (const dbp_job *job = ready; job < ready + count; job++) {
        const dbp_task *task = &set->tasks[job->task];
        int distance = dbp_distance(task->m, task->k, job->sequence);
        if (!best || distance < least || (distance == least && job->deadline < best->deadline))
            best = job, least = distance;
    }
    return (int)best->task;
}

static void begin(schedule *s, const dbp_set *set) {
    memset(s, 0, sizeof *s);
    s->violation.time = DBP_NOT_GIVEN;
    for (size_t i = 0; i < set->count; i++) strcpy(s->sequence[i], set->tasks[i].initial);
}

static void record(schedule *s, const dbp_set *set, size_t i, char bit, uint64_t time) {
    const dbp_task *task = &set->tasks[i];
    dbp_result *first = &s->violation;
    memmove(s->sequence[i], s->sequence[i] + 1, task->k - 1);
    s->sequence[i][task->k - 1] = bit;
    s->release[i] += task->period;
    if (dbp_distance(task->m, task->k, s->sequence[i]) > 0) return;
    if (time < first->time || (time == first->time && i < first->task)) {
        first->time = time, first->task = i;
        strcpy(first->sequence, s->sequence[i]);
    }
}

/* Settles every job that is released before `end`. Without `emit`, it stops at a violation. */
static void run(schedule *s, const dbp_set *set, uint64_t end, dbp_emit emit, void *context) {
    for (;;) {
        dbp_job ready[MAX_TASKS];
        size_t count = 0;
        uint64_t next = end;
        for (size_t i = 0; i < set->count; i++) {
            const dbp_task *task = &set->tasks[i];
            while (s->release[i] < end && s->release[i] + task->deadline <= s->now)
                record(s, set, i, '0', s->release[i] + task->deadline);
            uint64_t release = s->release[i], deadline = release + task->deadline;
            dbp_job job = {i, release, deadline, task->wcet, s->sequence[i]};
            if (release <= s->now && s->now + task->wcet <= deadline) ready[count++] = job;
            uint64_t event = release > s->now ? release : deadline;
            if (event < next) next = event;
        }
        if (s->now >= end || (!emit && s->now >= s->violation.time)) return;
        if (count == 0) {
            s->now = next;
            continue;
        }
        size_t chosen = (size_t)dbp_pick(set, s->now, ready, count);
        uint64_t start = s->now;
        s->now += set->tasks[chosen].wcet;
        if (emit) emit(context, start, s->now, chosen);
        record(s, set, chosen, '1', s->now);
    }
}

int dbp_trace(const dbp_set *set, uint64_t until, dbp_emit emit, void *context) {
    schedule s;
    begin(&s, set);
    run(&s, set, until, emit, context);
    return DBP_DONE;
}

static uint64_t gcd(uint64_t a, uint64_t b) { return b ? gcd(b, a % b) : a; }

/* Brent's algorithm: compares each state with the one at the last power of two. */
int dbp_verdict(const dbp_set *set, dbp_result *result) {
    uint64_t hyperperiod = 1;
    schedule s, mark;
    for (size_t i = 0; i < set->count; i++)
        hyperperiod *= set->tasks[i].period / gcd(hyperperiod, set->tasks[i].period);
    begin(&s, set);
    mark = s;
    for (uint64_t done = 1;; done++) {
        run(&s, set, done * hyperperiod, NULL, NULL);
        if (s.violation.time != DBP_NOT_GIVEN) {
            result->time = s.violation.time, result->task = s.violation.task;
            strcpy(result->sequence, s.violation.sequence);
            return DBP_VIOLATED;
        }
        if (memcmp(s.sequence, mark.sequence, sizeof s.sequence) == 0) {
            result->period = s.now - mark.now; /* The transient is left out, as it may be. */
            return DBP_SCHEDULABLE;
        }
        if ((done & (done - 1)) == 0) mark = s;
    }
}
