#include "tests/support/example.h"

const char *example(const char *model, const char *options)
{
    /* Settings are split at spaces, which the source folder's path may hold. */
    write_file("example.cfg", read_file(text("%s/etc/%s.cfg", source_dir, model)));
    const char *settings = "example.cfg sync=sequential";
    char *rest = text("%s", options);
    for (char *word; (word = strtok_r(rest, " ", &rest));)
        settings = *word == '.' ? text("%s %s", settings, word + 1)
                                : text("%s %s.%s", settings, model, word);
    return settings;
}

void assert_one_answer(const char *settings, int seed)
{
    const weft_value *expected = run("%s", settings);
    ck_assert_int_gt(integer_at(expected, "events.committed"), 1000);
    const char *const others[] = {
        "sync=timewarp gvt=mattern workers=2",
        text("sync=timewarp gvt=mattern workers=3 partition=cyclic schedule.seed=%d", seed),
        text("sync=accumulation workers=4 schedule.seed=%d", seed),
    };
    for (int i = 0; i < COUNT(others); i++)
        assert_same_answer(expected, run("%s %s", settings, others[i]));
    ck_assert_str_ne(text_at(expected, "digest"), text_at(run("%s seed=2", settings), "digest"));
}
