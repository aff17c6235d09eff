#include "cli/horizon/measure.h"

#include "cli/common/fields.h"
#include "cli/common/profile.h"
#include "cli/common/statistics.h"
#include "cli/horizon/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SAMPLES = 128, LATE_SAMPLES = 200, FIRST_GROWING_STEP = 10, FEWEST_Q = 4 };

struct gathered {
    struct mean mean_speed;
    struct mean min_speed;
    struct mean minima;
    struct mean width_at[MOST_SAMPLES];
    struct mean minima_at[MOST_SAMPLES];
};

/* Even on a logarithmic axis, and the last step is among them. */
static int64_t next_sampled(const struct trial *trial, int64_t step)
{
    int64_t next = step + 1 + step / 4;
    return step < trial->steps && next > trial->steps ? trial->steps : next;
}

json_t *sampled_steps(const struct trial *trial)
{
    json_t *steps = json_array();
    for (int64_t step = 1; step <= trial->steps; step = next_sampled(trial, step))
        json_array_append_new(steps, json_integer(step));
    return steps;
}

/* Speeds and the density of minima come from the second half, when the flat start is
 * forgotten. */
static bool run_once(const struct trial *trial, struct growth *growth, struct gathered *gathered)
{
    struct line mean = {0};
    struct line min = {0};
    struct mean minima = {0};
    int64_t stride = trial->steps / 2 / LATE_SAMPLES + 1;
    int64_t sampled = 1;
    size_t sample = 0;
    memset(growth->times, 0, growth->sites * sizeof *growth->times);
    for (int64_t step = 1; step <= trial->steps; step++) {
        if (trial->stopped())
            return false;
        growth_step(growth);
        bool late = 2 * step >= trial->steps && step % stride == 0;
        if (!late && step != sampled)
            continue;
        struct shape shape = shape_of(growth->times, growth->sites);
        if (late) {
            line_add(&mean, (double)step, shape.mean);
            line_add(&min, (double)step, shape.min);
            mean_add(&minima, shape.minima);
        }
        if (step == sampled) {
            mean_add(&gathered->width_at[sample], shape.width * shape.width);
            mean_add(&gathered->minima_at[sample++], shape.minima);
            sampled = next_sampled(trial, step);
        }
    }
    mean_add(&gathered->mean_speed, line_slope(&mean));
    mean_add(&gathered->min_speed, line_slope(&min));
    mean_add(&gathered->minima, mean_of(&minima));
    return true;
}

static void put_mean(json_t *point, const char *name, const char *error, const struct mean *mean)
{
    json_object_set_new(point, name, number_to_json(mean_of(mean)));
    json_object_set_new(point, error, number_to_json(mean_error(mean)));
}

static void put_series(json_t *point, const struct trial *trial, const struct gathered *gathered)
{
    json_t *widths = json_array();
    json_t *minima = json_array();
    struct line growth = {0};
    double width = NAN;
    size_t sample = 0;
    for (int64_t step = 1; step <= trial->steps; step = next_sampled(trial, step), sample++) {
        width = sqrt(mean_of(&gathered->width_at[sample]));
        json_array_append_new(widths, number_to_json(width));
        json_array_append_new(minima, number_to_json(mean_of(&gathered->minima_at[sample])));
        if (step >= FIRST_GROWING_STEP)
            line_add(&growth, log((double)step), log(width));
    }
    json_object_set_new(point, "width", number_to_json(width));
    json_object_set_new(point, "width_exponent", number_to_json(line_slope(&growth)));
    json_object_set_new(point, "series",
                        json_pack("{s:o, s:o}", "width", widths, "minima_density", minima));
}

static uint64_t mix_in(uint64_t hash, double number)
{
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return weft_mix(hash + bits);
}

json_t *measure_point(const struct trial *trial, enum growth_rule rule, double q, double forward)
{
    struct growth growth = {
        .rule = rule,
        .forward = forward,
        .rollbacks = 1 / q - 1,
        /* With the same draws for every F, the collapse would hold to the last digit. */
        .rng = weft_rng_seeded((uint64_t)trial->seed, mix_in(mix_in(rule, q), forward)),
        .sites = (size_t)trial->sites,
        .times = trial->times,
    };
    struct gathered gathered = {0};
    for (int64_t i = 0; i < trial->repeat; i++)
        if (!run_once(trial, &growth, &gathered))
            return NULL;
    json_t *point = json_pack("{s:o, s:o, s:f}", "q", number_to_json(q), "rollbacks",
                              number_to_json(growth.rollbacks), "forward", forward);
    put_mean(point, "mean_speed", "mean_speed_error", &gathered.mean_speed);
    put_mean(point, "min_speed", "min_speed_error", &gathered.min_speed);
    put_mean(point, "minima_density", "minima_density_error", &gathered.minima);
    put_series(point, trial, &gathered);
    return point;
}

/* ---- Over all points ---- */

static double scaled(const json_t *point, const char *speed)
{
    return json_number_at(point, speed) / json_number_at(point, "forward");
}

/* The points of one q follow each other, so this gives one observation for each q, and the
 * largest difference between two values of F. */
static size_t collapse(const json_t *points, const char *speed, struct observation *seen,
                       double *scatter)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(points); count++) {
        double q = json_number_at(json_array_get(points, i), "q");
        struct mean mean = {0};
        double low = INFINITY;
        double high = -INFINITY;
        do {
            double value = scaled(json_array_get(points, i), speed);
            mean_add(&mean, value);
            low = fmin(low, value);
            high = fmax(high, value);
        } while (json_number_at(json_array_get(points, ++i), "q") == q);
        *scatter = mean.count > 1 ? fmax(*scatter, high - low) : *scatter;
        seen[count] = (struct observation){q, mean_of(&mean)};
    }
    return count;
}

static json_t *fit_speed(const json_t *points, const char *speed, double *scatter)
{
    struct observation *seen = calloc(json_array_size(points) + 1, sizeof *seen);
    size_t count = seen ? collapse(points, speed, seen, scatter) : 0;
    json_t *fit = json_null();
    if (count >= FEWEST_Q && isfinite(seen[0].q)) {
        struct law law = law_fit(seen, count);
        fit = json_pack("{s:f, s:f, s:f, s:f}", "u0", law.u0, "q_c", law.q_c, "exponent",
                        law.exponent, "residual", law.residual);
    }
    free(seen);
    return fit;
}

void conclude_model(json_t *model)
{
    const json_t *points = json_at(model, "points");
    double scatter = NAN;
    json_t *fits = json_object();
    json_object_set_new(fits, "mean_speed", fit_speed(points, "mean_speed", &scatter));
    json_object_set_new(fits, "min_speed", fit_speed(points, "min_speed", &scatter));
    json_object_set_new(model, "fit", fits);
    json_object_set_new(model, "collapse", number_to_json(scatter));
}
