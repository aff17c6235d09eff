/* What all test programs share. A program defines `add_tests`; `main` is here.
 *
 * Each test runs in its own process, under a time limit, in a fresh folder that is
 * its current folder. Plugins built as tests/NAME.so are found by name. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <check.h>
#include <jansson.h>
#include <weft/weft.h>

#undef fail /* an old name of Check's, and one of the model API's */

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

void add_tests(TCase *tests);
/* For `add_tests`: another group of tests, which may have a fixture of its own. */
TCase *add_case(const char *name);

extern const char *const source_dir;
extern const char *const build_dir;

/* Text that lasts until the test ends, as does all that the functions below give. */
WEFT_PRINTF(1, 2) char *text(const char *format, ...);
void write_file(const char *path, const char *contents);
char *read_file(const char *path);
#define assert_contains(haystack, needle) assert_contains_at(__FILE__, __LINE__, haystack, needle)
void assert_contains_at(const char *file, int line, const char *haystack, const char *needle);

/* ---- Runs in this process ----
 * Settings are words: "model=phold workers=2". A word without "=" is a config file.
 * Up to 8 workers get a thread each, however few the CPUs. */

WEFT_PRINTF(1, 2) weft_sim *configure(const char *settings, ...);
/* For thousands of runs in one test: the caller frees it. */
weft_sim *configure_unkept(const char *settings);
/* Fails the test unless the run finishes. */
WEFT_PRINTF(1, 2) const weft_value *run(const char *settings, ...);
/* The same, from a checkpoint. */
WEFT_PRINTF(2, 3) const weft_value *resume(const char *checkpoint, const char *settings, ...);
/* Where a checkpoint stands, or just after. It changes no file. */
int64_t saved_ticks(const char *checkpoint);
/* Fails the test unless the run ends with this status. Gives the message. */
WEFT_PRINTF(2, 3) const char *run_error(weft_status status, const char *settings, ...);

/* Each fails the test if the field is missing. */
int64_t integer_at(const weft_value *result, const char *path);
double real_at(const weft_value *result, const char *path);
const char *text_at(const weft_value *result, const char *path);

/* Status, digest, ticks and the committed count are equal. */
void assert_same_answer(const weft_value *expected, const weft_value *actual);
/* So are `model` and `model_series`, to the last bit. */
void assert_same_statistics(const weft_value *expected, const weft_value *actual);

/* ---- Commands ---- */

struct outcome {
    int status; /* the exit status, or 128 + signal */
    char *out;
    char *err;
    json_t *json; /* NULL unless `out` is one JSON document */
};

/* Runs a line of sh, with the built `weft` first on PATH. */
WEFT_PRINTF(1, 2) struct outcome shell(const char *format, ...);

/* For main.c. */
void enter_test(void);
void leave_test(void);

#endif
