/* Thins the samples as the run goes on, and puts them in the result. */
#include "host/results/series.h"

#include "base/clock.h"
#include "host/value/value.h"

enum { MOST_SAMPLES = 128, FEWEST_SAMPLES = 8, MOST_LOCAL_TIMES = 8192 };

void series_open(struct series *series, struct pool *pool, uint32_t workers, int64_t period)
{
    size_t capacity = MOST_SAMPLES;
    while (capacity > FEWEST_SAMPLES && capacity * workers > MOST_LOCAL_TIMES)
        capacity /= 2;
    size_t bytes = sizeof(struct sample) + workers * sizeof(weft_time);
    *series = (struct series){
        .samples = pool_zeroed(pool, capacity, bytes),
        .sample_bytes = bytes,
        .capacity = capacity,
        .period = period,
        .workers = workers,
    };
}

static struct sample *sample_at(const struct series *series, size_t index)
{
    return (void *)(series->samples + index * series->sample_bytes);
}

struct sample *series_add(struct series *series, int64_t clock)
{
    if (series->count &&
        clock / series->period == sample_at(series, series->count - 1)->clock / series->period)
        return NULL;
    if (series->count == series->capacity) {
        series->count /= 2;
        series->period *= 2;
        for (size_t i = 1; i < series->count; i++)
            memcpy(sample_at(series, i), sample_at(series, 2 * i), series->sample_bytes);
    }
    struct sample *sample = sample_at(series, series->count++);
    sample->clock = clock;
    return sample;
}

/* Null for a worker with no event. */
static void add_time(weft_value *array, const struct plugin *model, weft_time time)
{
    if (time > WEFT_TIME_MAX)
        value_null(array, NULL);
    else
        value_real(array, NULL, in_units(model, time));
}

void series_describe(const struct series *series, const struct plugin *model, weft_value *result)
{
    weft_value *seconds = value_array(result, "seconds");
    weft_value *gvt = value_array(result, "gvt");
    weft_value *processed = value_array(result, "processed");
    weft_value *rolled_back = value_array(result, "rolled_back");
    weft_value *memory = value_array(result, "memory");
    for (size_t i = 0; i < series->count; i++) {
        const struct sample *sample = sample_at(series, i);
        value_real(seconds, NULL, (double)sample->clock / SECOND);
        add_time(gvt, model, sample->gvt);
        value_integer(processed, NULL, (int64_t)sample->processed);
        value_integer(rolled_back, NULL, (int64_t)sample->rolled_back);
        value_integer(memory, NULL, sample->memory);
    }
    for (uint32_t worker = 0; worker < series->workers; worker++) {
        weft_value *times = value_array(value_array(result, "local_time"), NULL);
        for (size_t i = 0; i < series->count; i++)
            add_time(times, model, sample_at(series, i)->local_times[worker]);
    }
}
