/* The C interface of dbp-harness, version 3. Libraries written for earlier versions work unchanged.
 *
 * Define one or more of dbp_distance, dbp_pick, dbp_trace and dbp_verdict in a shared library, or
 * else dbp_start and dbp_step:
 *
 *     cc -shared -fPIC -o libmine.so mine.c
 *     dbp validate --library ./libmine.so
 *
 * The library is loaded in a child process, so a crash is reported as a finding. It may print.
 * Pointers that it is given hold only until the call returns. Tasks are numbered from 0. A sequence
 * is a string of k characters, oldest job first, with '1' for a met deadline.
 */
#ifndef DBP_H
#define DBP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef _WIN32
#define DBP_EXPORT __declspec(dllexport)
#else
#define DBP_EXPORT __attribute__((visibility("default")))
#endif

/* Any function may return DBP_SKIP to leave a request unanswered. */
enum { DBP_SKIP = -1000, DBP_DONE = 0, DBP_SCHEDULABLE = 1, DBP_VIOLATED = 2 };

/* With DBP_TIE_ANY, any job of the least distance is a right choice. */
enum { DBP_TIE_EDF, DBP_TIE_RM, DBP_TIE_FIFO, DBP_TIE_INDEX, DBP_TIE_ANY };
/* DBP_LATE_OVERRUN is `late_jobs: abort` with `overrun: true`, and needs `preemptive` to be 0. */
enum { DBP_LATE_SKIP, DBP_LATE_ABORT, DBP_LATE_OVERRUN };

#define DBP_NOT_GIVEN UINT64_MAX

/* All zeros are the paper's rules. */
typedef struct {
    int32_t tie_break, preemptive, late_jobs;
} dbp_rules;

typedef struct {
    uint64_t period, wcet, deadline;
    uint32_t m, k;
    const char *initial;
} dbp_task;

typedef struct {
    dbp_rules rules;
    const dbp_task *tasks;
    size_t count;
} dbp_set;

typedef struct {
    uint64_t task, release, deadline, remaining;
    const char *sequence;
} dbp_job;

/* Comes filled with DBP_NOT_GIVEN and an empty sequence. What you set is compared. */
typedef struct {
    uint64_t transient, period; /* if schedulable */
    uint64_t time, task;        /* if violated */
    char sequence[1001];        /* if violated */
} dbp_result;

/* Comes filled with the defaults: the paper's rules, and times up to 2^53 - 1. */
typedef struct {
    const char *name;
    const dbp_rules *rules; /* static storage, as for the name */
    size_t rule_count;
    uint64_t max_k, max_tasks, max_time;
} dbp_info;

/* Reports that `task` holds the processor in [start, end). */
typedef void (*dbp_emit)(void *context, uint64_t start, uint64_t end, uint64_t task);

/* Optional: declares a name, rules and limits. */
DBP_EXPORT void dbp_describe(dbp_info *info);

/* Optional: declares a second key for the ties that the `tie_break` of these declared rules leaves.
 * Returns DBP_TIE_EDF, DBP_TIE_RM or DBP_TIE_FIFO, or DBP_TIE_INDEX for none. */
DBP_EXPORT int dbp_then_by(const dbp_rules *rules);

/* Returns how many misses bring the sequence to fewer than m ones; 0 if it has fewer already. */
DBP_EXPORT int dbp_distance(uint32_t m, uint32_t k, const char *sequence);

/* Returns the task whose job runs. `ready` holds the `count` >= 1 allowed jobs, by task. */
DBP_EXPORT int dbp_pick(const dbp_set *set, uint64_t time, const dbp_job *ready, size_t count);

/* Emits the schedule up to `until`, past any violation, and returns DBP_DONE. */
DBP_EXPORT int dbp_trace(const dbp_set *set, uint64_t until, dbp_emit emit, void *context);

/* Returns DBP_SCHEDULABLE or DBP_VIOLATED. */
DBP_EXPORT int dbp_verdict(const dbp_set *set, dbp_result *result);

/* Optional: the last two for sets in which task i releases its first job at offsets[i]. Defining
 * one declares offsets, and then each of the two ops that you offer needs its own. They also get
 * the sets without offsets if you leave out the plain function. */
DBP_EXPORT int dbp_trace_with_offsets(const dbp_set *set, const uint64_t *offsets, uint64_t until,
                                      dbp_emit emit, void *context);
DBP_EXPORT int dbp_verdict_with_offsets(const dbp_set *set, const uint64_t *offsets,
                                        dbp_result *result);

enum { DBP_IDLE = -1 };
enum { DBP_FINISHED, DBP_MISSED, DBP_RELEASED };

typedef struct {
    uint32_t task, what;
} dbp_event;

/* For a scheduler that keeps its own queue and sequences: forgets the run before, begins one of
 * `set`, and returns DBP_DONE. Unlike other arguments, `set` holds until the next start. */
DBP_EXPORT int dbp_start(const dbp_set *set);

/* Takes in the events of one instant, which come in the order finished, missed, released. `running`
 * is the task that still holds the processor after them, or DBP_IDLE. Returns the task that runs
 * from now on, or DBP_IDLE. To be called again at a later time in any case, put that in `*wake`. */
DBP_EXPORT int dbp_step(uint64_t time, int running, const dbp_event *events, size_t count,
                        uint64_t *wake);

#ifdef __cplusplus
}
#endif

#endif
