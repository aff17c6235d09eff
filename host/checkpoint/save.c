/* The processes take turns. Each worker builds sections of bounded size, which reach the
 * first process one at a time and go straight to the file. */
#include "host/checkpoint/save.h"

#include "host/checkpoint/leaves.h"
#include "host/checkpoint/writer.h"
#include "host/results/files.h"
#include "host/results/ledger.h"
#include "kernel/lp/blocks.h"
#include "kernel/lp/execute.h"
#include "kernel/lp/records.h"
#include "kernel/run/crew.h"
#include "kernel/run/job.h"
#include "kernel/worker/pending.h"

enum { SECTION_BYTES = 256 << 10 };

struct saving {
    struct engine *engine;
    struct writer writer; /* in the first process */
    struct leaves leaves; /* likewise */
    struct pool *pool;
    struct buffer section; /* its type, then its bytes */
    bool turn_over;
};

static void take_section(void *context, uint32_t from, const void *data, size_t size)
{
    (void)from;
    struct saving *saving = context;
    uint64_t type = 0;
    if (size < sizeof type)
        return;
    memcpy(&type, data, sizeof type);
    if (type == SECTION_END)
        saving->turn_over = true;
    else if (saving->engine->ledger)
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
        job_gather(saving->engine, saving->section.data, saving->section.used, take_section,
                   saving);
    saving->section.used = 0;
    add(saving, &type, sizeof type);
}

/* ---- The run as a whole ---- */

static void save_piece(void *context, const struct piece *piece, size_t bytes)
{
    struct saving *saving = context;
    const struct engine *engine = saving->engine;
    const struct declarations *list =
        piece->row == PIECE_COUNTER ? &engine->counters : &engine->histograms;
    start(saving, SECTION_TOTAL);
    add_text(saving, list->items[piece->index].name);
    add(saving, piece, bytes);
}

static void save_files(struct saving *saving)
{
    const struct engine *engine = saving->engine;
    const struct input_file *inputs = (const void *)engine->inputs.data;
    for (size_t i = 0; i < engine->inputs.used / sizeof *inputs; i++) {
        start(saving, SECTION_INPUT);
        add(saving, &inputs[i].hash, sizeof inputs[i].hash);
        add_text(saving, inputs[i].path);
    }
    const struct output *output = &engine->ledger->output;
    for (uint32_t i = 0; i < engine->streams.count; i++) {
        struct saved_stream stream = {output->streams[i].length, output->streams[i].hash,
                                      files_tail_hash(output, i)};
        start(saving, SECTION_STREAM);
        add(saving, &stream, sizeof stream);
        add_text(saving, engine->streams.items[i].name);
    }
}

static void save_run(struct saving *saving)
{
    const struct engine *engine = saving->engine;
    const struct ledger *ledger = engine->ledger;
    struct saved_run run = {
        .time = engine->end,
        .ticks_per_unit = engine->model->ticks_per_unit,
        .lps = engine->graph.lps,
        .state_version = engine->model->state_version,
        .processed = ledger->all.processed,
        .rolled_back = ledger->all.rolled_back,
        .remote = ledger->all.remote,
        .anti = ledger->all.anti,
        .run_ns = engine->run_ns,
    };
    /* A drained run ended at its last event, and stands just after it. */
    run.time += engine->end < engine->horizon;
    start(saving, SECTION_RUN);
    add(saving, &run, sizeof run);
    add_text(saving, engine->plan->model->descriptor.name);
    add_text(saving, saving->writer.folder);
    for (size_t i = 0; i < saving->leaves.count; i++) {
        start(saving, SECTION_SETTING);
        add_text(saving, saving->leaves.items[i].key);
        add_text(saving, saving->leaves.items[i].text);
    }
    save_files(saving);
    totals_export(&ledger->totals, save_piece, saving);
}

/* ---- A worker's part ---- */

static void save_lp(struct saving *saving, const struct worker *worker, weft_id lp)
{
    const struct record *record = record_of(worker, lp);
    const struct store *store = worker->engine->stores[lp];
    struct saved_lp saved = {
        .id = lp,
        .state_size = (uint32_t)state_size_of(worker->engine, lp),
        .last_event = last_event_time(worker, lp),
        .rng = record->rng,
        .digest = record->digest,
        .next_sequence = record->head.next,
        .slots = store ? store->count : 0,
        .free_slot = store ? store->free : 0,
    };
    add(saving, &saved, sizeof saved);
    add(saving, record + 1, saved.state_size);
    for (uint32_t i = 0; i < saved.slots; i++) {
        const struct slot *slot = &store->slots[i];
        struct saved_slot head = {slot->use, slot->generation, slot->size, 0};
        add(saving, &head, sizeof head);
        add(saving, slot->data, slot->use == SLOT_BLOCK ? slot->size : 0);
    }
}

static void save_event(void *context, const weft_event *event)
{
    struct saving *saving = context;
    if (saving->section.used > SECTION_BYTES)
        start(saving, SECTION_EVENTS);
    weft_event header = *event;
    header.serial = 0;
    header.tag = 0;
    add(saving, &header, sizeof header);
    add(saving, weft_payload(event), event->size);
}

static void save_worker(struct worker *worker)
{
    struct saving *saving = worker->engine->saving;
    saving->pool = &worker->pool;
    if (worker->view.id == 0)
        save_run(saving);
    start(saving, SECTION_LPS);
    for (uint32_t i = 0; i < worker->lp_count; i++) {
        if (saving->section.used > SECTION_BYTES)
            start(saving, SECTION_LPS);
        save_lp(saving, worker, worker->lps[i]);
    }
    start(saving, SECTION_EVENTS);
    pending_visit(worker, save_event, saving);
    start(saving, SECTION_END);
    buffer_free(saving->pool, &saving->section);
}

static void take_turn_to_save(struct saving *saving, uint32_t rank)
{
    struct engine *engine = saving->engine;
    const uint64_t end = SECTION_END;
    bool mine = rank == job_rank(engine);
    if (mine)
        crew_run_here(engine, save_worker);
    for (saving->turn_over = false; !saving->turn_over;)
        job_gather(engine, &end, mine ? sizeof end : 0, take_section, saving);
}

void checkpoint_save(struct engine *engine)
{
    struct saving saving = {.engine = engine};
    struct error *error = &engine->escape.error;
    if (engine->ledger) {
        files_sync(&engine->ledger->output);
        leaves_to_save(&saving.leaves, engine->plan, error);
        writer_open(&saving.writer, engine->plan->checkpoint_path);
    }
    engine->saving = &saving;
    for (uint32_t rank = 0; rank < job_processes(engine); rank++)
        take_turn_to_save(&saving, rank);
    engine->saving = NULL;
    leaves_free(&saving.leaves);
    /* A part that is missing must not replace the last whole checkpoint. */
    job_agree(engine, &(struct standing){0});
    if (engine->ledger)
        writer_close(&saving.writer, error);
}
