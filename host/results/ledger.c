#include "host/results/ledger.h"

#include "kernel/worker/services.h"
#include "kernel/worker/turn.h"

#include <time.h>

enum { PROGRESS_PERIOD = 100 * MILLISECOND, ACCURACY_PERIOD = 100 * MICROSECOND };

struct ledger *ledger_new(struct engine *engine)
{
    struct ledger *ledger = pool_zeroed(&engine->pool, 1, sizeof *ledger);
    ledger->engine = engine;
    ledger->pulses = pool_zeroed(&engine->pool, engine->all_workers, sizeof(struct pulse));
    for (uint32_t i = 0; i < engine->all_workers; i++)
        ledger->pulses[i] = (struct pulse){.floor = INIT_TIME, .local_time = engine->start};
    ledger->written = INIT_TIME;
    ledger->at_written = engine->all_workers;
    totals_open(&ledger->totals, &engine->pool, engine->counters.count, engine->histograms.count);
    ledger->totals.pool = &engine->workers[0].pool;
    output_new(&ledger->output, engine);
    series_new(&ledger->series, engine);
    return ledger;
}

static int64_t cpu_clock(void)
{
    struct timespec used = {0};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (int64_t)used.tv_sec * SECOND + used.tv_nsec;
}

double ledger_cores(const struct ledger *ledger)
{
    return (double)(cpu_clock() - ledger->cpu_before) /
           (double)(real_clock() - ledger->real_began + 1);
}

void ledger_begin(struct ledger *ledger, int64_t clock)
{
    ledger->cpu_before = cpu_clock();
    ledger->began = ledger->accuracy_at = clock;
    ledger->real_began = real_clock();
    ledger->progress_at = ledger->real_began + PROGRESS_PERIOD;
}

/* ---- Writing to it ---- */

void ledger_pulse(struct worker *worker, weft_time floor)
{
    /* Relaxed: this worker stored it. */
    struct pulse pulse = {floor, atomic_load_explicit(&worker->local_time, memory_order_relaxed),
                          worker->tally, worker->lp_count};
    channel_note(worker, 0, NOTE_PULSE, NULL, &pulse, sizeof pulse);
    worker->unpulsed_output = 0;
}

static void send_piece(void *worker, const struct piece *piece, size_t bytes)
{
    channel_note(worker, 0, NOTE_TOTAL, NULL, piece, bytes);
}

void ledger_totals(struct worker *worker)
{
    totals_export(&worker->totals, send_piece, worker);
    totals_clear(&worker->totals);
}

void ledger_stat(struct worker *worker, const char *name, uint32_t merge, double value, double over,
                 const char *text)
{
    if (!*name || strlen(name) > STAT_NAME_BYTES || merge > WEFT_MERGE_ITEM ||
        (merge == WEFT_MERGE_ITEM && !(over >= 0 && over < STAT_ITEMS)))
        weft_abort(&worker->view, "the statistic \"%s\" has a bad name, merge or index", name);
    struct stat_note note = {value, over, merge, worker->view.id, "", ""};
    snprintf(note.path, sizeof note.path, "%s.%s",
             worker->inside == worker->engine->plan->sync ? "sync" : "gvt", name);
    snprintf(note.text, sizeof note.text, "%s", text);
    channel_note(worker, 0, NOTE_STAT, NULL, &note,
                 offsetof(struct stat_note, text) + strlen(note.text));
}

void ledger_farewell(struct worker *worker, uint64_t digest)
{
    channel_note(worker, 0, NOTE_FAREWELL, NULL, &digest, sizeof digest);
}

/* ---- Keeping it ---- */

static void add_change(struct tally *all, const struct tally *before, const struct tally *after)
{
    all->processed += after->processed - before->processed;
    all->rolled_back += after->rolled_back - before->rolled_back;
    all->remote += after->remote - before->remote;
    all->anti += after->anti - before->anti;
    all->control_messages += after->control_messages - before->control_messages;
}

static void find_least_floor(struct ledger *ledger)
{
    ledger->written = WEFT_NEVER;
    for (uint32_t i = 0; i < ledger->engine->all_workers; i++) {
        weft_time floor = ledger->pulses[i].floor;
        if (floor < ledger->written) {
            ledger->written = floor;
            ledger->at_written = 0;
        }
        ledger->at_written += floor == ledger->written;
    }
}

static void take_pulse(struct ledger *ledger, uint32_t from, const struct pulse *pulse)
{
    struct pulse *last = &ledger->pulses[from];
    bool rose_from_least = last->floor == ledger->written && pulse->floor > last->floor;
    add_change(&ledger->all, &last->tally, &pulse->tally);
    *last = *pulse;
    if (rose_from_least && --ledger->at_written == 0) {
        find_least_floor(ledger);
        output_write_before(&ledger->output, ledger->written);
    }
}

void ledger_take(struct ledger *ledger, uint32_t from, const weft_event *note)
{
    const void *data = weft_payload(note);
    if (note->tag == NOTE_PULSE) {
        take_pulse(ledger, from, data);
    } else if (note->tag == NOTE_TOTAL) {
        totals_import(&ledger->totals, data, note->size);
    } else if (note->tag == NOTE_STAT) {
        struct stat_note stat = {0};
        memcpy(&stat, data, note->size);
        stats_take(&ledger->stats, &ledger->engine->workers[0].pool, &stat);
    } else if (note->tag == NOTE_FAREWELL) {
        ledger->digest += *(const uint64_t *)data;
    } else {
        output_take(&ledger->output, note);
    }
}

void ledger_accuracy(struct ledger *ledger, weft_time truth, int64_t clock)
{
    const struct engine *engine = ledger->engine;
    double weight = (double)(clock - ledger->accuracy_at);
    ledger->accuracy_at = clock;
    truth = weft_time_min(truth, engine->horizon);
    if (truth <= 0 || truth > WEFT_TIME_MAX)
        return;
    weft_time gvt = weft_time_min(engine->workers[0].view.floor, truth);
    ledger->accuracy.weight += weight;
    ledger->accuracy.ratio += weight * (double)gvt / (double)truth;
    ledger->accuracy.lag += weight * in_units(engine, truth - gvt);
}

/* This process's workers are read together, and others are as last heard.
 * Relaxed: they are statistics. */
static void take_sample(const struct ledger *ledger, struct sample *sample)
{
    const struct engine *engine = ledger->engine;
    sample->gvt = engine->workers[0].view.floor;
    sample->processed = ledger->all.processed;
    sample->rolled_back = ledger->all.rolled_back;
    sample->memory = atomic_load_explicit(&engine->budget.taken, memory_order_relaxed);
    for (uint32_t i = 0; i < engine->all_workers; i++) {
        const struct pulse *heard = &ledger->pulses[i];
        sample->local_times[i] = heard->local_time;
        if (!is_local(engine, i))
            continue;
        const struct worker *worker = &engine->workers[i];
        sample->local_times[i] = atomic_load_explicit(&worker->local_time, memory_order_relaxed);
        sample->processed += atomic_load_explicit(&worker->shown_processed, memory_order_relaxed) -
                             heard->tally.processed;
        sample->rolled_back +=
            atomic_load_explicit(&worker->shown_rolled_back, memory_order_relaxed) -
            heard->tally.rolled_back;
    }
}

static void tell_progress(const struct ledger *ledger, int64_t clock)
{
    const struct engine *engine = ledger->engine;
    weft_time end = engine->plan->end_time;
    weft_progress progress = {
        .time = in_units(engine, engine->workers[0].view.floor),
        .start = in_units(engine, engine->start),
        .end = end == WEFT_NEVER ? -1 : in_units(engine, end),
        .seconds = (double)(clock - ledger->real_began) / SECOND,
        .unit = engine->model->unit,
    };
    for (uint32_t i = 0; i < engine->all_workers; i++) {
        progress.processed += ledger->pulses[i].tally.processed;
        progress.rolled_back += ledger->pulses[i].tally.rolled_back;
    }
    engine->hooks->progress(engine->hooks->progress_context, &progress);
}

void ledger_tick(struct ledger *ledger, int64_t clock)
{
    const struct engine *engine = ledger->engine;
    if (engine->workers[0].view.floor > WEFT_TIME_MAX)
        return;
    struct sample *sample = series_add(&ledger->series, clock - ledger->began);
    if (sample)
        take_sample(ledger, sample);
    /* The scheduler gives the true GVT; this estimate misses events in transit. */
    if (engine->gvt && !engine->schedule &&
        clock - ledger->accuracy_at > (int64_t)ACCURACY_PERIOD * engine->local_workers)
        ledger_accuracy(ledger, least_local_time(engine), clock);
    if (engine->hooks->progress && engine->schedule)
        clock = real_clock();
    if (engine->hooks->progress && clock >= ledger->progress_at) {
        ledger->progress_at = clock + PROGRESS_PERIOD;
        tell_progress(ledger, clock);
    }
}
