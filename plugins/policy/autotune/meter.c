/* Takes the differences of the workers' counts. */
#include "meter.h"

#include <math.h>

static int64_t cpu_wait(weft_tuning *tuning, uint32_t workers)
{
    return workers > 1 ? weft_cpu_wait(tuning) : 0;
}

void meter_start(struct meter *meter, weft_tuning *tuning, uint32_t workers)
{
    for (uint32_t i = 0; i < tuning->processes * workers; i++)
        meter->marks[i] = *weft_activity_of(tuning, i);
    meter->plan_ns = tuning->plan_ns;
    meter->cpu_wait = cpu_wait(tuning, workers);
    meter->gvt = tuning->gvt;
}

/* Adds the worker's events to the reading, and gives the share of its time that they took. */
static double add_worker(struct reading *reading, const weft_activity *then,
                         const weft_activity *now)
{
    double executed = (double)(now->executed - then->executed);
    double kept = executed - (double)(now->undone - then->undone);
    double busy = 1 - (double)(now->idle_ns - then->idle_ns) / reading->ns;
    reading->events += kept;
    return kept > 0 && busy > 0 ? busy * kept / executed : 0;
}

/* LPs stay in their process, so an even load still takes as long as the busiest process's mean. */
struct reading meter_read(const struct meter *meter, weft_tuning *tuning, uint32_t workers)
{
    struct reading reading = {.ns = fmax((double)(tuning->plan_ns - meter->plan_ns), 1),
                              .ticks = (double)(tuning->gvt - meter->gvt)};
    double busiest = 0;
    double busiest_mean = 0;
    for (uint32_t process = 0; process < tuning->processes; process++) {
        double mean = 0;
        for (uint32_t i = process * workers; i < (process + 1) * workers; i++) {
            double useful = add_worker(&reading, &meter->marks[i], weft_activity_of(tuning, i));
            busiest = fmax(busiest, useful);
            mean += useful / workers;
        }
        busiest_mean = fmax(busiest_mean, mean);
        reading.useful += mean / tuning->processes;
    }
    reading.imbalance = busiest_mean > 0 ? busiest / busiest_mean : 1;
    reading.waiting = (double)(cpu_wait(tuning, workers) - meter->cpu_wait) / reading.ns;
    return reading;
}

void blend(struct reading *mean, const struct reading *reading, double share)
{
    mean->ns += share * (reading->ns - mean->ns);
    mean->events += share * (reading->events - mean->events);
    mean->ticks += share * (reading->ticks - mean->ticks);
    mean->useful += share * (reading->useful - mean->useful);
    mean->imbalance += share * (reading->imbalance - mean->imbalance);
    mean->waiting += share * (reading->waiting - mean->waiting);
}
