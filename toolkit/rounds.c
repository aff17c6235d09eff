#include <weft/gvt.h>
#include <weft/toolkit/rounds.h>

struct message {
    uint32_t type;
    uint32_t count; /* of values; the rest is not sent */
    uint64_t round;
    weft_time time;                   /* going up, the least; going down, the GVT */
    int64_t values[WEFT_ROUNDS_SUMS]; /* going up, the sums; going down, the terms */
};

const weft_option weft_rounds_options[2] = {
    {"batch", WEFT_INTEGER, "8192", "1", .help = "events on one worker that call for a round"},
    {"fanout", WEFT_INTEGER, "4", "1", "4096", .help = "children of each worker in the tree"},
};

void *weft_rounds_setup(weft_setup *setup)
{
    weft_rounds_settings *settings = weft_setup_alloc(setup, 1, sizeof *settings);
    settings->batch = weft_get(setup, "batch")->integer;
    settings->fanout = (uint32_t)weft_get(setup, "fanout")->integer;
    return settings;
}

weft_rounds weft_rounds_new(weft_worker *worker, uint32_t fanout, const weft_rounds_rules *rules,
                            void *plugin)
{
    if (rules->sums > WEFT_ROUNDS_SUMS)
        weft_abort(worker, "an answer has at most %d counts", WEFT_ROUNDS_SUMS);
    return (weft_rounds){
        .gvt = worker->floor,
        .wave = weft_wave_new(worker, weft_control, fanout),
        .rules = rules,
        .plugin = plugin,
    };
}

static bool is_root(const weft_rounds *rounds)
{
    return rounds->wave.worker->id == 0;
}

static size_t fill(struct message *message, const int64_t *values)
{
    memcpy(message->values, values, message->count * sizeof *values);
    return offsetof(struct message, values) + message->count * sizeof *values;
}

static void pass_down(weft_rounds *rounds, uint32_t type)
{
    struct message message = {type, WEFT_ROUNDS_TERMS, rounds->round, .time = rounds->gvt};
    rounds->sent[type] += weft_wave_down(&rounds->wave, &message, fill(&message, rounds->terms));
}

static void pass_up(weft_rounds *rounds, uint32_t type, uint64_t round, uint32_t sums)
{
    struct message message = {type, sums, round, .time = rounds->least};
    rounds->sent[type]++;
    weft_wave_up(&rounds->wave, &message, fill(&message, rounds->sums));
}

static void want(weft_rounds *rounds, uint64_t round)
{
    if (round <= rounds->wanted || round <= rounds->round)
        return;
    rounds->wanted = round;
    if (!is_root(rounds))
        pass_up(rounds, WEFT_ROUNDS_REQUEST, round, 0);
}

void weft_rounds_want(weft_rounds *rounds)
{
    want(rounds, rounds->round + 1);
}

static void open_reduction(weft_rounds *rounds, uint64_t round)
{
    bool first = round > rounds->round;
    rounds->round = round;
    rounds->least = WEFT_NEVER;
    memset(rounds->sums, 0, rounds->rules->sums * sizeof *rounds->sums);
    rounds->polled = true;
    rounds->reductions++;
    pass_down(rounds, WEFT_ROUNDS_POLL);
    if (first && rounds->rules->opened)
        rounds->rules->opened(rounds->plugin);
}

static void notify(weft_rounds *rounds, weft_time gvt)
{
    rounds->notified = rounds->round;
    rounds->gvt = gvt;
    weft_publish(rounds->wave.worker, gvt);
    pass_down(rounds, WEFT_ROUNDS_NOTIFY);
    if (rounds->rules->published)
        rounds->rules->published(rounds->plugin);
}

static weft_time bound_of(const weft_rounds *rounds)
{
    if (rounds->rules->reduced)
        return rounds->rules->reduced(rounds->plugin, rounds->least, rounds->sums);
    return rounds->sums[0] ? WEFT_POLL_AGAIN : rounds->least;
}

static void conclude(weft_rounds *rounds)
{
    weft_time bound = bound_of(rounds);
    if (bound == WEFT_POLL_AGAIN) {
        open_reduction(rounds, rounds->round);
        return;
    }
    rounds->round_ns += weft_clock(rounds->wave.worker) - rounds->opened_at;
    notify(rounds, weft_time_max(rounds->gvt, bound));
}

static void combine(weft_rounds *rounds, weft_time least, const int64_t *sums)
{
    rounds->least = weft_time_min(rounds->least, least);
    for (uint32_t i = 0; i < rounds->rules->sums; i++)
        rounds->sums[i] += sums[i];
    if (!weft_wave_answered(&rounds->wave))
        return;
    if (is_root(rounds))
        conclude(rounds);
    else
        pass_up(rounds, WEFT_ROUNDS_ANSWER, rounds->round, rounds->rules->sums);
}

void weft_rounds_answer(weft_rounds *rounds, weft_time least, const int64_t *sums)
{
    rounds->polled = false;
    combine(rounds, least, sums);
}

/* A poll that overtakes the last round's value brings that value along. */
static void take_from_parent(weft_rounds *rounds, const struct message *message)
{
    bool is_poll = message->type == WEFT_ROUNDS_POLL;
    bool has_value = message->round - is_poll > rounds->notified;
    if (has_value || is_poll)
        memcpy(rounds->terms, message->values, sizeof rounds->terms);
    if (has_value)
        notify(rounds, message->time);
    if (is_poll)
        open_reduction(rounds, message->round);
}

bool weft_rounds_take(weft_rounds *rounds, const void *message)
{
    const struct message *taken = message;
    if (taken->type >= WEFT_ROUNDS_TYPES)
        return false;
    if (taken->type == WEFT_ROUNDS_REQUEST)
        want(rounds, taken->round);
    else if (taken->type == WEFT_ROUNDS_ANSWER)
        combine(rounds, taken->time, taken->values);
    else
        take_from_parent(rounds, taken);
    return true;
}

static bool is_due(const weft_rounds *rounds)
{
    return is_root(rounds) && rounds->notified == rounds->round && rounds->wanted > rounds->round;
}

bool weft_rounds_step(weft_rounds *rounds)
{
    if (is_due(rounds)) {
        rounds->opened_at = weft_clock(rounds->wave.worker);
        open_reduction(rounds, rounds->round + 1);
    }
    return rounds->polled;
}

bool weft_rounds_busy(const weft_rounds *rounds)
{
    return rounds->polled || is_due(rounds);
}

void weft_rounds_report(const weft_rounds *rounds)
{
    static const char *const names[WEFT_ROUNDS_TYPES] = {
        "messages_by_type.request", "messages_by_type.poll", "messages_by_type.answer",
        "messages_by_type.notify"};
    weft_worker *worker = rounds->wave.worker;
    for (unsigned type = 0; type < WEFT_ROUNDS_TYPES; type++)
        weft_stat(worker, names[type], WEFT_MERGE_SUM, (double)rounds->sent[type]);
    if (!is_root(rounds))
        return;
    weft_stat(worker, "reductions", WEFT_MERGE_SUM, (double)rounds->reductions);
    weft_stat_ratio(worker, "round_seconds", (double)rounds->round_ns * 1e-9,
                    (double)rounds->notified);
}
