/* What an event does outside its LP's record is listed as effects. An event that
 * runs for good has them applied as it returns. A speculative one leaves them in
 * the worker's journal as a trail, to be committed or undone. */
#ifndef KERNEL_LP_JOURNAL_H
#define KERNEL_LP_JOURNAL_H

#include "kernel/lp/executor.h"

enum effect_type {
    /* On commit: */
    EFFECT_COUNT,   /* counter `index` rises by `value` */
    EFFECT_SAMPLE,  /* histogram `index` takes `value` */
    EFFECT_RECORD,  /* statistic `index` takes `real`, in the entry that the bytes give */
    EFFECT_OUTPUT,  /* the bytes go to stream `index` */
    EFFECT_RETIRED, /* `index` bytes at `address` are freed */
    /* On undo: */
    EFFECT_SAVED,     /* the bytes go back to `address` */
    EFFECT_ALLOCATED, /* `index` bytes at `address` are freed */
    /* On neither: */
    EFFECT_CANCELLED /* the timer `value` was cancelled */
};

struct effect {
    uint32_t type;
    uint32_t size; /* of the bytes that follow */
    uint32_t back; /* how far before it the previous effect starts */
    uint32_t index;
    union {
        int64_t value;
        double real;
        void *address;
    };
};

/* Adds an effect to the running event, with room for `size` bytes after it. */
static inline struct effect *effect_add(struct executor *executor, enum effect_type type,
                                        uint32_t index, size_t size)
{
    size_t at = executor->journal.effects.used;
    struct effect *effect = buffer_extend(&executor->pool, &executor->journal.effects,
                                          sizeof *effect + round_up(size, 8));
    *effect = (struct effect){.type = type,
                              .size = (uint32_t)size,
                              .back = at ? (uint32_t)(at - executor->journal.last_effect) : 0,
                              .index = index};
    executor->journal.last_effect = at;
    return effect;
}

/* Call this before changing memory that outlasts the event. */
static inline void effect_save(struct executor *executor, void *address, size_t size)
{
    if (!executor->call.speculative)
        return;
    struct effect *effect = effect_add(executor, EFFECT_SAVED, 0, size);
    effect->address = address;
    memcpy(effect + 1, address, size);
}

/* Memory that is freed if the event is undone, and memory that is freed if it commits. */
void *effect_alloc(struct executor *executor, size_t size);
void effect_retire(struct executor *executor, void *memory, size_t size);

/* One of these two ends an event that has effects. */
void effects_apply(struct executor *executor, const weft_event *event);
weft_trail *journal_add(struct executor *executor, const weft_event *event);

void journal_undo(struct executor *executor, weft_trail *trail);
/* Applies the trails before `floor`. */
void journal_commit(struct executor *executor, weft_time floor);

struct timer_name {
    uint64_t lp;
    weft_timer timer;
};

/* Appends the name of each timer whose cancelling may yet be undone. */
void journal_list_cancels(struct executor *executor, struct buffer *names);

#endif
