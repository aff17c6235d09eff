/* Each trial draws a model, and runs it in several legs that end at a time or at an interrupt and
 * go on from a checkpoint. Each leg draws its protocol, policy and memory limit. The digest, the
 * statistics and the output bytes must be those of one sequential run.
 *
 * WEFT_CAMPAIGN=FIRST-LAST runs the trials with those seeds. A failure names its seed and legs. */
#include "tests/support/support.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <weft/random.h>

enum { TRIALS = 40, MOST_LEGS = 4 };

#define PICK(rng, ...)                                                                             \
    pick(rng, (const char *const[]){__VA_ARGS__}, COUNT(((const char *const[]){__VA_ARGS__})))

static const char *pick(weft_rng *rng, const char *const *choices, int count)
{
    return choices[weft_below(rng, (uint64_t)count)];
}

static int between(weft_rng *rng, int least, int most)
{
    return least + (int)weft_below(rng, (uint64_t)most - (uint64_t)least + 1);
}

struct model {
    const char *settings;
    int lookahead;
    int life;
};

static struct model draw_model(weft_rng *rng)
{
    struct model model = {.lookahead = between(rng, 0, 4), .life = between(rng, 50, 500)};
    model.settings = text("model=chaos chaos.lookahead=%d chaos.life=%d seed=%d", model.lookahead,
                          model.life, between(rng, 1, 1000000));
    model.settings = text("%s chaos.lps=%d", model.settings, between(rng, 2, 20));
    model.settings = text("%s chaos.tokens=%d", model.settings, between(rng, 1, 4));
    model.settings = text("%s chaos.links=%s", model.settings, PICK(rng, "true", "false"));
    model.settings = text("%s chaos.wordy=%s", model.settings, PICK(rng, "0", "20", "1500"));
    model.settings = text("%s warmup=%d", model.settings, between(rng, 0, 60));
    model.settings = text("%s sample_every=%s", model.settings, PICK(rng, "never", "3", "40"));
    return model;
}

static const char *draw_protocol(weft_rng *rng, const struct model *model)
{
    if (model->lookahead && weft_chance(rng, 0.4))
        return PICK(rng, "sync=cmb", "sync=ctw", "sync=accumulation");
    if (weft_chance(rng, 0.1))
        return "sync=sequential";
    const char *gvt = PICK(rng, "mattern", "lbebt", "fagvt", "blocking", "bucketed",
                           "bucketed bucketed.throttle=1");
    return text("sync=timewarp gvt=%s timewarp.window=%s", gvt, PICK(rng, "auto", "off", "25"));
}

static const char *draw_policy(weft_rng *rng)
{
    return text("policy=%s shuffle.seed=%d shuffle.events=%s balance=%s",
                PICK(rng, "shuffle", "shuffle", "autotune"), between(rng, 1, 1000000),
                PICK(rng, "30", "300"), PICK(rng, "true", "true", "false"));
}

/* Under the scheduler a leg is repeatable, but for its interrupt. */
static const char *draw_plan(weft_rng *rng, const struct model *model, bool scheduled)
{
    bool automatic = weft_chance(rng, 0.35);
    const char *plan = automatic ? "sync=auto" : draw_protocol(rng, model);
    plan = text("%s %s", plan, draw_policy(rng));
    if (!automatic || weft_chance(rng, 0.3))
        plan = text("%s workers=%d", plan, between(rng, 1, 6));
    plan = text("%s partition=%s", plan, PICK(rng, "block", "cyclic"));
    plan = text("%s memory_limit=%s", plan, PICK(rng, "12MiB", "16MiB", "1GiB"));
    plan = text("%s checkpoint.every=%s", plan, PICK(rng, "never", "never", "97"));
    return scheduled ? text("%s schedule.seed=%d", plan, between(rng, 1, 1000000))
                     : text("%s max_threads=%d", plan, between(rng, 1, 3));
}

struct alarm {
    weft_sim *sim;
    long microseconds;
};

static void *interrupt_later(void *argument)
{
    const struct alarm *alarm = argument;
    nanosleep(&(struct timespec){.tv_nsec = alarm->microseconds * 1000}, NULL);
    weft_interrupt(alarm->sim);
    return NULL;
}

static weft_status run_leg(weft_sim *sim, long interrupt_after)
{
    if (interrupt_after < 0)
        return weft_run(sim);
    pthread_t thread;
    struct alarm alarm = {sim, interrupt_after};
    ck_assert_int_eq(pthread_create(&thread, NULL, interrupt_later, &alarm), 0);
    weft_status status = weft_run(sim);
    pthread_join(thread, NULL);
    return status;
}

START_TEST(any_series_of_legs_gives_the_sequential_answer)
{
    weft_rng rng = weft_rng_seeded((uint64_t)_i, 0);
    struct model model = draw_model(&rng);
    const weft_value *expected =
        run("%s chaos.text=text0 chaos.bytes=bytes0 sync=sequential", model.settings);
    const char *story = text("seed %d: %s", _i, model.settings);
    const weft_value *result = NULL;
    int legs = between(&rng, 1, MOST_LEGS);
    for (int leg = 1; leg <= legs; leg++) {
        const char *end = leg < legs ? text("%d", model.life * leg / legs) : "never";
        const char *plan = draw_plan(&rng, &model, weft_chance(&rng, 0.6));
        long interrupt = leg < legs && weft_chance(&rng, 0.5) ? between(&rng, 0, 20000) : -1;
        story = text("%s\n  %s end_time=%s, interrupt after %ld us", story, plan, end, interrupt);
        weft_sim *sim = configure("%s chaos.text=text chaos.bytes=bytes checkpoint.path=saved %s "
                                  "end_time=%s",
                                  model.settings, plan, end);
        if (leg > 1)
            weft_resume(sim, "saved");
        weft_status status = run_leg(sim, interrupt);
        ck_assert_msg(!*weft_error(sim) && (status == WEFT_OK || interrupt >= 0), "%s\n%s", story,
                      weft_error(sim));
        result = weft_result(sim);
    }
    ck_assert_msg(strcmp(text_at(result, "digest"), text_at(expected, "digest")) == 0, "%s", story);
    assert_same_statistics(expected, result);
    ck_assert_msg(shell("cmp text0 text && cmp bytes0 bytes && rm text* bytes* saved").status == 0,
                  "%s", story);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *wanted = getenv("WEFT_CAMPAIGN");
    char *rest = NULL;
    long first = wanted ? strtol(wanted, &rest, 10) : 1;
    long last = !wanted ? TRIALS : *rest == '-' ? strtol(rest + 1, NULL, 10) : first;
    tcase_add_loop_test(tests, any_series_of_legs_gives_the_sequential_answer, (int)first,
                        (int)last + 1);
}
