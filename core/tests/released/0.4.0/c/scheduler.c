/* A preemptive DBP scheduler that is told of events and keeps a sorted run queue. It is C and C++.
 *
 *     cc -shared -fPIC -O2 -I core/include -o libmine.so core/examples/c/run_queue.c
 *     dbp validate --library ./libmine.so --offsets --late-releases
 */
#include "dbp.h"

enum { MAX_TASKS = 64, MAX_K = 64 };

typedef struct control_block {
    uint64_t outcomes; /* Bit 0 is the newest. */
    uint64_t deadline;
    uint32_t distance;
    struct control_block *next;
} control_block;

static const dbp_task *tasks;
static control_block blocks[MAX_TASKS];
static control_block *queue; /* The most urgent job comes first. */

void dbp_describe(dbp_info *info) {
    static const dbp_rules rules = {DBP_TIE_EDF, 1, DBP_LATE_ABORT};
    info->name = "the C run queue";
    info->rules = &rules;
    info->rule_count = 1;
    info->max_tasks = MAX_TASKS;
    info->max_k = MAX_K;
}

static int comes_before(const control_block *a, const control_block *b) {
    if (a->distance != b->distance) return a->distance < b->distance;
    return a->deadline != b->deadline ? a->deadline < b->deadline : a < b;
}

static void release(control_block *job, const dbp_task *task, uint64_t now) {
    uint32_t age = 0;
    for (uint32_t met = 0; age < task->k; age++)
        if ((job->outcomes >> age & 1) && ++met == task->m) break;
    job->distance = task->k - age;
    job->deadline = now + task->deadline;
    control_block **place = &queue;
    while (*place && comes_before(*place, job)) place = &(*place)->next;
    job->next = *place;
    *place = job;
}

static void retire(control_block *job, int met) {
    control_block **place = &queue;
    while (*place != job) place = &(*place)->next;
    *place = job->next;
    job->outcomes = job->outcomes << 1 | (uint64_t)met;
}

int dbp_start(const dbp_set *set) {
    tasks = set->tasks;
    queue = NULL;
    for (size_t i = 0; i < set->count; i++) {
        blocks[i].outcomes = 0;
        for (const char *bit = tasks[i].initial; *bit; bit++)
            blocks[i].outcomes = blocks[i].outcomes << 1 | (*bit == '1');
    }
    return DBP_DONE;
}

int dbp_step(uint64_t time, int running, const dbp_event *events, size_t count, uint64_t *wake) {
    (void)running; /* With preemption, the head of the queue always runs. */
    (void)wake;
    for (const dbp_event *event = events; event < events + count; event++) {
        if (event->what == DBP_RELEASED) release(&blocks[event->task], &tasks[event->task], time);
        else retire(&blocks[event->task], event->what == DBP_FINISHED);
    }
    return queue ? (int)(queue - blocks) : DBP_IDLE;
}
