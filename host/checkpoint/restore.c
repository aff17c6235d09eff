/* Compares settings, inputs and outputs with the saved ones, and restores streams and totals. */
#include "host/checkpoint/restore.h"

#include "host/checkpoint/branch.h"
#include "host/checkpoint/locate.h"
#include "host/checkpoint/restore_statistics.h"
#include "host/checkpoint/saved_settings.h"
#include "host/setup/declare.h"

#include <stdlib.h>

/* ---- Settings ---- */

static void compare_settings(struct context *context, const struct checkpoint *checkpoint)
{
    struct saved_settings settings;
    struct error *error = &context->abort.error;
    saved_settings_list(&settings, context->plan, error);
    for (size_t i = 0; i < settings.count; i++) {
        const struct saved_setting *item = &settings.items[i];
        const char *saved = checkpoint_setting(checkpoint, item->key);
        /* An option that the model has gained since may stay at its default. */
        if (!item->binding || !(saved ? strcmp(saved, item->text) != 0 : item->given))
            continue;
        const char *objection =
            checkpoint->branch ? branch_objection(context, checkpoint, item->key)
            : strcmp(item->key, "sample_every") == 0 ? ""
                                                     : "; --branch starts a run that differs";
        if (objection)
            bad_input(error, "cannot resume %s: %s has changed, from %s to %s%s", checkpoint->path,
                      item->key, saved ? saved : "no value", item->text, objection);
    }
    saved_settings_free(&settings);
    if (error->status != WEFT_OK)
        abort_now(&context->abort);
}

void restore_settings(struct context *context, const struct checkpoint *checkpoint,
                      uint64_t model_hash)
{
    const struct saved_run *run = &checkpoint->run;
    const struct plugin *plugin = context->plan->model;
    const weft_model *model = &plugin->model;
    const char *name = plugin->descriptor.name;
    struct abort_context *abort = &context->abort;
    if (strcmp(name, checkpoint->model) != 0)
        refuse_resume(checkpoint, abort, "it is a run of the model %s, not %s", checkpoint->model,
                      name);
    if (run->state_version > model->state_version ||
        (run->state_version < model->state_version && !model->migrate))
        refuse_resume(checkpoint, abort,
                      "it has state version %u of %s, and the plugin has state version %u and "
                      "cannot migrate from that",
                      run->state_version, name, model->state_version);
    if (run->ticks_per_unit != model->ticks_per_unit)
        refuse_resume(checkpoint, abort, "%s has changed the length of its ticks", name);
    if (!checkpoint->branch)
        compare_settings(context, checkpoint);
    context->setup_seed = checkpoint->shape.setup_seed;
    if (context->plan->end_time < run->time)
        refuse_resume(checkpoint, abort,
                      "it was saved at time %.15g, which is after end_time, %.15g",
                      in_units(plugin, run->time), in_units(plugin, context->plan->end_time));
    if (checkpoint->model_hash && checkpoint->model_hash != model_hash &&
        run->state_version == model->state_version && context->ranks.rank == 0)
        warning(context->warnings,
                "the model's file %s has changed since the checkpoint was saved, and its "
                "state_version has not; the results are right only if its state and events mean "
                "what they did",
                plugin->path);
}

/* ---- Files and totals ---- */

static void compare_inputs(struct context *context, const struct checkpoint *checkpoint)
{
    struct abort_context *abort = &context->abort;
    const struct input_file *inputs = (const void *)context->inputs.data;
    size_t count = context->inputs.used / sizeof *inputs;
    size_t seen = 0;
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *saved = &checkpoint->items[i];
        if (saved->type != SECTION_INPUT)
            continue;
        if (seen == count)
            refuse_resume(checkpoint, abort, "the input file %s is no longer read", saved->name);
        if (inputs[seen].hash != saved->input_hash)
            refuse_resume(checkpoint, abort, "the input file %s has changed", inputs[seen].path);
        seen++;
    }
    if (seen < count)
        refuse_resume(checkpoint, abort, "the saved run did not read the input file %s",
                      inputs[seen].path);
}

static bool is_hosts_stream(const struct checkpoint *checkpoint, const struct saved_item *stream)
{
    return checkpoint_setting(checkpoint, stream->name) != NULL;
}

/* The host's own streams may be started or dropped, since the answer does not cover them. */
static void restore_streams(struct context *context, const struct checkpoint *checkpoint,
                            struct files *files)
{
    const struct declarations *declared = &context->model.streams;
    for (size_t i = 0; i < checkpoint->item_count; i++) {
        const struct saved_item *saved = &checkpoint->items[i];
        if (saved->type != SECTION_STREAM)
            continue;
        uint32_t index = declared_find(declared, saved->name);
        if (index == declared->count && !is_hosts_stream(checkpoint, saved))
            refuse_resume(checkpoint, &context->abort,
                          "the saved run wrote its output \"%s\", and this one does not",
                          saved->name);
        if (index == declared->count)
            continue;
        struct stream *stream = &files->streams[index];
        stream->length = saved->stream.length;
        stream->hash = saved->stream.hash;
        stream->tail_hash = saved->stream.tail_hash;
        stream->saved_path = pool_text(&context->pool, locate_output_bytes(checkpoint, saved).text);
    }
    for (uint32_t i = 0; i < context->model.own_streams; i++)
        if (!files->streams[i].saved_path)
            refuse_resume(checkpoint, &context->abort,
                          "the saved run did not write the output \"%s\"", declared->items[i].name);
}

static void restore_total(struct context *context, const struct checkpoint *checkpoint,
                          struct cursor *cursor, struct totals *totals)
{
    char *saved_name = cursor_take_text(cursor);
    struct path name = path_format("%s", saved_name ? saved_name : "");
    free(saved_name);
    struct totals_fragment fragment = {0};
    size_t bytes = cursor_left(cursor);
    require_sound(checkpoint, &context->abort,
                  *name.text && bytes <= sizeof fragment && cursor_take(cursor, &fragment, bytes));
    fragment.index = declared_find(fragment.row == FRAGMENT_COUNTER ? &context->model.counters
                                                                    : &context->model.histograms,
                                   name.text);
    if (!totals_import(totals, &fragment, bytes))
        refuse_resume(checkpoint, &context->abort, "the model no longer has the result \"%s\"",
                      name.text);
}

void restore_run(struct context *context, const struct checkpoint *checkpoint,
                 struct collector *collector)
{
    const struct saved_run *run = &checkpoint->run;
    if (checkpoint->branch)
        compare_settings(context, checkpoint);
    else
        compare_inputs(context, checkpoint);
    if (run->lps != context->model.graph.lps)
        refuse_resume(checkpoint, &context->abort, "it has %u LPs, and the model now has %u",
                      run->lps, context->model.graph.lps);
    if (checkpoint->branch)
        check_branch(context, checkpoint);
    if (!collector)
        return;
    restore_streams(context, checkpoint, &collector->files);
    collector->roster.all = (struct run_counts){.processed = run->processed,
                                                .rolled_back = run->rolled_back,
                                                .remote = run->remote,
                                                .anti = run->anti};
    struct cursor cursor;
    cursor_open(&cursor, checkpoint->file, (uint64_t)checkpoint->status.st_size);
    for (struct section_head head; cursor_next_section(&cursor, &head);)
        if (head.type == SECTION_TOTAL)
            restore_total(context, checkpoint, &cursor, &collector->totals);
        else
            restore_statistics(checkpoint, &cursor, head.type, collector);
}
