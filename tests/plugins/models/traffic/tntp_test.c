#include "tests/plugins/models/traffic/suite.h"

#include <stdio.h>

static const char *const paths[] = {"net.tntp", "trips.tntp"};

/* 400 and 150 cars take 3.5 minutes, 50 and 75 take 0.25, and 25 take 3.75. */
static const double town_seconds = 60 * (550 * 3.5 + 125 * 0.25 + 25 * 3.75) / 700;

START_TEST(the_town_reads_as_written)
{
    write_town();
    const weft_value *result = run(FILES "traffic.congestion=false");
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 700);
    ck_assert_int_eq(integer_at(result, "model.nodes"), 7);
    ck_assert_int_eq(integer_at(result, "model.roads"), 13);
    assert_near(real_at(result, "model.mean_trip_seconds"), town_seconds, 1e-9);
}

START_TEST(options_change_the_units_and_the_demand)
{
    static const struct {
        const char *name;
        double minutes;
    } units[] = {{"Hours", 60}, {"seconds", 1.0 / 60}, {"36s", 0.6}};
    write_town();
    const weft_value *result =
        run(FILES "traffic.congestion=false traffic.demand_scale=3 traffic.time_unit=%s",
            units[_i].name);
    ck_assert_int_eq(integer_at(result, "model.trips_finished"), 2100);
    assert_near(real_at(result, "model.mean_trip_seconds"), town_seconds * units[_i].minutes, 1e-9);
}

static void replace_in(const char *path, const char *old, const char *new)
{
    const char *at = read_file(path);
    FILE *file = fopen(path, "w");
    for (const char *found; (found = strstr(at, old)); at = found + strlen(old))
        fprintf(file, "%.*s%s", (int)(found - at), at, new);
    fputs(at, file);
    fclose(file);
}

static const char *const spellings[][2] = {
    {"\n", "\r\n"},
    {"\n", " \t\n\n"},
    {"\t;", ";"},
    {";", ""},
    {"\t", "   "},
    {" ", "\t"},
    {" : ", ":"},
    {";    ", ";\n"},
    {"Origin ", "ORIGIN"},
    {"FIRST THRU NODE", "First Thru Node"},
    {"1800", "1.8e+003"},
    {"<END OF METADATA>", "<ORIGINAL HEADER>~ Tail Head\n<SCENARIO> \"Build\""},
    {"<NUMBER OF ZONES>", "\xef\xbb\xbf<NUMBER OF ZONES>"},
    {"invented", "invent\xe9"},
    {"Origin 4\n", "Origin 4"},
    {"\t12\t", "\t2146237932\t"},
};

START_TEST(another_spelling_gives_the_same_answer)
{
    write_town();
    const weft_value *expected = run(FILES);
    for (int i = 0; i < COUNT(paths); i++)
        replace_in(paths[i], spellings[_i][0], spellings[_i][1]);
    assert_same_answer(expected, run(FILES));
}

START_TEST(utf16_gives_the_same_answer)
{
    write_town();
    const weft_value *expected = run(FILES);
    for (int i = 0; i < COUNT(paths); i++) {
        const char *contents = read_file(paths[i]);
        FILE *file = fopen(paths[i], "w");
        fputs("\xff\xfe", file);
        for (const char *at = contents; *at; at++)
            fprintf(file, "%c%c", *at, 0);
        fclose(file);
    }
    assert_same_answer(expected, run(FILES));
}

START_TEST(a_file_cut_at_any_byte_says_so_or_has_lost_nothing)
{
    write_files(
        "<NUMBER OF LINKS> 2\n~ a\n1 2 90 1 1.5;\n2 3 90 1 2.25;\n",
        "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 30\nOrigin 1\n2 : 5; 3 : 10;\nOrigin 2\n3 : 15;\n");
    const char *digest = text_at(run(FILES), "digest");
    const char *whole = read_file(paths[_i]);
    for (int length = 0; whole[length]; length++) {
        write_file(paths[_i], text("%.*s", length, whole));
        weft_sim *sim = configure(FILES);
        if (weft_run(sim) == WEFT_OK) {
            ck_assert_str_eq(text_at(weft_result(sim), "digest"), digest);
        } else {
            assert_contains(weft_error(sim), paths[_i]);
            assert_contains(weft_error(sim), "cut off");
        }
    }
}

#define LINKS "1 2 900 1 1 ;\n2 3 900 1 1 ;\n"
#define TRIPS "Origin 1\n3 : 10;\n"

static const char *const faults[][3] = {
    {LINKS, "Origin 3\n\n1 : 0.001;", "trips.tntp:3: destination 1 is unreachable from origin 3"},
    {"<FIRST THRU NODE> 3\n" LINKS, TRIPS, "without passing a node below <FIRST THRU NODE>"},
    {LINKS, "Origin 1\n9 : 1;", "the network has no link at node 9"},
    {"1 2 900 1 1\n2 3 900 1 inf\n", TRIPS, "no path of open roads"},
    {"1 2 900 1 1,5\n", TRIPS, "net.tntp:1: the free-flow time is \"1,5\", which has a comma"},
    {LINKS, "Origin 1\n3 : 1,5;", "trips.tntp:2: the number of trips is \"1,5\""},
    {"1 2 -900 1 1\n", TRIPS, "the capacity must be at least 0"},
    {"1 2 900 1 nan\n", TRIPS, "the free-flow time must be a number"},
    {"1 2 900 1 1e30\n", TRIPS, "the free-flow time must be at most"},
    {"1 3 1e-30 1 1\n", TRIPS, "less than one in 31 years"},
    {"1.5 2 900 1 1\n", TRIPS, "the first node must be a whole number"},
    {"1 2 900 1 1 0.15;\n2 3 900 1\t\t0.15;\n", TRIPS, "net.tntp:2: this link has 5 columns"},
    {"1,2,900,1,1\n2,3,900,1,1\n", TRIPS, "needs 5 columns parted by blanks"},
    {"<NUMBER OF NODES> 2\n" LINKS, TRIPS, "net.tntp:3: the links join 3 nodes"},
    {"<NUMBER OF LINKS> 1e12\n" LINKS, TRIPS, "must be from 0 to 100000000"},
    {"<NUMBER OF LINKS> 2\n<NUMBER OF LINKS> 3\n" LINKS, TRIPS, "LINKS> is given twice"},
    {LINKS "<FIRST THRU NODE> 3\n", TRIPS, "net.tntp:3: metadata must come first"},
    {"My town\n<NUMBER OF LINKS> 2\n" LINKS, TRIPS, "net.tntp:1: this line is neither"},
    {LINKS, TRIPS TRIPS, "trips.tntp:3: origin 1 is given twice, first on line 1"},
    {LINKS, TRIPS "3 : 1;", "destination 3 is given twice for origin 1, first on line 2"},
    {LINKS, "Origin 1\n3 : -1;", "the number of trips must be at least 0"},
    {LINKS, "Origin 1\n2 : ; 3 : 1;", "the number of trips is missing"},
    {LINKS, "Origin 1\n2 5; 3 1;", "expected an entry such as"},
    {LINKS, "Origin 1\n2 : 5; 3 : 1", "cut off"},
    {LINKS, "Origin 1\n3 : 1e10;", "the limit is 4000000000"},
    {TRIPS, TRIPS, "looks like a trips file"},
    {LINKS, "<NUMBER OF LINKS> 2\n" LINKS, "looks like a network file"},
};

START_TEST(a_faulty_file_is_refused_with_the_cause)
{
    write_files(faults[_i][0], faults[_i][1]);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), faults[_i][2]);
}

START_TEST(a_network_needs_its_trips)
{
    write_town();
    assert_contains(run_error(WEFT_BAD_INPUT, GRID "traffic.network=net.tntp"), "trips is not set");
}

START_TEST(a_node_with_too_many_roads_is_refused)
{
    write_files("", TRIPS);
    FILE *file = fopen("net.tntp", "w");
    for (int to = 2; to < 5000; to++)
        fprintf(file, "1 %d 900 1 1\n", to);
    fclose(file);
    assert_contains(run_error(WEFT_BAD_INPUT, FILES), "node 1 has too many roads");
}

static const char *const oddities[][3] = {
    {LINKS, TRIPS, ""},
    {"1 2 1 1 1\n2 3 900 1 1\n", TRIPS, ""},
    {LINKS, "<TOTAL OD FLOW> 10.2\n" TRIPS, ""},
    {"1 2 1 1 1\n2 3 1.0 1 1\n", TRIPS, "every link a capacity of 1"},
    {LINKS "1 3 0 1 1 ;\n1 3 900 1 Inf ;\n", TRIPS, "net.tntp:3: a link with no capacity"},
    {"<NUMBER OF LINKS> 1\n" LINKS, TRIPS, "more than its <NUMBER OF LINKS>"},
    {"<FIRST THROUGH NODE> 3\n" LINKS, TRIPS,
     "net.tntp:1: the tag <FIRST THROUGH NODE> is unknown"},
    {LINKS, "<TOTAL OD FLOW> 5\n" TRIPS, "the trips add up to 10"},
    {LINKS, "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 50\n" TRIPS "Origin 3\n3 : 0;", "add up to 10"},
    {"<NUMBER OF ZONES> 3\n" LINKS, "<NUMBER OF ZONES> 9\n" TRIPS, "has 9 zones"},
};

static void keep_warning(void *context, const char *message)
{
    *(const char **)context = text("%s", message);
}

START_TEST(an_odd_file_runs_with_a_warning_and_a_plain_one_without)
{
    write_files(oddities[_i][0], oddities[_i][1]);
    const char *warning = "";
    weft_sim *sim = configure(FILES);
    weft_on_warning(sim, keep_warning, (void *)&warning);
    ck_assert_int_eq(weft_run(sim), WEFT_OK);
    ck_assert_int_eq(integer_at(weft_result(sim), "model.trips_finished"), 10);
    ck_assert_double_ge(real_at(weft_result(sim), "model.trip_seconds.min"), 120);
    assert_contains(warning, oddities[_i][2]);
    ck_assert(*oddities[_i][2] || !*warning);
}

START_TEST(a_table_with_no_trips_drains_at_once)
{
    write_files(LINKS, "Origin 1\n1 : 5; 2 : 0;");
    ck_assert_int_eq(integer_at(run(FILES), "events.committed"), 0);
}

void add_tntp_tests(TCase *tests)
{
    tcase_add_test(tests, the_town_reads_as_written);
    tcase_add_loop_test(tests, options_change_the_units_and_the_demand, 0, 3);
    tcase_add_loop_test(tests, another_spelling_gives_the_same_answer, 0, COUNT(spellings));
    tcase_add_test(tests, utf16_gives_the_same_answer);
    tcase_add_loop_test(tests, a_file_cut_at_any_byte_says_so_or_has_lost_nothing, 0, COUNT(paths));
    tcase_add_loop_test(tests, a_faulty_file_is_refused_with_the_cause, 0, COUNT(faults));
    tcase_add_test(tests, a_network_needs_its_trips);
    tcase_add_test(tests, a_node_with_too_many_roads_is_refused);
    tcase_add_loop_test(tests, an_odd_file_runs_with_a_warning_and_a_plain_one_without, 0,
                        COUNT(oddities));
    tcase_add_test(tests, a_table_with_no_trips_drains_at_once);
}
