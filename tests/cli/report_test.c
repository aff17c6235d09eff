#include "tests/cli/studies.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NASTY "=<script>x</script>'`touch hit`\", @2@ &"
#define NASTY_IN_HTML "=&#60;script&#62;x&#60;/script&#62;&#39;&#96;touch hit&#96;&#34;, @2@ &#38;"

static size_t occurrences(const char *haystack, const char *needle)
{
    size_t count = 0;
    for (; (haystack = strstr(haystack, needle)); haystack++)
        count++;
    return count;
}

/* Puts a script of this name before the real gnuplot on PATH. */
static void fake_gnuplot(const char *commands)
{
    ck_assert(mkdir("bin", 0700) == 0);
    write_file("bin/gnuplot", text("#!/bin/sh\nPATH=${PATH#bin:}\n%s\n", commands));
    ck_assert(chmod("bin/gnuplot", 0700) == 0);
    setenv("PATH", text("bin:%s", getenv("PATH")), 1);
}

/* Makes every text that is not the result's grammar nasty, and adds a histogram so named. */
static void spoil(json_t *json)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (json, name, member) {
        if (json_is_string(member) && strcmp(name, "kind") != 0 && strcmp(name, "status") != 0)
            json_string_set(member, text(NASTY "%s", json_string_value(member)));
        spoil(member);
    }
    for (size_t i = 0; i < json_array_size(json); i++)
        spoil(json_array_get(json, i));
    json_t *model = json_object_get(json, "model");
    if (json_is_object(model))
        json_object_set_new(
            model, NASTY,
            json_pack("{s:{s:i, s:i, s:[i, i]}}", "bins", "from", 0, "width", 2, "counts", 3, 4));
}

static const struct {
    const char *command;
    size_t plots;
    const char *words;
} kinds[] = {
    {"run a.cfg --set workers=3 --set schedule.seed=1 --set end_time=400000ticks", 9,
     "Load per worker"},
    {"run a.cfg --set sync=auto --set policy=shuffle --set shuffle.events=500 --set workers=3 "
     "--set schedule.seed=1 --set end_time=400000ticks",
     9, "Dotted lines mark the changes of plan"},
    {"compare a.cfg", 4, "What limited each"},
    {"sweep a.cfg --vary seed=1,2 --vary sync=cmb,nonesuch --repeat 2", 3, "Skipped or failed"},
    {"horizon --sites 20 --steps 40 --repeat 2 --model random_sites", 5, "Collapse over F"},
};

START_TEST(every_result_gives_a_page_in_which_text_stays_text)
{
    json_t *result = expect(0, shell("weft %s --json", kinds[_i].command)).json;
    spoil(result);
    ck_assert(json_dump_file(result, "`touch hit`'.json", 0) == 0);
    fake_gnuplot("tee -a scripts | gnuplot \"$@\"");
    expect(0, shell("weft report ./*.json -o page.html"));
    const char *page = read_file("page.html");
    ck_assert_uint_eq(occurrences(page, "<svg "), kinds[_i].plots);
    ck_assert_uint_eq(occurrences(page, "</svg>"), kinds[_i].plots);
    assert_contains(page, kinds[_i].words);
    assert_contains(page, NASTY_IN_HTML);
    ck_assert(!strstr(page, "<script") && !strstr(page, "http:") && !strstr(page, "https:"));
    const char *scripts = read_file("scripts");
    ck_assert_uint_eq(occurrences(scripts, "\nplot "), kinds[_i].plots);
    ck_assert(!strstr(scripts, "script") && !strchr(scripts, '`') && !strchr(scripts, '"'));
    ck_assert(access("hit", F_OK) != 0);
}
END_TEST

START_TEST(a_sweep_over_numbers_is_drawn_as_curves_of_the_field_shown)
{
    fake_gnuplot("tee -a scripts | gnuplot \"$@\"");
    char *page = expect(0, shell("weft sweep a.cfg --vary phold.lps=8,4 --show events.committed "
                                 "--json | weft report - -o -"))
                     .out;
    assert_contains(page, "<h3>events.committed</h3>");
    assert_contains(page, ">phold.lps<");
    /* Each of 2 events an LP runs at 1,000 ticks, and so on up to 19,000. */
    assert_contains(read_file("scripts"), "\n4 152 152 152 \n8 304 304 304 \n");
}
END_TEST

/* Two workers, for one second. */
static const struct {
    int undone; /* of 1,000 events on each */
    double idle[2];
    const char *more;
    const char *verdict;
} limits[] = {
    {0, {0, 0}, "", "the events&#39; own cost"},
    {600, {0, 0}, "", "rollbacks: 60%"},
    {0, {0.9, 0}, "", "uneven load: worker 1 did 1.8 times"},
    {0, {0.5, 0.5}, "", "waiting: workers were idle for 50%"},
    {0, {0.5, 0.5}, ", \"sync\": {\"lookahead\": {\"time\": 8}}", "waiting for safe events"},
    {0, {0.5, 0.5}, ", \"sync\": {\"memory_stalls\": 3}", "memory"},
    {0, {0, 0}, ", \"cores\": 1", "the machine"},
    {0,
     {0.5, 0.5},
     ", \"cpus\": 1, \"sync\": {\"lookahead\": {\"time\": 8}}",
     "the machine: 2 workers took turns on 1 CPU, and so waited for a CPU, not for each other. Set "
     "workers to 1"},
    {0,
     {0.5, 0.5},
     ", \"seconds.cpu_wait\": 0.8",
     "the machine: workers were ready to run but had no CPU for 40%"},
    {0,
     {0, 0.9},
     ", \"tuning\": [{\"sync\": \"sequential\", \"workers\": 1, \"duration\": 1}]",
     "the speed of its one worker"},
};

START_TEST(the_page_says_what_limited_the_run)
{
    char *workers[2];
    for (int i = 0; i < 2; i++)
        workers[i] = text("{\"processed\": 1000, \"rolled_back\": %d, \"idle_seconds\": %g}",
                          limits[_i].undone, limits[_i].idle[i]);
    write_file("r.json",
               text("{\"status\": \"end_time\", \"digest\": \"0\", \"seconds\": {\"run\": 1},"
                    "\"events\": {\"committed\": %d, \"processed\": 2000, \"rolled_back\": %d},"
                    "\"config\": {\"workers\": 2}, \"workers\": [%s, %s]%s}",
                    2000 - 2 * limits[_i].undone, 2 * limits[_i].undone, workers[0], workers[1],
                    limits[_i].more));
    assert_contains(expect(0, shell("weft report r.json -o -")).out,
                    text("Limited by %s", limits[_i].verdict));
}
END_TEST

static const struct {
    const char *contents;
    const char *message;
} strangers[] = {
    {"", "nor JSON"},
    {"model = \"phold\";", "r.json:1: this is no result"},
    {"{\"status\": \"end_time\",\n\"events\": {", "r.json:2: this is no result"},
    {"[1, 2]", "r.json is JSON, but no result"},
    {"{\"status\": \"ok\"}", "r.json is JSON, but no result"},
    {"{\"kind\": \"sweep\", \"points\": 3}", "r.json is JSON, but no result"},
    {"{\"kind\": \"later\", \"status\": \"error\", \"error\": \"x\", \"version\": \"9\"}",
     "r.json is JSON, but no result"},
};

START_TEST(a_file_that_is_no_result_gets_a_clear_error_and_no_page)
{
    write_file("r.json", strangers[_i].contents);
    assert_contains(expect(2, shell("weft report r.json -o page.html")).err, strangers[_i].message);
    ck_assert(access("page.html", F_OK) != 0);
}
END_TEST

START_TEST(a_report_that_cannot_be_made_says_why_and_overwrites_nothing)
{
    write_file("page.html", "old");
    expect(0, shell("weft run a.cfg --json >r.json"));
    assert_contains(expect(2, shell("weft report r.json -o ./r.json")).err, "would replace");
    struct outcome missing = shell("PATH='%s/.libs' weft report r.json -o page.html", build_dir);
    assert_contains(expect(1, missing).err, "gnuplot-nox");
    fake_gnuplot("echo out of ink >&2; exit 1");
    assert_contains(expect(1, shell("weft report r.json -o page.html")).err,
                    "gnuplot failed: out of ink");
    ck_assert_str_eq(read_file("page.html"), "old");
}
END_TEST

void add_report_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_result_gives_a_page_in_which_text_stays_text, 0, COUNT(kinds));
    tcase_add_test(tests, a_sweep_over_numbers_is_drawn_as_curves_of_the_field_shown);
    tcase_add_loop_test(tests, the_page_says_what_limited_the_run, 0, COUNT(limits));
    tcase_add_loop_test(tests, a_file_that_is_no_result_gets_a_clear_error_and_no_page, 0,
                        COUNT(strangers));
    tcase_add_test(tests, a_report_that_cannot_be_made_says_why_and_overwrites_nothing);
}
