#include "width.h"

enum {
    REVIEW_EVENTS = 4096,
    AMPLE_RUN = 900,
    CROWDED_RUN = 3 * AMPLE_RUN,
    SHORT_RUN = 64,
    WIDEST = 54
};

struct survey {
    weft_time origin;
    weft_time least;
    size_t count;
    size_t by_magnitude[64];
};

static unsigned magnitude(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

static void find_least(void *context, const weft_event *event)
{
    struct survey *survey = context;
    survey->least = weft_time_min(survey->least, event->time);
    survey->count++;
}

static void tally(void *context, const weft_event *event)
{
    struct survey *survey = context;
    survey->by_magnitude[magnitude((uint64_t)(event->time - survey->origin))]++;
}

static unsigned median_magnitude(const struct survey *survey)
{
    unsigned median = 0;
    for (size_t seen = survey->by_magnitude[0]; 2 * seen < survey->count;)
        seen += survey->by_magnitude[++median];
    return median;
}

void weft_width_guess(struct width *width, const weft_bucket *bucket, weft_time start)
{
    struct survey survey = {.least = WEFT_NEVER};
    bucket_visit(bucket, find_least, &survey);
    survey.origin = survey.least;
    bucket_visit(bucket, tally, &survey);
    unsigned typical = median_magnitude(&survey);
    unsigned finer = magnitude(survey.count / CROWDED_RUN);
    if (!typical) {
        typical = magnitude((uint64_t)(survey.least - start));
        finer = 0;
    }
    finer = finer < 5 ? 5 : finer;
    width->bits = typical <= finer ? 0 : typical - finer > WIDEST ? WIDEST : typical - finer;
    width->guessed = true;
}

static int verdict(const struct width *width)
{
    size_t all = width->sorted + width->heaped;
    if (2 * width->crowded > all || (8 * width->heaped > all && all > 16 * width->runs))
        return -1;
    if (2 * width->ample > all || 20 * width->heaped > all)
        return 0;
    return 3 * width->moved > all || all < SHORT_RUN * width->runs;
}

bool weft_width_review(struct width *width, size_t count, bool one_tick)
{
    width->sorted += count;
    width->runs++;
    width->crowded += !one_tick && count > CROWDED_RUN ? count : 0;
    width->ample += !one_tick && count > AMPLE_RUN ? count : 0;
    if (width->sorted + width->heaped < REVIEW_EVENTS)
        return false;
    int change = verdict(width);
    unsigned bits = width->bits;
    if ((change < 0 && bits == 0) || (change > 0 && bits == WIDEST))
        change = 0;
    *width = (struct width){.bits = (unsigned)((int)bits + change), .guessed = width->guessed};
    return change != 0;
}
