#include "cli/common/profile.h"

#include "cli/common/fields.h"
#include "cli/common/statistics.h"

#include <math.h>

enum { MOST_WORKERS = 4096 };

struct shape shape_of(const double *times, size_t count)
{
    if (!count)
        return (struct shape){NAN, NAN, NAN, NAN, NAN};
    struct shape shape = {.min = times[0], .max = times[0]};
    double sum = 0;
    double squares = 0;
    size_t minima = 0;
    for (size_t i = 0; i < count; i++) {
        double time = times[i];
        /* Counted from the first, so that a late and narrow profile keeps its digits. */
        sum += time - times[0];
        squares += (time - times[0]) * (time - times[0]);
        shape.min = time < shape.min ? time : shape.min;
        shape.max = time > shape.max ? time : shape.max;
        minima += (size_t)((time <= times[i ? i - 1 : count - 1]) &
                           (time <= times[i + 1 < count ? i + 1 : 0]));
    }
    double offset = sum / (double)count;
    shape.mean = times[0] + offset;
    shape.width = sqrt(fmax(0, squares / (double)count - offset * offset));
    shape.minima = (double)minima / (double)count;
    return shape;
}

/* A worker whose next event lies past the end of the run has got as far as the end. */
double local_time_at(const json_t *result, size_t worker, size_t sample)
{
    double time =
        json_number_item(json_array_get(json_at(result, "series.local_time"), worker), sample);
    double end = json_number_at(result, "time");
    return time > end ? end : time;
}

struct shape shape_at(const json_t *result, size_t sample)
{
    double times[MOST_WORKERS];
    size_t workers = json_array_size(json_at(result, "series.local_time"));
    size_t count = 0;
    for (size_t worker = 0; worker < workers && count < MOST_WORKERS; worker++) {
        times[count] = local_time_at(result, worker, sample);
        count += isnan(times[count]) ? 0 : 1;
    }
    return shape_of(times, count);
}

json_t *with_profile(json_t *result)
{
    const json_t *seconds = json_at(result, "series.seconds");
    if (!seconds)
        return result;
    struct line mean = {0};
    struct line min = {0};
    struct mean width = {0};
    struct mean minima = {0};
    for (size_t i = 0; i < json_array_size(seconds); i++) {
        struct shape shape = shape_at(result, i);
        line_add(&mean, json_number_item(seconds, i), shape.mean);
        line_add(&min, json_number_item(seconds, i), shape.min);
        mean_add(&width, shape.width);
        mean_add(&minima, shape.minima);
    }
    json_object_set_new(result, "profile",
                        json_pack("{s:o, s:o, s:o, s:o}",                          //
                                  "mean_speed", number_to_json(line_slope(&mean)), //
                                  "min_speed", number_to_json(line_slope(&min)),   //
                                  "width", number_to_json(mean_of(&width)),        //
                                  "minima_density", number_to_json(mean_of(&minima))));
    return result;
}
