/* The contenders: pairs of a protocol and a number of workers, and what is known of each. One is
 * the holder, under which the run spends its time. The others get a trial now and then, but only
 * those that are one step away from the best parallel contender so far. */
#ifndef PLUGINS_POLICY_AUTOTUNE_FIELD_H
#define PLUGINS_POLICY_AUTOTUNE_FIELD_H

#include "meter.h"

enum { MOST_PROTOCOLS = 8, MOST_CONTENDERS = 64 };

struct contender {
    const weft_plugin *protocol;
    uint32_t workers;
    double lead; /* the logarithm of its rate over the holder's */
    double
        evidence; /* the nanoseconds of trial that it rests on; 0 if the model has changed since */
    struct reading last; /* its `ns` is 0 if it never ran */
    double cost;         /* the nanoseconds that its last trial lost */
    double backoff;      /* grows with each trial that it loses */
    int64_t due;         /* no trial before this time */
    bool banned;
};

struct field {
    const char *names[MOST_PROTOCOLS]; /* of the parallel protocols, in the order of trial */
    uint32_t name_count;
    struct contender contenders[MOST_CONTENDERS];
    uint32_t count;
    struct contender *holder;
};

/* NULL if that pair is not on offer. */
struct contender *contender_of(struct field *field, weft_tuning *tuning, const char *protocol,
                               uint32_t workers);
/* Whom a run starts with. NULL if none of the protocols is on offer. */
struct contender *first_holder(struct field *field, weft_tuning *tuning);
/* Who should have the next trial. NULL if none is due. */
struct contender *next_challenger(struct field *field, weft_tuning *tuning);
/* Who should take over if the holder wastes most of its workers' time. NULL if it does not, or if
 * the smaller plan has done no better. */
struct contender *relief(struct field *field, weft_tuning *tuning);
/* One that saves no states, or NULL. */
struct contender *without_speculation(struct field *field, weft_tuning *tuning);
void ban_speculation(struct field *field);

/* Takes a trial's result, whose `last` and `cost` are set. True if the challenger is now the
 * holder. */
bool judge(struct field *field, struct contender *challenger, double ratio, int64_t now);
/* The model or the machine has changed, so that earlier trials say little. */
void forget_trials(struct field *field, int64_t now);

#endif
