#include "tests/host/tuning/suite.h"

#include <string.h>

int plan_count(const weft_value *result)
{
    int count = 0;
    while (weft_value_at(weft_value_find(result, "tuning"), (size_t)count))
        count++;
    return count;
}

const weft_value *plan_at(const weft_value *result, int index)
{
    index += index < 0 ? plan_count(result) : 0;
    const weft_value *plan = weft_value_at(weft_value_find(result, "tuning"), (size_t)index);
    ck_assert_ptr_nonnull(plan);
    return plan;
}

int plans_with(const weft_value *result, const char *field, const char *words)
{
    int count = 0;
    for (int i = 0; i < plan_count(result); i++)
        count += strstr(text_at(plan_at(result, i), field), words) != NULL;
    return count;
}

void add_tests(TCase *tests)
{
    add_replan_tests(tests);
    add_settings_tests(tests);
    add_autotune_tests(tests);
}
