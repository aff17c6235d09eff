/* A branch forgets the requests to stop. If it has a new warm-up, which cannot lie before the
 * checkpoint, then of all that was measured only the levels' present values count. */
#include "host/checkpoint/restore_statistics.h"

#include "host/checkpoint/branch.h"
#include "host/setup/declare.h"

#include <math.h>
#include <stdlib.h>

static struct path take_name(struct cursor *cursor)
{
    char *text = cursor_take_text(cursor);
    struct path name = path_format("%s", text ? text : "");
    free(text);
    return name;
}

static void restart_level(struct level_cell *level, weft_time warmup)
{
    *level = (struct level_cell){.value = level->value, .writer = level->writer};
    moment_add(&level->moment, level->value, warmup);
}

static void restore_cell(const struct checkpoint *checkpoint, struct cursor *cursor,
                         struct collector *collector)
{
    struct context *context = collector->context;
    const struct declarations *declared = &context->model.statistics;
    struct path name = take_name(cursor);
    struct cell_fragment fragment = {0};
    size_t bytes = cursor_left(cursor);
    require_sound(checkpoint, &context->abort,
                  bytes <= sizeof fragment && cursor_take(cursor, &fragment, bytes));
    uint32_t index = declared_find(declared, name.text);
    fragment.key.statistic = (uint16_t)index;
    bool restarts = has_new_warmup(context, checkpoint);
    if ((checkpoint->branch && !*name.text) ||
        (restarts && (fragment.key.type == CELL_TALLY || fragment.key.type == CELL_BINS)))
        return;
    if (restarts && fragment.key.type == CELL_LEVEL)
        restart_level(&fragment.level, context->plan->warmup);
    if ((*name.text && index == declared->count) ||
        !statistics_merge(&collector->statistics, &fragment, bytes))
        refuse_resume(checkpoint, &context->abort,
                      "the model no longer has the statistic \"%s\", or not all of its entries",
                      name.text);
}

static void restore_head(const struct checkpoint *checkpoint, struct cursor *cursor,
                         struct model_series *series)
{
    struct series_head *head = &series->head;
    struct abort_context *abort = &series->context->abort;
    weft_time every = head->interval;
    require_sound(
        checkpoint, abort,
        cursor_take(cursor, head, sizeof *head) && head->interval >= every &&
            (!head->points || head->points - 1 <= (uint64_t)(WEFT_TIME_MAX / head->interval)));
    if (head->points > series->most_points)
        refuse_resume(checkpoint, abort, "the model now has too many results for its series");
}

static void restore_column(const struct checkpoint *checkpoint, struct cursor *cursor,
                           struct model_series *series)
{
    const struct declared_model *model = &series->context->model;
    struct path name = take_name(cursor);
    uint32_t level = declared_find(&model->statistics, name.text);
    uint32_t counter = declared_find(&model->counters, name.text);
    const struct series_column *column =
        level < model->statistics.count   ? series->by_statistic[level]
        : counter < model->counters.count ? series->by_counter[counter]
                                          : NULL;
    if (!column)
        return;
    size_t bytes = sizeof *column->values + series->head.points * sizeof(double);
    require_sound(checkpoint, &series->context->abort, cursor_take(cursor, column->values, bytes));
    if (has_new_warmup(series->context, checkpoint))
        column->values->min = column->values->max = (double)NAN;
}

void restore_statistics(const struct checkpoint *checkpoint, struct cursor *cursor, uint64_t type,
                        struct collector *collector)
{
    if (type == SECTION_CELL)
        restore_cell(checkpoint, cursor, collector);
    else if (type == SECTION_SERIES)
        restore_head(checkpoint, cursor, &collector->series);
    else if (type == SECTION_COLUMN)
        restore_column(checkpoint, cursor, &collector->series);
}
