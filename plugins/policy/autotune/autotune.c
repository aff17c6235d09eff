/* The default policy. It watches the plan that holds the run, gives another plan a short trial,
 * and keeps the faster. Trials may lose only a few percent of the run's time, so a short run has
 * none. docs/tuning.md has the whole method. */
#include "field.h"
#include "spread.h"

#include <weft/toolkit/balance.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static const weft_option options[] = {
    {"protocols", WEFT_TEXT, "ctw timewarp cmb accumulation",
     .help = "the parallel protocols to try, in this order"},
    {"budget", WEFT_REAL, "0.03", "0", "1", .help = "the share of the time that trials may lose"},
};

/* In grains. */
enum { WINDOW = 3, SPREAD_WINDOW = 12, LONGEST_WINDOW = 100, LONGEST_TRIAL = 40, SLOW_REPLAN = 50 };
enum { SLICES = 5, MOST_WARM_UP_SLICES = 12 };
enum { COSTLY_EVENT_NS = 1000 };
enum { EVENTS_FOR_A_READING = 16 }; /* of each worker */

static const double hopeless = 0.7, changed_rate = 1.6, changed_density = 4;

enum phase { WARMING_UP, WATCHING, TRYING, MEASURING_COSTS };

struct trial {
    struct contender *challenger; /* NULL if there is no trial */
    uint32_t stripes;
    bool moved; /* it has had its LPs moved by fresh costs */
    int64_t began;
    int slices;    /* of its warm-up */
    double ticks;  /* that the last of those covered */
    double events; /* so far, under earlier plans */
};

struct autotune {
    double budget;
    bool protocols_given;
    struct field field;
    struct spread spread;
    struct meter meter;
    struct meter long_meter; /* for the spread */
    struct trial trial;
    enum phase phase;
    uint64_t plans;
    uint32_t stripes; /* of the plan that was asked for last */
    double window;    /* how long one reading of the holder takes, in grains */
    int odd_readings; /* in a row */
    int readings;     /* since the last trial */
    bool changed;     /* the model or the machine has, since the last trial */
    double replan_ns;
    double lost_ns;
    weft_time start;
    char reason[100];
};

static void *setup(weft_setup *setup)
{
    struct autotune *self = weft_setup_alloc(setup, 1, sizeof *self);
    *self = (struct autotune){
        .budget = weft_get(setup, "budget")->real,
        .protocols_given = weft_get(setup, "protocols")->given,
        .spread = SPREAD_START,
        .meter.marks = weft_setup_alloc(setup, setup->workers, sizeof(weft_activity)),
        .long_meter.marks = weft_setup_alloc(setup, setup->workers, sizeof(weft_activity)),
        .window = WINDOW,
        .start = -1,
    };
    const char *given = weft_get(setup, "protocols")->text;
    char *names = memcpy(weft_setup_alloc(setup, strlen(given) + 1, 1), given, strlen(given) + 1);
    for (char *name; (name = strtok_r(names, " ,", &names));) {
        if (self->field.name_count == MOST_PROTOCOLS - 1) {
            weft_refuse(setup, "protocols names more than %d", MOST_PROTOCOLS - 1);
            break;
        }
        self->field.names[self->field.name_count++] = name;
    }
    return self;
}

/* ---- Plans ---- */

static int64_t ask_for(struct autotune *self, weft_tuning *tuning, weft_plan *plan,
                       const struct contender *contender, uint32_t stripes, const char *reason)
{
    self->stripes = stripes;
    *plan = (weft_plan){contender->protocol->name,
                        NULL,
                        contender->workers,
                        stripes > 0,
                        reason,
                        contender->protocol->needs & WEFT_NEEDS_GVT &&
                            without_speculation(&self->field, tuning)};
    return WEFT_REPLAN;
}

static void start(void *instance, weft_tuning *tuning, weft_plan *plan)
{
    struct autotune *self = instance;
    struct field *field = &self->field;
    /* So that the user hears of a misspelt name at once. */
    for (uint32_t i = 0; self->protocols_given && i < field->name_count; i++)
        weft_offers(tuning, field->names[i], tuning->most_workers);
    field->holder = first_holder(field, tuning);
    if (!field->holder)
        field->holder = contender_of(field, tuning, plan->sync, plan->workers);
    if (field->holder)
        ask_for(self, tuning, plan, field->holder, 0, "the first plan");
}

static void place(void *instance, weft_setup *setup, const weft_placement *placement)
{
    struct autotune *self = instance;
    weft_balance(setup, placement, self->stripes);
    self->spread.cut = (double)weft_links_cut(setup->graph, placement->owner) /
                       (double)(setup->graph->link_count + 1) / self->stripes;
}

static int64_t leave_speculation(struct autotune *self, weft_tuning *tuning, weft_plan *plan)
{
    struct contender *other = without_speculation(&self->field, tuning);
    if (!other)
        return 0;
    ban_speculation(&self->field);
    if (self->field.holder->banned)
        self->field.holder = other;
    self->trial.challenger = NULL;
    return ask_for(self, tuning, plan, self->field.holder, self->spread.stripes,
                   "saved states did not fit in memory_limit");
}

/* ---- Time ---- */

/* Other processes' figures are late, and many workers take longer to read and to start. */
static double grain(const weft_tuning *tuning, uint32_t workers)
{
    return (double)tuning->grain_ns * (tuning->processes > 1 ? 10 : 1) * (1 + workers / 32.0);
}

static double window_ns(const struct autotune *self, const weft_tuning *tuning)
{
    return fmax(self->window * grain(tuning, self->field.holder->workers), self->replan_ns / 2);
}

/* The longer a run has gone on, the more it can spend on an exact answer. */
static double trial_ns(const struct autotune *self, const weft_tuning *tuning)
{
    double longest = LONGEST_TRIAL * grain(tuning, self->trial.challenger->workers);
    return fmax(2 * window_ns(self, tuning), fmin((double)tuning->run_ns / 30, longest));
}

/* Without an end time, the best guess is that the run is half done. With one, the model may go on
 * at its mean pace or at its present one. */
static double remaining_ns(const struct autotune *self, const weft_tuning *tuning)
{
    const struct reading *last = &self->field.holder->last;
    if (tuning->end == WEFT_NEVER || tuning->gvt <= self->start)
        return (double)tuning->run_ns;
    return (double)(tuning->end - tuning->gvt) *
           fmax((double)tuning->run_ns / (double)(tuning->gvt - self->start),
                last->ns / (last->ticks + 1));
}

/* A model may run out of events long before its end time, so a distant end counts for little.
 * The first trial after a change is the likeliest to win, and has a reserve. */
static bool can_afford(const struct autotune *self, const weft_tuning *tuning, double cost)
{
    double remaining = remaining_ns(self, tuning);
    double length = (double)tuning->run_ns + fmin(remaining, 2 * (double)tuning->run_ns);
    return remaining > 8 * cost &&
           self->lost_ns + cost <= self->budget * (length + self->changed * (double)tuning->run_ns);
}

/* ---- Trials ---- */

static struct load load_of(const weft_tuning *tuning, uint32_t workers,
                           const struct reading *reading)
{
    workers *= tuning->processes;
    return (struct load){tuning->graph->lps / workers,
                         workers * reading->useful / rate_of(reading)};
}

static int64_t measure_costs(struct autotune *self, weft_tuning *tuning)
{
    self->phase = MEASURING_COSTS;
    weft_measure_costs(tuning, true);
    return (int64_t)window_ns(self, tuning);
}

static int64_t try_contender(struct autotune *self, weft_tuning *tuning, weft_plan *plan,
                             struct contender *challenger, const char *reason)
{
    self->trial = (struct trial){challenger, self->spread.stripes, .began = tuning->run_ns};
    return ask_for(self, tuning, plan, challenger, self->spread.stripes, reason);
}

static double events_of_plan(weft_tuning *tuning, const weft_plan *plan)
{
    double events = 0;
    for (uint32_t i = 0; i < tuning->processes * plan->workers; i++) {
        const weft_activity *activity = weft_activity_of(tuning, i);
        events += (double)(activity->executed - activity->undone);
    }
    return events;
}

static int64_t move_lps(struct autotune *self, weft_tuning *tuning, weft_plan *plan)
{
    struct trial *trial = &self->trial;
    trial->moved = true;
    if (trial->challenger == self->field.holder)
        trial->began = tuning->run_ns;
    else
        trial->events += events_of_plan(tuning, plan);
    return ask_for(self, tuning, plan, trial->challenger, trial->stripes,
                   trial->stripes > 1 ? "the load moves, so LPs are dealt out in stripes"
                                      : "the load was uneven");
}

static int64_t begin_watching(struct autotune *self, weft_tuning *tuning)
{
    if (self->phase != WATCHING)
        meter_start(&self->long_meter, tuning, self->field.holder->workers);
    self->phase = WATCHING;
    meter_start(&self->meter, tuning, self->field.holder->workers);
    return (int64_t)window_ns(self, tuning);
}

/* A trial that won by far has paid for itself. */
static int64_t end_trial(struct autotune *self, weft_tuning *tuning, weft_plan *plan,
                         const struct reading *reading)
{
    const struct trial trial = self->trial;
    struct contender *holder = self->field.holder;
    double usual_rate = rate_of(&holder->last);
    double ratio = rate_of(reading) / usual_rate;
    double lost = (double)(tuning->run_ns - trial.began) + self->replan_ns -
                  (trial.events + events_of_plan(tuning, plan)) / usual_rate;
    /* The way back has a slow start too. */
    lost = fmax(lost, 2 * self->replan_ns) + grain(tuning, 0);
    self->lost_ns += ratio > 1.2 ? 0 : lost;
    self->trial.challenger = NULL;
    self->readings = 0;
    self->changed = false;
    bool stays = false;
    if (trial.challenger == holder) {
        /* The useful share does not change with the machine's speed, as the rate does. */
        double gain = fmin(sqrt(ratio * reading->useful / holder->last.useful), 1.05 * ratio);
        stays = spread_judge(&self->spread, trial.stripes, gain);
    } else {
        trial.challenger->last = *reading;
        trial.challenger->cost = fmax(lost, grain(tuning, 0));
        stays = judge(&self->field, trial.challenger, ratio, tuning->run_ns);
        if (stays && trial.moved)
            spread_judge(&self->spread, trial.stripes, INFINITY);
    }
    /* No plan gains so much, so the model has changed during the trial. */
    if (ratio > changed_rate * fmax(1, (double)plan->workers / holder->workers) && !trial.moved)
        forget_trials(&self->field, tuning->run_ns);
    if (stays) {
        self->field.holder->last = *reading;
        return begin_watching(self, tuning);
    }
    snprintf(self->reason, sizeof self->reason, "the trial reached %.2f of this plan's rate",
             ratio);
    return ask_for(self, tuning, plan, holder, self->spread.stripes, self->reason);
}

static bool has_enough_events(const struct reading *reading, const weft_plan *plan, double length)
{
    return reading->events >= EVENTS_FOR_A_READING * plan->workers || reading->ns >= 20 * length;
}

/* Protocols start with a narrow window of time, which they widen. So a slow challenger is not yet
 * measured while its GVT is speeding up. */
static int64_t warm_up(struct autotune *self, weft_tuning *tuning, weft_plan *plan)
{
    struct trial *trial = &self->trial;
    struct reading slice = meter_read(&self->meter, tuning, plan->workers);
    bool slow = rate_of(&slice) < rate_of(&self->field.holder->last);
    bool speeds_up = slice.ticks == 0 || slice.ticks > 1.5 * trial->ticks;
    trial->ticks = slice.ticks;
    if (!slow || !speeds_up || ++trial->slices == MOST_WARM_UP_SLICES)
        self->phase = TRYING;
    if (slow && !speeds_up)
        return 0;
    meter_start(&self->meter, tuning, plan->workers);
    return (int64_t)(trial_ns(self, tuning) / SLICES);
}

/* A challenger that would win with an even load gets that, before it is judged. */
static int64_t review_trial(struct autotune *self, weft_tuning *tuning, weft_plan *plan)
{
    struct trial *trial = &self->trial;
    const struct reading *usual = &self->field.holder->last;
    struct reading reading = meter_read(&self->meter, tuning, plan->workers);
    double length = trial_ns(self, tuning);
    double ratio = rate_of(&reading) / rate_of(usual);
    bool expected = rate_of(usual) * reading.ns >= EVENTS_FOR_A_READING * plan->workers;
    if (!(expected && ratio < hopeless) &&
        (reading.ns < length || !has_enough_events(&reading, plan, length)))
        return (int64_t)(length / SLICES);
    if (!tuning->may_balance || trial->moved || !is_imbalanced(&reading) || ratio > 1.1 ||
        ratio * reading.imbalance < 1.25)
        return end_trial(self, tuning, plan, &reading);
    struct load load = load_of(tuning, plan->workers, &reading);
    trial->stripes = trial->stripes ? spread_finer(&self->spread, trial->stripes, load) : 1;
    return measure_costs(self, tuning);
}

/* ---- Watching ---- */

static bool differ(double a, double b, double factor)
{
    return a > b * factor || b > a * factor;
}

/* Only one worker's GVT rises smoothly enough to tell how dense the events are. */
static bool is_odd(const struct reading *reading, const struct reading *usual, bool alone)
{
    return differ(rate_of(reading), rate_of(usual), changed_rate) ||
           fabs(reading->waiting - usual->waiting) > 0.3 ||
           (alone && differ((reading->events + 1) / (reading->ticks + 1),
                            (usual->events + 1) / (usual->ticks + 1), changed_density));
}

/* Two odd readings in a row mean that the model or the machine has changed. If that happens all
 * the time, the model comes in bursts, and readings must be long enough to span several. */
static void take_reading(struct autotune *self, const weft_tuning *tuning,
                         const struct reading *reading)
{
    struct contender *holder = self->field.holder;
    bool odd = is_odd(reading, &holder->last, holder->workers * tuning->processes == 1);
    self->odd_readings = odd ? self->odd_readings + 1 : 0;
    self->window = fmin(fmax(self->window * (odd ? 1.15 : 0.94), WINDOW), LONGEST_WINDOW);
    if (self->odd_readings == 2 || holder->last.ns == 0) {
        holder->last = *reading;
        self->odd_readings = 0;
        self->changed = true;
        forget_trials(&self->field, tuning->run_ns);
    } else {
        blend(&holder->last, reading, odd ? 0.1 : 0.3);
    }
    self->readings++;
}

static void watch_spread(struct autotune *self, weft_tuning *tuning, uint32_t workers)
{
    double ns = (double)(tuning->plan_ns - self->long_meter.plan_ns);
    if (workers == 1 || !tuning->may_balance || ns < SPREAD_WINDOW * grain(tuning, workers))
        return;
    struct reading reading = meter_read(&self->long_meter, tuning, workers);
    if (reading.events < SPREAD_WINDOW * EVENTS_FOR_A_READING * workers)
        return;
    spread_watch(&self->spread, &reading);
    meter_start(&self->long_meter, tuning, workers);
}

static bool lps_should_move(struct autotune *self, weft_tuning *tuning)
{
    struct contender *holder = self->field.holder;
    double cost = 2 * self->replan_ns + window_ns(self, tuning) / 2;
    struct load load = load_of(tuning, holder->workers, &holder->last);
    uint32_t stripes = 0;
    if (!tuning->may_balance || holder->workers == 1 ||
        !spread_is_due(&self->spread, cost, load, &stripes))
        return false;
    bool promising = self->spread.showed && remaining_ns(self, tuning) > 8 * cost;
    if (!promising && !can_afford(self, tuning, cost))
        return false;
    self->trial = (struct trial){.challenger = holder, .stripes = stripes};
    return true;
}

/* Where a conservative protocol keeps every worker busy, another can gain little. That is not worth
 * a slow change of plan, which also takes much memory. With costly events it is nothing at all. */
static bool is_good_enough(const struct autotune *self, const weft_tuning *tuning)
{
    const struct contender *holder = self->field.holder;
    if (holder->workers < tuning->most_workers || holder->protocol->needs & WEFT_NEEDS_GVT ||
        holder->last.waiting > 0.25)
        return false;
    if (self->replan_ns > SLOW_REPLAN * (double)tuning->grain_ns)
        return holder->last.useful > 0.8;
    return holder->last.useful > 0.9 &&
           load_of(tuning, holder->workers, &holder->last).event_ns > COSTLY_EVENT_NS;
}

static bool may_try(const struct autotune *self, const weft_tuning *tuning,
                    const struct contender *challenger)
{
    double guess = 2 * self->replan_ns + 2 * grain(tuning, challenger->workers);
    return !is_good_enough(self, tuning) && can_afford(self, tuning, fmax(challenger->cost, guess));
}

static int64_t review_holder(struct autotune *self, weft_tuning *tuning, weft_plan *plan)
{
    struct reading reading = meter_read(&self->meter, tuning, plan->workers);
    if (!has_enough_events(&reading, plan, window_ns(self, tuning)))
        return (int64_t)window_ns(self, tuning);
    take_reading(self, tuning, &reading);
    watch_spread(self, tuning, plan->workers);
    if (!tuning->has_room || self->odd_readings || self->readings < 2)
        return begin_watching(self, tuning);
    if (lps_should_move(self, tuning))
        return measure_costs(self, tuning);
    /* An uneven load would spoil any trial, so it gets some time to show that it lasts. */
    if (tuning->may_balance && is_imbalanced(&self->field.holder->last) &&
        self->readings < SPREAD_WINDOW && self->spread.patience[true] == 1)
        return begin_watching(self, tuning);
    struct contender *challenger = relief(&self->field, tuning);
    if (challenger && remaining_ns(self, tuning) > 4 * self->replan_ns)
        return try_contender(self, tuning, plan, challenger,
                             self->field.holder->last.waiting > 0.25
                                 ? "threads were waiting for a CPU"
                                 : "the workers had little to do");
    challenger = next_challenger(&self->field, tuning);
    if (challenger && may_try(self, tuning, challenger))
        return try_contender(self, tuning, plan, challenger, "a trial");
    return begin_watching(self, tuning);
}

/* ---- Reviews ---- */

/* New queues and cold caches make the first moments of a plan slow. */
static int64_t begin_plan(struct autotune *self, weft_tuning *tuning, const weft_plan *plan)
{
    const struct contender *challenger = self->trial.challenger;
    self->replan_ns += ((double)tuning->replan_ns - self->replan_ns) / (self->plans < 2 ? 1 : 3);
    self->plans = tuning->plans;
    self->start = self->start < 0 ? tuning->gvt : self->start;
    self->phase = WARMING_UP;
    if (challenger && (challenger->workers != plan->workers ||
                       strcmp(challenger->protocol->name, plan->sync) != 0)) {
        self->lost_ns += self->replan_ns;
        self->trial.challenger = NULL;
    }
    /* Memory may have had no room for the way back from a trial. */
    struct contender *present = contender_of(&self->field, tuning, plan->sync, plan->workers);
    if (!self->trial.challenger && present && present != self->field.holder) {
        self->field.holder = present;
        present->last.ns = 0;
    }
    self->trial.slices = 0;
    self->trial.ticks = 0;
    meter_start(&self->meter, tuning, plan->workers);
    return (int64_t)(self->trial.challenger ? trial_ns(self, tuning) / SLICES
                                            : window_ns(self, tuning) / 3);
}

static int64_t review(void *instance, weft_tuning *tuning, weft_plan *plan)
{
    struct autotune *self = instance;
    if (!self->field.holder || tuning->most_workers * tuning->processes == 1)
        return INT64_MAX;
    if (tuning->states_overflow)
        return leave_speculation(self, tuning, plan);
    if (tuning->plans != self->plans)
        return begin_plan(self, tuning, plan);
    if (self->phase == MEASURING_COSTS)
        return move_lps(self, tuning, plan);
    if (self->phase == TRYING)
        return review_trial(self, tuning, plan);
    if (self->phase == WATCHING)
        return review_holder(self, tuning, plan);
    return self->trial.challenger ? warm_up(self, tuning, plan) : begin_watching(self, tuning);
}

static const weft_policy autotune = {
    .setup = setup, .start = start, .review = review, .place = place};

WEFT_PLUGIN = {WEFT_POLICY(autotune), .name = "autotune",
               .summary = "gives plans short trials, keeps the fastest, and balances the load",
               WEFT_OPTIONS(options)};
