/* The processes take turns. Each worker builds sections of bounded size, which reach the
 * first process one at a time and go straight to the file. */
#include "host/checkpoint/save.h"

#include "host/checkpoint/saved_settings.h"
#include "host/checkpoint/writer.h"
#include "host/results/files.h"
#include "kernel/lp/image.h"
#include "kernel/worker/pending.h"

enum { SECTION_BYTES = 256 << 10 };

struct saving {
    struct context *context;
    struct engine *engine;
    struct collector *collector;
    int64_t run_ns;
    struct writer writer;           /* in the first process */
    struct saved_settings settings; /* likewise */
    struct pool *pool;
    struct buffer section; /* its type, then its bytes */
    bool turn_over;
};

static void take_section(void *argument, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct saving *saving = argument;
    uint64_t type = 0;
    if (size < sizeof type)
        return;
    memcpy(&type, data, sizeof type);
    if (type == SECTION_END)
        saving->turn_over = true;
    else if (saving->collector)
        writer_section(&saving->writer, type, (const char *)data + sizeof type, size - sizeof type);
}

static void add(struct saving *saving, const void *item, size_t size)
{
    if (!size)
        return;
    char *room = buffer_extend(saving->pool, &saving->section, round_up(size, 8));
    memset(room + round_up(size, 8) - 8, 0, 8);
    memcpy(room, item, size);
}

static void add_text(struct saving *saving, const char *text)
{
    add(saving, text, strlen(text) + 1);
}

/* Sends the open section, if there is one, and starts the next. */
static void start(struct saving *saving, uint64_t type)
{
    if (saving->section.used > sizeof type)
        ranks_gather(&saving->context->ranks, saving->section.data, saving->section.used,
                     take_section, saving);
    saving->section.used = 0;
    add(saving, &type, sizeof type);
}

/* ---- The run as a whole ---- */

static void save_fragment(void *argument, const struct totals_fragment *fragment, size_t bytes)
{
    struct saving *saving = argument;
    const struct context *context = saving->context;
    const struct declarations *list =
        fragment->row == FRAGMENT_COUNTER ? &context->model.counters : &context->model.histograms;
    start(saving, SECTION_TOTAL);
    add_text(saving, list->items[fragment->index].name);
    add(saving, fragment, bytes);
}

static void save_files(struct saving *saving)
{
    const struct context *context = saving->context;
    const struct input_file *inputs = (const void *)context->inputs.data;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++) {
        start(saving, SECTION_INPUT);
        add(saving, &inputs[i].hash, sizeof inputs[i].hash);
        add_text(saving, inputs[i].path);
    }
    const struct output *output = &saving->collector->output;
    for (uint32_t i = 0; i < context->model.streams.count; i++) {
        struct saved_stream stream = {output->streams[i].length, output->streams[i].hash,
                                      files_tail_hash(output, i)};
        start(saving, SECTION_STREAM);
        add(saving, &stream, sizeof stream);
        add_text(saving, context->model.streams.items[i].name);
    }
}

static void save_run(struct saving *saving)
{
    const struct context *context = saving->context;
    const struct collector *collector = saving->collector;
    weft_time end = engine_end(saving->engine);
    struct saved_run run = {
        .time = end,
        .ticks_per_unit = context->plan->model->model.ticks_per_unit,
        .lps = context->model.graph.lps,
        .state_version = context->plan->model->model.state_version,
        .processed = collector->counts.processed,
        .rolled_back = collector->counts.rolled_back,
        .remote = collector->counts.remote,
        .anti = collector->counts.anti,
        .run_ns = saving->run_ns,
    };
    /* A drained run ended at its last event, and stands just after it. */
    run.time += end < engine_time(saving->engine);
    start(saving, SECTION_RUN);
    add(saving, &run, sizeof run);
    add_text(saving, context->plan->model->descriptor.name);
    add_text(saving, saving->writer.folder);
    for (size_t i = 0; i < saving->settings.count; i++) {
        start(saving, SECTION_SETTING);
        add_text(saving, saving->settings.items[i].key);
        add_text(saving, saving->settings.items[i].text);
    }
    save_files(saving);
    totals_export(&collector->totals, save_fragment, saving);
}

/* ---- A worker's part ---- */

static void save_lp(struct saving *saving, const struct executor *executor, weft_id lp)
{
    struct lp_image image;
    const void *state = lp_export(executor, lp, &image);
    struct saved_lp saved = {
        .id = lp,
        .state_size = image.state_size,
        .last_event = image.last_event,
        .rng = image.rng,
        .digest = image.digest,
        .next_sequence = image.next_sequence,
        .slots = image.slots,
        .free_slot = image.free_slot,
    };
    add(saving, &saved, sizeof saved);
    add(saving, state, saved.state_size);
    for (uint32_t i = 0; i < saved.slots; i++) {
        struct slot_image slot;
        const void *data = slot_export(executor, lp, i, &slot);
        struct saved_slot head = {slot.use, slot.generation, slot.size, 0};
        add(saving, &head, sizeof head);
        add(saving, data, data ? slot.size : 0);
    }
}

static void save_event(void *argument, const weft_event *event)
{
    struct saving *saving = argument;
    if (saving->section.used > SECTION_BYTES)
        start(saving, SECTION_EVENTS);
    weft_event header = *event;
    header.serial = 0;
    header.tag = 0;
    add(saving, &header, sizeof header);
    add(saving, weft_payload(event), event->size);
}

static void save_worker(struct worker *worker, void *argument)
{
    struct saving *saving = argument;
    struct executor *executor = &worker->executor;
    saving->pool = &executor->pool;
    if (worker_id(worker) == 0)
        save_run(saving);
    start(saving, SECTION_LPS);
    for (uint32_t i = 0; i < executor->lps.count; i++) {
        if (saving->section.used > SECTION_BYTES)
            start(saving, SECTION_LPS);
        save_lp(saving, executor, executor->lps.ids[i]);
    }
    start(saving, SECTION_EVENTS);
    pending_export(worker, save_event, saving);
    start(saving, SECTION_END);
    buffer_free(saving->pool, &saving->section);
}

static void take_turn_to_save(struct saving *saving, uint32_t rank)
{
    struct context *context = saving->context;
    const uint64_t end = SECTION_END;
    bool mine = rank == context->ranks.rank;
    if (mine)
        thread_pool_each_worker_here(saving->engine->threads, save_worker, saving);
    for (saving->turn_over = false; !saving->turn_over;)
        ranks_gather(&context->ranks, &end, mine ? sizeof end : 0, take_section, saving);
}

void checkpoint_save(struct context *context, struct engine *engine, struct collector *collector,
                     int64_t run_ns)
{
    struct saving saving = {
        .context = context, .engine = engine, .collector = collector, .run_ns = run_ns};
    struct error *error = &context->abort.error;
    if (collector) {
        files_sync(&collector->output);
        saved_settings_list(&saving.settings, context->plan, error);
        writer_open(&saving.writer, context->plan->checkpoint_path);
    }
    for (uint32_t rank = 0; rank < context->ranks.count; rank++)
        take_turn_to_save(&saving, rank);
    saved_settings_free(&saving.settings);
    /* A part that is missing must not replace the last whole checkpoint. */
    ranks_agree(&context->ranks, error, NULL);
    if (collector)
        writer_close(&saving.writer, error);
}
