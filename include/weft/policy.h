/* The policy plugin API. A policy watches a run and chooses its plan: the protocol, the GVT
 * plugin, the number of workers, and the placement of the logical processes (LPs).
 *
 * To change the plan, the kernel brings the run to rest, ends the sync and GVT plugins' instances,
 * moves LPs and pending events in memory, and makes new instances. That takes time in proportion
 * to the LPs and pending events. No plan changes the run's answer.
 *
 * `setup` runs in every process. All other calls come in the first process alone, on the thread
 * that called weft_run, and their arguments are valid only during the call. */
#ifndef WEFT_POLICY_H
#define WEFT_POLICY_H

#include <weft/partition.h>

typedef struct weft_plan {
    /* Plugins' names. `gvt` is NULL for the configured one, and unused by a protocol that needs
     * none. */
    const char *sync;
    const char *gvt;
    uint32_t workers;   /* in each process */
    bool balanced;      /* the policy's `place` places the LPs, and not the partition plugin */
    const char *reason; /* a few words for the user, shown in the result's `tuning` */
    bool has_fallback;  /* the policy has an answer to `states_overflow` under this plan */
} weft_plan;

/* What a worker has done under the present plan. */
typedef struct weft_activity {
    uint64_t executed; /* events, the undone ones too */
    uint64_t undone;
    int64_t idle_ns;
} weft_activity;

typedef struct weft_tuning weft_tuning;

typedef struct weft_tuning_api {
    uint32_t size;
    const weft_plugin *(*offers)(weft_tuning *tuning, const char *sync, uint32_t workers);
    const weft_activity *(*activity)(weft_tuning *tuning, uint32_t worker);
    int64_t (*cpu_wait)(weft_tuning *tuning);
    void (*measure_costs)(weft_tuning *tuning, bool on);
} weft_tuning_api;

/* A run, as its policy sees it. Times in nanoseconds are by the wall clock, or by the virtual
 * clock under the seeded scheduler. */
struct weft_tuning {
    const weft_tuning_api *api;
    const weft_graph *graph; /* its `owner` is NULL */
    uint32_t processes;
    uint32_t most_workers; /* in each process */
    bool may_balance;
    int64_t grain_ns; /* a rate that is measured for less than this is mostly noise */
    weft_time end;    /* the end time, or WEFT_NEVER */

    /* These are up to date in `review`. */
    weft_time gvt;
    uint64_t plans;    /* how many the run has had; it rises also when one was refused */
    int64_t run_ns;    /* since the first event */
    int64_t plan_ns;   /* since this plan's first event, without rests */
    int64_t replan_ns; /* what the last change of plan took; at first, what the start took */
    bool has_room;     /* memory_limit allows for the copies that a change of plan makes */
    /* Saved states are about to fill the memory, and the plan `has_fallback`. The run rests, and
     * may fail unless it gets a protocol that needs no GVT plugin. */
    bool states_overflow;
};

#define WEFT_REPLAN ((int64_t)-1)

typedef struct weft_policy {
    /* Reads the options, and returns the `self` of all other calls. See "Set-up" in plugin.h.
     * setup->workers is the most that any plan can have. */
    void *(*setup)(weft_setup *setup);

    /* Chooses the first plan, by changing the default one in `plan`. If that plan is refused,
     * weft_offers says so from then on, and `start` is called again. */
    void (*start)(void *self, weft_tuning *tuning, weft_plan *plan);

    /* Looks at the run, which goes on meanwhile, so it must be quick. `plan` holds the present
     * plan. Either change it and return WEFT_REPLAN, or return the nanoseconds until the next
     * review. The first review of a plan comes after its first step.
     *
     * What the user has set stays set, whatever `plan` says. If the new plan is refused, or memory
     * has no room for the change, the run goes on with the old one. */
    int64_t (*review)(void *self, weft_tuning *tuning, weft_plan *plan);

    /* Optional. Places the LPs for a `balanced` plan, as a partition plugin's `assign` does.
     * `preferred` is the partition plugin's placement, and `weight` holds the LPs' costs in
     * nanoseconds as last measured, or is NULL. An LP cannot leave its process: one that is sent
     * elsewhere goes to the nearest worker at home. Set-up memory lasts as long as the plan. */
    void (*place)(void *self, weft_setup *setup, const weft_placement *placement);
} weft_policy;

#define WEFT_POLICY(table) WEFT_TABLE(WEFT_KIND_POLICY, table)

/* The protocol's descriptor, if it may run on so many workers in each process. NULL if it is not
 * installed, has refused the model, or goes against what the user has set. */
static inline const weft_plugin *weft_offers(weft_tuning *tuning, const char *sync,
                                             uint32_t workers)
{
    return tuning->api->offers(tuning, sync, workers);
}

/* `worker` is below processes * plan->workers. Figures from other processes are a few
 * milliseconds old. The result is valid until the next call. */
static inline const weft_activity *weft_activity_of(weft_tuning *tuning, uint32_t worker)
{
    return tuning->api->activity(tuning, worker);
}

/* The nanoseconds for which the first process's threads have been ready to run under this plan
 * but had no CPU, added up. It is 0 where the system does not tell, and takes some microseconds
 * for each thread. */
static inline int64_t weft_cpu_wait(weft_tuning *tuning)
{
    return tuning->api->cpu_wait(tuning);
}

/* Starts timing every event afresh, or stops. That adds a reading of the clock to each event.
 * A checkpoint or a change of plan stops it too, and the costs are kept until it is started again.
 */
static inline void weft_measure_costs(weft_tuning *tuning, bool on)
{
    tuning->api->measure_costs(tuning, on);
}

#endif
