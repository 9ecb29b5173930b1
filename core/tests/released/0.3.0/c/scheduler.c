/* A DBP scheduler without preemption, as a library for dbp validate. It is C and C++.
 *
 *     cc -shared -fPIC -O2 -I core/include -o libmine.so core/examples/c/scheduler.c
 *     dbp validate --library ./libmine.so
 */
#include <string.h>

#include "dbp.h"

enum { MAX_TASKS = 32, MAX_K = 64 };

/* All that decides the future. Its times count from now, so equal states are equal bytes. */
typedef struct {
    char sequence[MAX_TASKS][MAX_K + 1];
    uint64_t to_release[MAX_TASKS];
    uint64_t work[MAX_TASKS]; /* what is left of each pending job; 0 for none */
    uint64_t holder, busy;    /* who holds the processor, and for how long; 0 and 0 for nobody */
    uint64_t holder_is_late;  /* whether that job has missed, and overruns */
} snapshot;

typedef struct {
    const dbp_set *set;
    uint64_t now;
    snapshot state;
    dbp_result violation; /* the first, if its time is given */
} schedule;

void dbp_describe(dbp_info *info) {
    static const dbp_rules rules[] = {{DBP_TIE_EDF, 0, DBP_LATE_SKIP},
                                      {DBP_TIE_EDF, 0, DBP_LATE_OVERRUN}};
    info->name = "the C example";
    info->rules = rules;
    info->rule_count = 2;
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

static void begin(schedule *s, const dbp_set *set, const uint64_t *offsets) {
    memset(s, 0, sizeof *s);
    s->set = set;
    s->violation.time = DBP_NOT_GIVEN;
    for (size_t i = 0; i < set->count; i++) {
        strcpy(s->state.sequence[i], set->tasks[i].initial);
        s->state.to_release[i] = offsets[i];
    }
}

static uint64_t min(uint64_t a, uint64_t b) { return a < b ? a : b; }

/* For a task with a pending job. */
static uint64_t to_deadline(const schedule *s, size_t i) {
    return s->state.to_release[i] + s->set->tasks[i].deadline - s->set->tasks[i].period;
}

static void record(schedule *s, size_t i, char bit) {
    const dbp_task *task = &s->set->tasks[i];
    char *sequence = s->state.sequence[i];
    memmove(sequence, sequence + 1, task->k - 1);
    sequence[task->k - 1] = bit;
    if (s->violation.time == DBP_NOT_GIVEN && dbp_distance(task->m, task->k, sequence) == 0) {
        s->violation.time = s->now;
        s->violation.task = i;
        strcpy(s->violation.sequence, sequence);
    }
}

static void release_and_choose(schedule *s) {
    snapshot *st = &s->state;
    dbp_job ready[MAX_TASKS];
    size_t count = 0;
    for (size_t i = 0; i < s->set->count; i++) {
        const dbp_task *task = &s->set->tasks[i];
        if (st->to_release[i] == 0) {
            st->to_release[i] = task->period;
            st->work[i] = task->wcet;
        }
        if (st->work[i] == 0) continue;
        uint64_t deadline = s->now + to_deadline(s, i);
        dbp_job job = {i, deadline - task->deadline, deadline, st->work[i], st->sequence[i]};
        if (s->set->rules.late_jobs != DBP_LATE_SKIP || s->now + job.remaining <= deadline)
            ready[count++] = job;
    }
    if (st->busy == 0 && count > 0) {
        st->holder = (uint64_t)dbp_pick(s->set, s->now, ready, count);
        st->busy = st->work[st->holder];
    }
}

/* Goes on to the next event, or to `end` if that is sooner, and records the outcomes there. */
static void step(schedule *s, uint64_t end, dbp_emit emit, void *context) {
    snapshot *st = &s->state;
    release_and_choose(s);
    uint64_t passed = st->busy ? min(st->busy, end - s->now) : end - s->now;
    for (size_t i = 0; i < s->set->count; i++)
        passed = min(passed, st->work[i] ? to_deadline(s, i) : st->to_release[i]);
    if (st->busy && emit) emit(context, s->now, s->now + passed, st->holder);
    s->now += passed;

    for (size_t i = 0; i < s->set->count; i++) {
        int runs = st->busy && st->holder == i && !st->holder_is_late;
        st->to_release[i] -= passed;
        if (runs) st->work[i] -= passed;
        if (runs && st->work[i] == 0) {
            record(s, i, '1');
        } else if (st->work[i] && to_deadline(s, i) == 0) {
            record(s, i, '0');
            st->work[i] = 0;
            if (runs) st->holder_is_late = 1;
        }
    }
    if (st->busy) st->busy -= passed;
    if (st->busy == 0) st->holder = st->holder_is_late = 0;
}

/* Without offsets, define dbp_trace and dbp_verdict instead of this and the next. */
int dbp_trace_with_offsets(const dbp_set *set, const uint64_t *offsets, uint64_t until,
                           dbp_emit emit, void *context) {
    schedule s;
    begin(&s, set, offsets);
    while (s.now < until) step(&s, until, emit, context);
    return DBP_DONE;
}

static uint64_t gcd(uint64_t a, uint64_t b) { return b ? gcd(b, a % b) : a; }

/* Brent's algorithm: compares each state with the one at the last power of two. */
int dbp_verdict_with_offsets(const dbp_set *set, const uint64_t *offsets, dbp_result *result) {
    uint64_t hyperperiod = 1;
    schedule s, mark;
    for (size_t i = 0; i < set->count; i++)
        hyperperiod *= set->tasks[i].period / gcd(hyperperiod, set->tasks[i].period);
    begin(&s, set, offsets);
    mark = s;
    for (uint64_t done = 1;; done++) {
        while (s.now < done * hyperperiod) {
            step(&s, done * hyperperiod, NULL, NULL);
            if (s.violation.time == DBP_NOT_GIVEN) continue;
            result->time = s.violation.time;
            result->task = s.violation.task;
            strcpy(result->sequence, s.violation.sequence);
            return DBP_VIOLATED;
        }
        if (memcmp(&s.state, &mark.state, sizeof s.state) == 0) {
            result->period = s.now - mark.now; /* The transient is left out, as it may be. */
            return DBP_SCHEDULABLE;
        }
        if ((done & (done - 1)) == 0) mark = s;
    }
}
