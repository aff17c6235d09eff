/* Estimates what speculation and cancelled timers hold, from counts that the workers keep. */
#include "host/results/diagnosis.h"

#include <stdio.h>

enum { MIB = 1 << 20, DEEP_CHAIN = 16 };

struct memory_use {
    double saved;
    double cancelled;
    weft_event deepest; /* of the events that the workers last sent */
};

static struct memory_use survey(const struct worker_set *workers)
{
    struct memory_use use = {0};
    for (uint32_t i = 0; i < workers->count; i++) {
        const struct executor *executor = &workers->items[i].executor;
        use.saved +=
            (double)saved_bytes(&workers->items[i]) + (double)executor->journal.effects.capacity;
        use.cancelled += (double)executor->blocks.cancelled_bytes;
        for (size_t at = 0; at < executor->call.sends.used;) {
            const weft_event *sent = (const void *)(executor->call.sends.data + at);
            at += weft_event_bytes(sent);
            use.deepest = sent->depth > use.deepest.depth ? *sent : use.deepest;
        }
    }
    return use;
}

WEFT_PRINTF(2, 3) static void append(struct error *error, const char *format, ...)
{
    size_t used = strlen(error->message);
    va_list args;
    va_start(args, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, args);
    va_end(args);
}

void explain_lack_of_memory(const struct engine *engine, struct error *error)
{
    const struct budget *budget = engine->workers->pool.budget;
    if (!atomic_load(&budget->exhausted) || strncmp(error->message, "out of memory", 13) != 0)
        return;
    const struct plugin *model = engine->spec->model.plugin;
    const struct plugin *sync = engine->spec->sync.plugin;
    struct memory_use use = survey(engine->workers);
    double limit = (double)budget->limit;
    bool saved = use.saved > limit / 2;
    char loop[400] = "";
    if (use.deepest.depth >= DEEP_CHAIN)
        snprintf(loop, sizeof loop,
                 "%s may have a zero-delay loop: at time %.15g %s, LP %u is %u events into a chain "
                 "that takes no time. If that is intended, ",
                 model->descriptor.name, in_units(model, use.deepest.time), model->model.unit,
                 use.deepest.sender, use.deepest.depth);
    if (saved) {
        *error = (struct error){0};
        run_failed(
            error,
            "out of memory: %sthe states that %s saved for undoing filled memory_limit "
            "(%.1f MiB), since none can be freed until the GVT has passed its tick. Set sync "
            "to a protocol that saves none, such as \"sequential\" or \"cmb\", or raise "
            "memory_limit",
            loop, sync->descriptor.name, limit / MIB);
    } else if (*loop) {
        *error = (struct error){0};
        run_failed(error, "out of memory: %sraise memory_limit (%.1f MiB)", loop, limit / MIB);
    } else if (use.saved > limit / 8) {
        append(error,
               ". The states that %s saved for undoing take part of that; \"sequential\" and "
               "the conservative protocols save none",
               sync->descriptor.name);
    } else if (!sync->sync.discard && use.cancelled > limit / 2) {
        append(error,
               ". Cancelled timers may be the cause: %s keeps them until they are due, and the "
               "built-in protocols do not",
               sync->descriptor.name);
    }
}
