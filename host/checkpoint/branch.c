/* Only the model knows which of its options the state depends on. If it names none, its shape is
 * all that can be checked. */
#include "host/checkpoint/branch.h"

#include "host/checkpoint/locate.h"
#include "host/setup/declare.h"

#include <stdlib.h>

uint64_t hash_links(const weft_graph *graph)
{
    uint64_t hash = graph->all_to_all < 0;
    for (uint64_t i = 0; i < graph->link_count; i++)
        hash = hash_number(hash, (uint64_t)graph->links[i].from << 32 | graph->links[i].to);
    return hash << 1 | 1;
}

bool has_new_warmup(const struct context *context, const struct checkpoint *checkpoint)
{
    if (!checkpoint->branch)
        return false;
    const char *saved = checkpoint_setting(checkpoint, "warmup");
    return context->plan->warmup != (saved ? strtoll(saved, NULL, 10) : 0);
}

static const char *list_of_changeable(struct context *context)
{
    const struct declarations *allowed = &context->model.changeable;
    struct path text = path_format("; the saved state depends on it. A branch may change seed");
    for (uint32_t i = 0; i < allowed->count; i++)
        text = path_format("%s, %s.%s", text.text, context->plan->model->descriptor.name,
                           allowed->items[i].name);
    return pool_text(&context->pool, text.text);
}

static void warn_of_unchecked(const struct context *context, const char *what)
{
    if (context->ranks.rank == 0)
        warning(context->warnings,
                "%s does not say what a branch may change; the results are right only if its "
                "saved states and events make sense with the new %s",
                context->plan->model->descriptor.name, what);
}

const char *branch_objection(struct context *context, const struct checkpoint *checkpoint,
                             const char *key)
{
    const struct declarations *allowed = &context->model.changeable;
    if (strcmp(key, "seed") == 0)
        return NULL;
    if (strcmp(key, "sample_every") == 0)
        return "; the saved series would not fit it";
    if (strcmp(key, "warmup") == 0)
        return context->plan->warmup >= checkpoint->run.time || !has_new_warmup(context, checkpoint)
                   ? NULL
                   : "; a new warmup cannot end before the checkpoint's time";
    if (!allowed->count) {
        warn_of_unchecked(context, key);
        return NULL;
    }
    return declared_find(allowed, strchr(key, '.') + 1) < allowed->count
               ? NULL
               : list_of_changeable(context);
}

static bool was_read(const struct checkpoint *checkpoint, const struct input_file *input)
{
    for (size_t i = 0; i < checkpoint->item_count; i++)
        if (checkpoint->items[i].type == SECTION_INPUT &&
            checkpoint->items[i].input_hash == input->hash)
            return true;
    return false;
}

static bool may_change_input(const struct context *context, const char *path)
{
    const struct declarations *allowed = &context->model.changeable;
    for (uint32_t i = 0; i < allowed->count; i++) {
        const char *text = plugin_setting(context->plan->model, allowed->items[i].name)->text;
        if (text && strcmp(text, path) == 0)
            return true;
    }
    if (!allowed->count)
        warn_of_unchecked(context, path);
    return !allowed->count;
}

static void check_inputs(struct context *context, const struct checkpoint *checkpoint)
{
    const struct input_file *inputs = (const void *)context->inputs.data;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++)
        if (!was_read(checkpoint, &inputs[i]) && !may_change_input(context, inputs[i].path))
            refuse_resume(checkpoint, &context->abort, "the input file %s has changed%s",
                          inputs[i].path, list_of_changeable(context));
}

static void require_other_file(struct context *context, const struct checkpoint *checkpoint,
                               const char *path)
{
    struct stat status;
    if (!path || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return;
    bool originals = same_file(path, checkpoint->path) ||
                     same_file(path, checkpoint_setting(checkpoint, "checkpoint.path"));
    for (size_t i = 0; i < checkpoint->item_count; i++)
        originals |= checkpoint->items[i].type == SECTION_STREAM &&
                     same_file(path, locate_output_bytes(checkpoint, &checkpoint->items[i]).text);
    if (originals)
        refuse_resume(checkpoint, &context->abort,
                      "%s belongs to the original run; give the branch another path", path);
}

static void check_files(struct context *context, const struct checkpoint *checkpoint)
{
    const struct plan *plan = context->plan;
    require_other_file(context, checkpoint, plan->checkpoint_path);
    for (uint32_t i = 0; i < context->model.streams.count && !plan->discard_trace; i++) {
        const struct declared *stream = &context->model.streams.items[i];
        require_other_file(context, checkpoint, stream->path);
        struct path key = path_format("%s.%s", plan->model->descriptor.name, stream->name);
        const struct entry *entry = settings_find(plan->settings, key.text);
        if (entry && entry->saved && !plan->discard_output)
            warning(context->warnings,
                    "the branch does not write %s; set it to a new path for that", key.text);
    }
}

void check_branch(struct context *context, const struct checkpoint *checkpoint)
{
    uint64_t links = checkpoint->shape.links_hash;
    if (links && links != hash_links(&context->model.graph))
        refuse_resume(checkpoint, &context->abort,
                      "the model's links have changed, and the saved events may need the old ones");
    check_inputs(context, checkpoint);
    if (context->ranks.rank == 0)
        check_files(context, checkpoint);
}
