/* No change of plan changes the answer. */
#include "tests/host/tuning/suite.h"
#include "tests/support/small_runs.h"

#define SHUFFLED "sync=auto policy=shuffle shuffle.events=150"
#define SMALL "model=phold phold.lps=40 phold.events_per_lp=4 end_time=20"

START_TEST(random_plans_give_each_models_sequential_answer)
{
    const struct small_run *small = &small_runs[_i];
    const weft_value *expected = run_as_reference(small);
    const char *common = text("%s end_time=%s " SHUFFLED, small->settings, small->end);
    for (int seed = 1; seed <= 3; seed++) {
        const weft_value *result = run("%s shuffle.seed=%d schedule.seed=%d", common, seed, seed);
        assert_same_answer(expected, result);
        assert_same_output_files();
        ck_assert_int_gt(plan_count(result), 2);
        /* On threads, with the number of workers free and then set. */
        assert_same_answer(expected,
                           run("%s shuffle.seed=%d %s", common, seed, seed > 1 ? "workers=4" : ""));
        assert_same_output_files();
    }
}
END_TEST

START_TEST(a_checkpoint_of_a_shuffled_run_resumes_under_any_plan)
{
    const struct small_run *small = &small_runs[_i];
    const weft_value *expected = run_as_reference(small);
    run("%s end_time=%s checkpoint.path=c schedule.seed=2 " SHUFFLED, small->settings,
        small->halfway);
    const char *next = _i % 2 ? "sync=cmb" : "shuffle.seed=9";
    assert_same_answer(expected, resume("c", "end_time=%s %s", small->end, next));
    assert_same_output_files();
}
END_TEST

START_TEST(the_same_seeds_give_the_same_plans)
{
    const weft_value *first = run(SMALL " " SHUFFLED " schedule.seed=5");
    const weft_value *again = run(SMALL " " SHUFFLED " schedule.seed=5");
    ck_assert_int_eq(plan_count(first), plan_count(again));
    for (int i = 0; i < plan_count(first); i++) {
        ck_assert_double_eq(real_at(plan_at(first, i), "time"), real_at(plan_at(again, i), "time"));
        ck_assert_int_eq(integer_at(plan_at(first, i), "moved_lps"),
                         integer_at(plan_at(again, i), "moved_lps"));
    }
}
END_TEST

START_TEST(counts_add_up_over_the_plans)
{
    const weft_value *result = run(SMALL " " SHUFFLED " schedule.seed=3");
    int64_t committed = integer_at(result, "events.committed");
    ck_assert_int_eq(committed, integer_at(run(SMALL " sync=sequential"), "events.committed"));
    double by_plans = 0;
    for (int i = 0; i < plan_count(result); i++)
        by_plans += real_at(plan_at(result, i), "rate") * real_at(plan_at(result, i), "duration");
    ck_assert_double_eq_tol(by_plans, (double)committed, 0.5);
    int64_t by_workers = 0;
    int64_t lps = 0;
    const weft_value *worker = NULL;
    for (size_t i = 0; (worker = weft_value_at(weft_value_find(result, "workers"), i)); i++) {
        by_workers += integer_at(worker, "committed");
        lps += integer_at(worker, "lps");
    }
    ck_assert_int_eq(by_workers, committed);
    ck_assert_int_eq(lps, 40);
}
END_TEST

START_TEST(a_models_failure_is_the_same_under_any_plans)
{
    const char *doomed = "model=hostile hostile.doom=40 hostile.lps=16";
    ck_assert_str_eq(
        run_error(WEFT_FAILED, "%s sync=sequential", doomed),
        run_error(WEFT_FAILED, "%s " SHUFFLED " shuffle.events=20 schedule.seed=%d", doomed, _i));
}
END_TEST

START_TEST(plugins_built_for_the_first_abi_work_under_new_plans)
{
    ck_assert_int_eq(shell("abi='%s/tests/abi'; for file in \"$abi\"/old_*.c; do cc -shared -fPIC "
                           "-I\"$abi/v1\" -o $(basename \"$file\" .c).so \"$file\" || exit; done",
                           source_dir)
                         .status,
                     0);
    const char *common = "model=old_model end_time=200 plugin_path=.";
    const weft_value *expected = run("%s sync=sequential", common);
    const weft_value *result =
        run("%s sync=timewarp gvt=old_gvt partition=old_partition transport=old_transport "
            "workers=2 balance=true policy=shuffle shuffle.events=10 schedule.seed=1",
            common);
    assert_same_answer(expected, result);
    ck_assert_int_gt(plans_with(result, "gvt", "old_gvt"), 3);
}
END_TEST

static const char *const mistakes[] = {"none", "protocol", "gvt", "workers", "owner"};

START_TEST(no_policy_can_stop_a_run_or_change_its_answer)
{
    const char *small = "model=phold phold.lps=8 phold.events_per_lp=2 end_time=5";
    const weft_value *result =
        run("%s sync=auto policy=unruly unruly.mistake=%s max_threads=3 schedule.seed=1", small,
            mistakes[_i]);
    assert_same_answer(run("%s sync=sequential", small), result);
    ck_assert_int_gt(plan_count(result), 5);
    ck_assert_int_eq(plans_with(result, "sync", "timewarp"), plan_count(result));
}
END_TEST

void add_replan_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_plans_give_each_models_sequential_answer, 0, MODELS);
    tcase_add_loop_test(tests, a_checkpoint_of_a_shuffled_run_resumes_under_any_plan, 0, MODELS);
    tcase_add_test(tests, the_same_seeds_give_the_same_plans);
    tcase_add_test(tests, counts_add_up_over_the_plans);
    tcase_add_loop_test(tests, a_models_failure_is_the_same_under_any_plans, 1, 4);
    tcase_add_test(tests, plugins_built_for_the_first_abi_work_under_new_plans);
    tcase_add_loop_test(tests, no_policy_can_stop_a_run_or_change_its_answer, 0, COUNT(mistakes));
}
