/* The time profile: all local times at one moment, seen as a surface (Ziganurova, Novotny
 * and Shchur, "Model for the evolution of the time profile in optimistic parallel discrete
 * event simulations"). Real runs and the growth model are measured by the same code. */
#ifndef CLI_COMMON_PROFILE_H
#define CLI_COMMON_PROFILE_H

#include <jansson.h>

/* All are NaN for a profile without times. */
struct shape {
    double mean;
    double min;
    double max;
    double width;  /* the standard deviation */
    double minima; /* the share that is no later than either neighbour on the ring */
};

struct shape shape_of(const double *times, size_t count);

/* A worker's local time at one sample of a result's series; NaN if it had no event. */
double local_time_at(const json_t *result, size_t worker, size_t sample);
/* Of the workers that had an event. */
struct shape shape_at(const json_t *result, size_t sample);

/* Adds `profile` to a result that has a series, and gives the result. */
json_t *with_profile(json_t *result);

#endif
