/* The embedding API: several simulations in one process. */
#include "tests/support/support.h"

#include <pthread.h>

static const char phold[] = "model=phold phold.lps=64 phold.events_per_lp=4 end_time=30";
static const char *const variants[] = {"seed=1 workers=2", "seed=2 sync=sequential",
                                       "seed=3 workers=5 schedule.seed=4", "seed=4 sync=replay",
                                       "seed=5 sync=replay"};

static const weft_value *alone(int variant)
{
    return run("%s %s sync=sequential", phold, variants[variant]);
}

START_TEST(simulations_one_after_another_leave_nothing_behind)
{
    const weft_value *first = run("%s %s", phold, variants[0]);
    assert_contains(run_error(WEFT_BAD_INPUT, "%s phold.lps=0", phold), "phold.lps");
    for (int i = 0; i < COUNT(variants); i++)
        assert_same_answer(alone(i), run("%s %s", phold, variants[i]));
    assert_same_answer(first, run("%s %s", phold, variants[0]));
    ck_assert_str_ne(text_at(first, "digest"), text_at(alone(1), "digest"));
}
END_TEST

static void *run_thread(void *sim)
{
    weft_run(sim);
    return NULL;
}

START_TEST(simulations_side_by_side_do_not_disturb_each_other)
{
    /* This one has no end, so it runs beside all the others. */
    weft_sim *endless = configure("model=phold phold.lps=8 phold.work=10us workers=1");
    pthread_t background;
    ck_assert_int_eq(pthread_create(&background, NULL, run_thread, endless), 0);
    weft_sim *sims[COUNT(variants)];
    pthread_t threads[COUNT(variants)];
    for (int i = 0; i < COUNT(variants); i++) {
        sims[i] = configure("%s %s", phold, variants[i]);
        ck_assert_int_eq(pthread_create(&threads[i], NULL, run_thread, sims[i]), 0);
    }
    for (int i = 0; i < COUNT(variants); i++)
        pthread_join(threads[i], NULL);
    weft_interrupt(endless);
    pthread_join(background, NULL);

    ck_assert_str_eq(text_at(weft_result(endless), "status"), "interrupted");
    for (int i = 0; i < COUNT(variants); i++)
        assert_same_answer(alone(i), weft_result(sims[i]));
}
END_TEST

START_TEST(only_keys_that_the_user_set_are_given)
{
    write_file("a.cfg", "workers = 3; seed = 4;");
    const weft_sim *sim = configure("seed=5 a.cfg");
    ck_assert_str_eq(weft_given(sim, "workers"), "3");
    ck_assert_str_eq(weft_given(sim, "seed"), "5");
    ck_assert_ptr_null(weft_given(sim, "sync"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, simulations_one_after_another_leave_nothing_behind);
    tcase_add_test(tests, simulations_side_by_side_do_not_disturb_each_other);
    tcase_add_test(tests, only_keys_that_the_user_set_are_given);
}
