/* One plan for the workers, in a form that can be sent to other processes, and the stage that is
 * made from it. */
#ifndef HOST_TUNING_CHOICE_H
#define HOST_TUNING_CHOICE_H

#include "host/setup/setup.h"

enum { PLUGIN_NAME_BYTES = 72, REASON_BYTES = 120 };

struct choice {
    char sync[PLUGIN_NAME_BYTES];
    char gvt[PLUGIN_NAME_BYTES]; /* empty for the configured one */
    uint32_t workers;            /* in each process */
    bool balanced;
    bool has_fallback;
    char reason[REASON_BYTES];
};

/* What makes stages. */
struct stage_maker {
    struct context *context;
    struct spec common; /* all that no plan changes */
    void *policy;       /* its instance, if there is one */
    float *costs;       /* by LP; whole in the first process, once they are shared */
    bool has_costs;
    /* The partition plugin's last placement on several workers, since it may be slow to make. */
    struct {
        uint16_t *owner;
        uint32_t workers;
        bool tied; /* made for zero-delay groups */
    } partition;
};

/* The choice of a run that has no policy. */
struct choice default_choice(const struct plan *plan);

/* Every process calls these together. The first sends each LP's cost to the first process. The
 * second fills in a stage that has its `pool`, `previous` and `spec.start`. It is false, in every
 * process, if one of them has an error. */
void share_costs(struct stage_maker *maker, const struct stage *present);
bool make_stage(struct stage_maker *maker, const struct choice *choice, struct stage *stage);

#endif
