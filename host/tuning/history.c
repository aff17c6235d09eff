/* Keeps a run's first plans and its latest. */
#include "host/tuning/history.h"

#include "base/clock.h"
#include "host/value/value.h"

#include <stdio.h>

enum { MOST_ENTRIES = 1000, FIRST_ENTRIES = 200 };

struct history_entry {
    weft_time time;
    struct milestone began;
    struct milestone ended; /* not yet set in the last entry */
    const struct plugin *sync;
    const struct plugin *gvt;
    uint32_t workers;
    uint32_t moved_lps;
    char reason[REASON_BYTES];
};

void history_add(struct history *history, struct pool *pool, const struct stage *stage,
                 const char *reason, struct milestone began)
{
    struct history_entry *entries = (void *)history->entries.data;
    size_t count = history->entries.used / sizeof *entries;
    if (count)
        entries[count - 1].ended = began;
    if (count == MOST_ENTRIES) {
        memmove(entries + FIRST_ENTRIES, entries + FIRST_ENTRIES + 1,
                (count - FIRST_ENTRIES - 1) * sizeof *entries);
        history->entries.used -= sizeof *entries;
        history->omitted++;
    }
    const struct spec *spec = &stage->spec;
    struct history_entry *entry = buffer_extend(pool, &history->entries, sizeof *entry);
    *entry = (struct history_entry){.time = spec->start,
                                    .began = began,
                                    .sync = spec->sync.plugin,
                                    .gvt = spec->gvt.plugin,
                                    .workers = spec->all_workers};
    for (weft_id lp = 0; stage->previous && lp < stage->graph.lps; lp++)
        entry->moved_lps += stage->graph.owner[lp] != stage->previous->graph.owner[lp];
    snprintf(entry->reason, sizeof entry->reason, "%s", reason);
}

void history_describe(const struct history *history, const struct plugin *model,
                      struct milestone end, weft_value *result)
{
    const struct history_entry *entries = (const void *)history->entries.data;
    size_t count = history->entries.used / sizeof *entries;
    for (size_t i = 0; i < count; i++) {
        const struct history_entry *entry = &entries[i];
        struct milestone ended = i + 1 < count ? entry->ended : end;
        double duration = (double)(ended.ns - entry->began.ns) / SECOND;
        double committed = (double)(ended.committed - entry->began.committed);
        weft_value *plan = value_object(value_array(result, "tuning"), NULL);
        value_real(plan, "time", in_units(model, entry->time));
        value_real(plan, "seconds", (double)entry->began.ns / SECOND);
        value_real(plan, "duration", duration);
        value_real(plan, "rate", duration > 0 ? committed / duration : 0);
        value_text(plan, "sync", entry->sync->descriptor.name);
        if (entry->gvt)
            value_text(plan, "gvt", entry->gvt->descriptor.name);
        else
            value_null(plan, "gvt");
        value_integer(plan, "workers", entry->workers);
        value_integer(plan, "moved_lps", entry->moved_lps);
        value_text(plan, "reason", entry->reason);
    }
    if (history->omitted)
        value_integer(result, "tuning_omitted", (int64_t)history->omitted);
}
