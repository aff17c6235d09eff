/* A plan is all that a run needs from its settings: loaded plugins and validated values. */
#ifndef HOST_CONFIG_PLAN_H
#define HOST_CONFIG_PLAN_H

#include "host/config/loader.h"
#include "host/config/settings.h"
#include "kernel/spec.h"

/* The protocol of a run that names none. It needs no lookahead. */
extern const char default_sync[];

/* The seeded scheduler's settings; see host/scheduler. */
struct schedule_plan {
    bool enabled;
    uint64_t seed;
    /* Each is negative where the seed is to choose. */
    int64_t delay;
    int64_t control_delay;
    int64_t stall;
    int64_t batch;
    int64_t skew;
};

/* What a policy may choose. */
struct freedom {
    bool sync;
    bool gvt;
    bool workers;
    bool placement;
};

enum { MOST_ALTERNATIVES = 32, PLAN_PLUGINS_END = WEFT_KIND_POLICY + 1 + MOST_ALTERNATIVES };

struct plan {
    const struct settings *settings;
    struct plugin *model, *sync, *partition, *transport;
    struct plugin *gvt; /* NULL if the protocol needs none */
    /* NULL if the plan never changes. Under sync = "auto", `sync` and `gvt` are the defaults, and
     * `workers` is the most. */
    struct plugin *policy;
    struct freedom freedom;
    struct alternatives *alternatives; /* the other plugins that the policy has asked for */
    uint32_t workers;                  /* in each process */
    uint32_t max_threads;
    uint32_t cpus;      /* that this process may use */
    uint32_t launched;  /* processes that the transport must find */
    weft_time end_time; /* WEFT_NEVER for none */
    uint64_t seed;
    int64_t memory_limit;
    bool pin;
    bool discard_output; /* the digest covers it, but no file is touched */
    bool discard_trace;
    const char *trace_path;      /* NULL for none */
    const char *checkpoint_path; /* NULL for none */
    weft_time checkpoint_every;  /* WEFT_NEVER for none */
    weft_time warmup;
    weft_time sample_every;                    /* WEFT_NEVER for none */
    const char *series_path, *statistics_path; /* NULL for none */
    struct schedule_plan schedule;
    struct plugin *top; /* no plugin: only the options and settings of the top-level keys */
};

/* Fills in a plan, which needs plan_free even after an error. */
bool plan_make(struct plan *plan, const struct settings *settings, struct error *error);
/* Warns of settings that are legal, but may not be what their writer meant. */
void plan_warn(const struct plan *plan, const struct warnings *warnings);
/* After an error under a launcher: a plan of the transport alone, through which the other
 * processes can be told. False if there can be none. */
bool plan_refusal(struct plan *plan, const struct settings *settings);
void plan_free(struct plan *plan);

/* The plugin of a weft_kind, or NULL. The alternatives follow the kinds, up to PLAN_PLUGINS_END. */
struct plugin *plan_plugin(const struct plan *plan, uint32_t kind);

/* The sync or GVT plugin with this name, with its options. It is loaded the first time that it is
 * asked for. NULL after an error. */
const struct plugin *plan_algorithm(const struct plan *plan, uint32_t kind, const char *name,
                                    struct error *error);

/* Whether a top-level key is hidden by a chosen plugin's group of the same name. That is allowed
 * for keys that are newer than such a plugin may be. */
bool plan_hides(const struct plan *plan, const char *key);

/* Such as "phold.lps". */
void full_key(char key[static MAX_KEY], const struct plugin *plugin, uint32_t option);

#endif
