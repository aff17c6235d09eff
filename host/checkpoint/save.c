/* The processes take turns to stream their sections to the first, which writes them as they
 * come. Only one small buffer is in use, so whatever fits in memory can be saved. */
#include "host/checkpoint/save.h"

#include "host/checkpoint/branch.h"
#include "host/checkpoint/saved_settings.h"
#include "kernel/lp/image.h"
#include "kernel/worker/pending.h"

#include <stdlib.h>

enum { SECTION_BYTES = 128 << 10 };

struct saving {
    struct saved_parts parts;
    struct saved_settings settings;
    /* Small items gather in a section. One that is too large for the buffer has sent its head
     * already, and streams through. */
    uint64_t type;
    bool streaming;
    size_t used;
    unsigned char bytes[SECTION_BYTES];
};

static void write_part(void *writer, uint32_t from, const void *bytes, size_t size)
{
    (void)from;
    writer_add(writer, bytes, size);
}

static void emit(const struct saving *saving, const void *bytes, size_t size)
{
    if (saving->parts.collector)
        writer_add(saving->parts.writer, bytes, size);
    else if (size)
        ranks_stream_send(&saving->parts.context->ranks, bytes, size);
}

static void end_section(struct saving *saving)
{
    if (saving->used && !saving->streaming)
        emit(saving, &(struct section_head){saving->type, saving->used},
             sizeof(struct section_head));
    emit(saving, saving->bytes, saving->used);
    saving->used = 0;
    saving->streaming = false;
}

/* Makes sure that the next `size` bytes lie in one section of this type. */
static void reserve(struct saving *saving, uint64_t type, uint64_t size)
{
    if (type != saving->type || saving->streaming || size > SECTION_BYTES - saving->used)
        end_section(saving);
    saving->type = type;
    saving->streaming = size > SECTION_BYTES;
    if (saving->streaming)
        emit(saving, &(struct section_head){type, size}, sizeof(struct section_head));
}

static void add(struct saving *saving, const void *item, size_t size)
{
    for (size_t done = 0, part = 0; done < size; done += part) {
        if (saving->used == SECTION_BYTES) {
            emit(saving, saving->bytes, saving->used);
            saving->used = 0;
        }
        size_t room = SECTION_BYTES - saving->used;
        part = size - done < room ? size - done : room;
        memcpy(saving->bytes + saving->used, (const char *)item + done, part);
        saving->used += part;
    }
    while (saving->used % 8)
        saving->bytes[saving->used++] = 0;
}

struct item {
    const void *bytes;
    size_t size;
};

static struct item text_item(const char *text)
{
    return (struct item){text, strlen(text) + 1};
}

/* A section of its own for up to three items. */
static void add_section(struct saving *saving, uint64_t type, const struct item items[static 3])
{
    end_section(saving);
    reserve(saving, type,
            round_up(items[0].size, 8) + round_up(items[1].size, 8) + round_up(items[2].size, 8));
    for (int i = 0; i < 3; i++)
        add(saving, items[i].bytes, items[i].size);
}

/* ---- The run as a whole ---- */

static void save_fragment(void *argument, const struct totals_fragment *fragment, size_t bytes)
{
    struct saving *saving = argument;
    const struct declared_model *model = &saving->parts.context->model;
    const struct declarations *list =
        fragment->row == FRAGMENT_COUNTER ? &model->counters : &model->histograms;
    add_section(saving, SECTION_TOTAL,
                (struct item[3]){text_item(list->items[fragment->index].name), {fragment, bytes}});
}

static void save_cell(void *argument, struct cell_key key, const void *cell, size_t bytes)
{
    struct saving *saving = argument;
    const struct declarations *list = &saving->parts.context->model.statistics;
    const char *name = key.statistic < list->count ? list->items[key.statistic].name : "";
    add_section(saving, SECTION_CELL,
                (struct item[3]){text_item(name), {&key, sizeof key}, {cell, bytes}});
}

static void save_statistics(struct saving *saving)
{
    const struct collector *collector = saving->parts.collector;
    const struct model_series *series = &collector->series;
    add_section(saving, SECTION_SERIES, (struct item[3]){{&series->head, sizeof series->head}});
    for (uint32_t i = 0; i < series->column_count; i++) {
        const struct series_column *column = &series->columns[i];
        size_t bytes = sizeof *column->values + series->head.points * sizeof(double);
        add_section(saving, SECTION_COLUMN,
                    (struct item[3]){text_item(column->name), {column->values, bytes}});
    }
    statistics_visit_totals(&collector->statistics, save_cell, saving);
    statistics_visit_cells(&collector->statistics, save_cell, saving);
}

static void save_files(struct saving *saving)
{
    const struct context *context = saving->parts.context;
    const struct input_file *inputs = (const void *)context->inputs.data;
    for (size_t i = 0; i < context->inputs.used / sizeof *inputs; i++)
        add_section(
            saving, SECTION_INPUT,
            (struct item[3]){{&inputs[i].hash, sizeof(uint64_t)}, text_item(inputs[i].path)});
    for (uint32_t i = 0; i < context->model.streams.count; i++) {
        const struct stream *stream = &saving->parts.collector->files.streams[i];
        struct saved_stream saved = {stream->length, stream->hash, stream_tail_hash(stream)};
        add_section(saving, SECTION_STREAM,
                    (struct item[3]){{&saved, sizeof saved},
                                     text_item(context->model.streams.items[i].name)});
    }
    add_section(saving, SECTION_MODEL,
                (struct item[3]){{&saving->parts.model_hash, sizeof(uint64_t)}});
}

static void save_run(struct saving *saving)
{
    const struct saved_parts *parts = &saving->parts;
    const struct plan *plan = parts->context->plan;
    const struct run_counts *counts = &parts->collector->roster.all;
    struct saved_run run = {
        /* A drained run ended at its last event, and stands just after it. */
        .time = weft_time_min(engine_end(parts->engine) + 1, engine_time(parts->engine)),
        .ticks_per_unit = plan->model->model.ticks_per_unit,
        .lps = parts->context->model.graph.lps,
        .state_version = plan->model->model.state_version,
        .processed = counts->processed,
        .rolled_back = counts->rolled_back,
        .remote = counts->remote,
        .anti = counts->anti,
        .run_ns = parts->run_ns,
    };
    struct path folder = path_folder(plan->checkpoint_path);
    add_section(saving, SECTION_RUN,
                (struct item[3]){{&run, sizeof run},
                                 text_item(plan->model->descriptor.name),
                                 text_item(folder.text)});
    for (size_t i = 0; i < saving->settings.count; i++) {
        const struct saved_setting *setting = &saving->settings.items[i];
        add_section(saving, SECTION_SETTING,
                    (struct item[3]){text_item(setting->key), text_item(setting->text)});
    }
    save_files(saving);
    struct saved_shape shape = {parts->context->setup_seed,
                                hash_links(&parts->context->model.graph)};
    add_section(saving, SECTION_SHAPE, (struct item[3]){{&shape, sizeof shape}});
    totals_export(&parts->collector->totals, save_fragment, saving);
    save_statistics(saving);
}

/* ---- A worker's part ---- */

static uint64_t saved_lp_size(const struct executor *executor, const struct lp_image *image)
{
    uint64_t size = sizeof(struct saved_lp) + round_up(image->state_size, 8);
    for (uint32_t i = 0; i < image->slots; i++) {
        struct slot_image slot;
        const void *data = slot_export(executor, image->id, i, &slot);
        size += sizeof(struct saved_slot) + (data ? round_up(slot.size, 8) : 0);
    }
    return size;
}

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
    reserve(saving, SECTION_LPS, saved_lp_size(executor, &image));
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
    weft_event header = *event;
    header.serial = 0;
    header.tag = 0;
    reserve(saving, SECTION_EVENTS, weft_event_bytes(event));
    add(saving, &header, sizeof header);
    add(saving, weft_payload(event), event->size);
}

static void save_worker(struct worker *worker, void *argument)
{
    struct saving *saving = argument;
    const struct executor *executor = &worker->executor;
    if (worker_id(worker) == 0)
        save_run(saving);
    for (uint32_t i = 0; i < executor->lps.count; i++)
        save_lp(saving, executor, executor->lps.ids[i]);
    pending_export(worker, save_event, saving);
    end_section(saving);
}

static void save_this_process(const struct saved_parts *parts)
{
    struct error *error = &parts->context->abort.error;
    struct saving *saving = calloc(1, sizeof *saving);
    if (!saving) {
        out_of_memory(error);
        return;
    }
    saving->parts = *parts;
    if (parts->collector && files_sync(&parts->collector->files))
        saved_settings_list(&saving->settings, parts->context->plan, error);
    thread_pool_each_worker_here(parts->engine->threads, save_worker, saving);
    saved_settings_free(&saving->settings);
    free(saving);
}

void checkpoint_save(const struct saved_parts *parts, struct error *failure)
{
    struct ranks *ranks = &parts->context->ranks;
    bool whole = true;
    if (parts->collector)
        writer_begin(parts->writer);
    for (uint32_t rank = 0; whole && rank < ranks->count; rank++) {
        if (rank == ranks->rank)
            save_this_process(parts);
        if (rank > 0 && rank == ranks->rank)
            ranks_stream_end(ranks);
        else if (rank > 0 && parts->collector)
            ranks_stream_receive(ranks, write_part, parts->writer);
        whole = ranks_agree(ranks, &parts->context->abort.error, NULL);
    }
    /* A part that is missing must not replace the last whole checkpoint. */
    if (parts->collector)
        writer_end(parts->writer, whole, failure);
}

uint64_t hash_model_file(const struct plugin *model)
{
    FILE *file = fopen(model->path, "rbe");
    if (!file)
        return 0;
    struct hasher hasher;
    hasher_begin(&hasher, 0);
    char bytes[4096];
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, file));)
        hasher_add(&hasher, bytes, size);
    fclose(file);
    return hasher_end(&hasher);
}
