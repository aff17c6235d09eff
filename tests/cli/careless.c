/* A model that makes one mistake, in the events of LP 3 from time 2 on. Every event also does
 * what is harmless but looks suspicious. */
#include <stdlib.h>
#include <time.h>
#include <weft/model.h>

enum { LPS = 8, CULPRIT = 3, TICKS = 1000, LINK = 100, LATE = 2 * TICKS };
enum mistake {
    NONE,
    STATIC,
    SCRATCH,
    MALLOC,
    LIST,
    TABLE,
    TALLY,
    RAND,
    CLOCK,
    SECONDS,
    STAMP,
    SEED,
    SHORT,
    UNLINKED,
    CRASH,
    OVERFLOW,
    HANG,
    EXIT
};

static const weft_option options[] = {
    {"mistake", WEFT_CHOICE, "none",
     .words = "none|static|scratch|malloc|list|table|tally|rand|clock|seconds|stamp|seed|short|"
              "unlinked|crash|overflow|hang|exit"},
    {"log", WEFT_OUTPUT, .help = "a line for each event"},
};

struct careless {
    enum mistake mistake;
    int64_t *table;
    weft_time offset;
    weft_counter total;
    weft_stream log;
};

struct padded {
    char small;
    int64_t large;
};

struct state {
    struct padded last;
    int64_t *memory;
};

// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables): the mistake
static int64_t visits;
static volatile int64_t scratch;
static int64_t *leaked;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

__attribute__((destructor)) static void unload(void)
{
    free(leaked);
}

static const void *setup(weft_setup *setup)
{
    struct careless *careless = weft_setup_alloc(setup, 1, sizeof *careless);
    careless->mistake = (enum mistake)weft_get(setup, "mistake")->word;
    careless->table = leaked = calloc(LPS, sizeof *careless->table);
    careless->offset = careless->mistake == SEED ? time(NULL) % 97 : 0;
    careless->total = weft_add_counter(setup, "total");
    careless->log = weft_add_stream(setup, "log");
    weft_set_lps(setup, LPS);
    for (weft_id lp = 0; lp < LPS; lp++)
        weft_add_link(setup, lp, (lp + 1) % LPS, LINK);
    return careless;
}

static void init(weft_lp *lp, void *opaque)
{
    const struct careless *careless = lp->shared;
    struct state *state = opaque;
    if (careless->mistake == MALLOC && lp->id == CULPRIT)
        state->memory = calloc(1, sizeof *state->memory);
    weft_send(lp, lp->id, lp->id == CULPRIT ? LATE : 1 + careless->offset, 7, NULL, 0);
}

static int64_t nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_nsec;
}

static int64_t descend(const volatile int64_t *above) // NOLINT(misc-no-recursion)
{
    volatile int64_t here[64] = {*above + 1};
    return *here > 0 ? descend(here) + *here : 0;
}

/* Gives what is added to the delay. */
static int64_t blunder(weft_lp *lp, struct state *state)
{
    const struct careless *careless = lp->shared;
    switch (careless->mistake) {
    case STATIC:
        return visits++ % 5;
    case SCRATCH:
        return (scratch = lp->now) % 5;
    case MALLOC:
        return ++*state->memory % 5;
    case LIST:
        free(state->memory);
        state->memory = malloc(sizeof *state->memory);
        return 0;
    case TABLE:
        return careless->table[lp->id]++ % 5;
    case TALLY:
        weft_count(lp, careless->total, careless->table[lp->id]++);
        return 0;
    case RAND:
        return rand() % 5;
    case CLOCK:
        return nanoseconds() % 1000;
    case SECONDS:
        return time(NULL) % 1000;
    case STAMP:
        weft_count(lp, careless->total, nanoseconds());
        return 0;
    case SHORT:
        weft_send(lp, lp->id + 1, LINK - 1, 0, NULL, 0);
        return 0;
    case UNLINKED:
        weft_send(lp, 0, LINK, 0, NULL, 0);
        return 0;
    case CRASH:
        abort();
    case OVERFLOW:
        return descend(&lp->now);
    case HANG:
        for (;;)
            nanosleep(&(struct timespec){.tv_sec = 1}, NULL);
    case EXIT:
        exit(0);
    default:
        return 0;
    }
}

static void event(weft_lp *lp, void *opaque, const weft_event *event)
{
    (void)event;
    const struct careless *careless = lp->shared;
    struct state *state = opaque;

    /* A clock reading that gets no further than padding, and memory that is freed at once. */
    struct padded padded;
    memset(&padded, (int)(nanoseconds() % 256), sizeof padded);
    *(volatile char *)&padded.small = 1;
    *(volatile int64_t *)&padded.large = lp->now;
    memcpy(&state->last, &padded, sizeof padded);
    void *volatile temporary = malloc(16);
    free(temporary);

    weft_time delay = LINK + (weft_time)weft_below(lp->rng, TICKS);
    if (lp->id == CULPRIT && lp->now >= LATE)
        delay += blunder(lp, state);
    weft_print(lp, careless->log, "%u\n", lp->id);
    weft_send(lp, (lp->id + 1) % LPS, delay, 0, &padded, sizeof padded);
}

static const weft_model model = {
    .unit = "s",
    .ticks_per_unit = TICKS,
    .state_size = sizeof(struct state),
    .setup = setup,
    .init = init,
    .event = event,
};

WEFT_PLUGIN = {WEFT_MODEL(model), .name = "careless", WEFT_OPTIONS(options)};
