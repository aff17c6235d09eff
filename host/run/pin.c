/* Binds threads with hwloc, or warns where there is none. */
#include "host/run/pin.h"

#include "config.h"

#ifdef HAVE_HWLOC

#include <hwloc.h>
#include <stdlib.h>

struct pins {
    hwloc_topology_t topology; /* only what this thread may use */
    hwloc_bitmap_t before;
};

struct pins *pins_open(const struct warnings *warnings)
{
    struct pins *pins = calloc(1, sizeof *pins);
    if (pins && hwloc_topology_init(&pins->topology) == 0 &&
        hwloc_topology_load(pins->topology) == 0) {
        pins->before = hwloc_bitmap_alloc();
        if (pins->before &&
            hwloc_get_cpubind(pins->topology, pins->before, HWLOC_CPUBIND_THREAD) == 0 &&
            hwloc_topology_restrict(pins->topology, pins->before, 0) == 0)
            return pins;
    }
    warning(warnings, "pin: hwloc cannot read this machine's cores, so workers are not pinned");
    pins_close(pins);
    return NULL;
}

void pin_thread(const struct pins *pins, unsigned worker)
{
    if (!pins)
        return;
    int depth = hwloc_get_type_or_below_depth(pins->topology, HWLOC_OBJ_CORE);
    unsigned cores = hwloc_get_nbobjs_by_depth(pins->topology, depth);
    hwloc_const_bitmap_t core =
        hwloc_get_obj_by_depth(pins->topology, depth, worker % cores)->cpuset;
    unsigned thread = worker / cores % (unsigned)hwloc_bitmap_weight(core);
    hwloc_obj_t unit =
        hwloc_get_obj_inside_cpuset_by_type(pins->topology, core, HWLOC_OBJ_PU, thread);
    hwloc_set_cpubind(pins->topology, unit ? unit->cpuset : core, HWLOC_CPUBIND_THREAD);
}

void pins_close(struct pins *pins)
{
    if (!pins)
        return;
    if (pins->before && !hwloc_bitmap_iszero(pins->before))
        hwloc_set_cpubind(pins->topology, pins->before, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(pins->before);
    if (pins->topology)
        hwloc_topology_destroy(pins->topology);
    free(pins);
}

#else

struct pins *pins_open(const struct warnings *warnings)
{
    warning(warnings, "pin: this Weft was built without hwloc, so workers are not pinned");
    return NULL;
}

void pin_thread(const struct pins *pins, unsigned worker)
{
    (void)pins, (void)worker;
}

void pins_close(struct pins *pins)
{
    (void)pins;
}

#endif
