#include "tests/support/support.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

const char *const source_dir = SOURCE_DIR;
const char *const build_dir = BUILD_DIR;

static struct kept {
    struct kept *next;
    void (*release)(void *);
    void *thing;
} * kept;

static void *keep(void *thing, void (*release)(void *))
{
    struct kept *entry = malloc(sizeof *entry);
    if (!thing || !entry)
        abort();
    *entry = (struct kept){kept, release, thing};
    kept = entry;
    return thing;
}

static void release_sim(void *sim)
{
    weft_free(sim);
}

static void release_json(void *json)
{
    json_decref(json);
}

void enter_test(void)
{
    char folder[] = "test-XXXXXX";
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
    setenv("WEFT_PLUGIN_PATH", BUILD_DIR "/tests/.libs", 1);
    setenv("PATH", text("%s:%s", build_dir, getenv("PATH")), 1);
}

void leave_test(void)
{
    while (kept) {
        struct kept *entry = kept;
        kept = entry->next;
        entry->release(entry->thing);
        free(entry);
    }
}

WEFT_PRINTF(1, 0) static char *text_from(const char *format, va_list args)
{
    char *made = NULL;
    return keep(vasprintf(&made, format, args) < 0 ? NULL : made, free);
}

/* The calling function's format and arguments, as text. */
#define FORMATTED(name, format)                                                                    \
    va_list args;                                                                                  \
    va_start(args, format);                                                                        \
    char *(name) = text_from(format, args);                                                        \
    va_end(args)

char *text(const char *format, ...)
{
    FORMATTED(made, format);
    return made;
}

void write_file(const char *path, const char *contents)
{
    FILE *file = fopen(path, "w");
    ck_assert_msg(file && fputs(contents, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

char *read_file(const char *path)
{
    FILE *file = fopen(path, "r");
    ck_assert_msg(file && fseek(file, 0, SEEK_END) == 0, "cannot read %s", path);
    size_t size = (size_t)ftell(file);
    rewind(file);
    char *contents = keep(calloc(1, size + 1), free);
    ck_assert(fread(contents, 1, size, file) == size);
    fclose(file);
    return contents;
}

void assert_contains_at(const char *file, int line, const char *haystack, const char *needle)
{
    ck_assert_msg(strstr(haystack, needle), "%s:%d: no \"%s\" in: %.2000s", file, line, needle,
                  haystack);
}

weft_sim *configure_unkept(const char *settings)
{
    char *words = text("%s", settings);
    weft_sim *sim = weft_new();
    weft_set(sim, "max_threads", "8");
    for (char *word; (word = strtok_r(words, " ", &words));) {
        char *value = strchr(word, '=');
        if (value) {
            *value = '\0';
            weft_set(sim, word, value + 1);
        } else {
            weft_load(sim, word);
        }
    }
    return sim;
}

weft_sim *configure(const char *settings, ...)
{
    FORMATTED(words, settings);
    return keep(configure_unkept(words), release_sim);
}

static weft_sim *run_to(weft_status expected, const char *checkpoint, const char *words)
{
    weft_sim *sim = configure("%s", words);
    if (checkpoint)
        weft_resume(sim, checkpoint);
    weft_status status = weft_run(sim);
    ck_assert_msg(status == expected, "%s: status %d, not %d: %s", words, status, expected,
                  weft_error(sim));
    return sim;
}

const weft_value *run(const char *settings, ...)
{
    FORMATTED(words, settings);
    return weft_result(run_to(WEFT_OK, NULL, words));
}

const weft_value *resume(const char *checkpoint, const char *settings, ...)
{
    FORMATTED(words, settings);
    return weft_result(run_to(WEFT_OK, checkpoint, words));
}

int64_t saved_ticks(const char *checkpoint)
{
    weft_sim *sim = configure("checkpoint.path= checkpoint.every=never discard_output=true");
    weft_resume(sim, checkpoint);
    weft_interrupt(sim);
    ck_assert_msg(weft_run(sim) == WEFT_INTERRUPTED, "%s", weft_error(sim));
    return integer_at(weft_result(sim), "ticks");
}

const char *run_error(weft_status status, const char *settings, ...)
{
    FORMATTED(words, settings);
    return weft_error(run_to(status, NULL, words));
}

static const weft_value *field(const weft_value *result, const char *path)
{
    const weft_value *value = weft_value_find(result, path);
    ck_assert_msg(value, "the result has no %s", path);
    return value;
}

int64_t integer_at(const weft_value *result, const char *path)
{
    return weft_value_integer(field(result, path));
}

double real_at(const weft_value *result, const char *path)
{
    return weft_value_real(field(result, path));
}

const char *text_at(const weft_value *result, const char *path)
{
    return weft_value_text(field(result, path));
}

static void assert_same_tree(const weft_value *a, const weft_value *b)
{
    ck_assert_msg(weft_value_type(a) == weft_value_type(b) &&
                      weft_value_real(a) == weft_value_real(b) &&
                      weft_value_count(a) == weft_value_count(b),
                  "%s is %.17g, not %.17g, with %zu members, not %zu", weft_value_name(a),
                  weft_value_real(b), weft_value_real(a), weft_value_count(b), weft_value_count(a));
    for (size_t i = 0; i < weft_value_count(a); i++)
        assert_same_tree(weft_value_at(a, i), weft_value_at(b, i));
}

void assert_same_statistics(const weft_value *expected, const weft_value *actual)
{
    assert_same_answer(expected, actual);
    assert_same_tree(weft_value_find(expected, "model"), weft_value_find(actual, "model"));
    assert_same_tree(weft_value_find(expected, "model_series"),
                     weft_value_find(actual, "model_series"));
}

void assert_same_answer(const weft_value *expected, const weft_value *actual)
{
    ck_assert_str_eq(text_at(expected, "status"), text_at(actual, "status"));
    ck_assert_int_eq(integer_at(expected, "events.committed"),
                     integer_at(actual, "events.committed"));
    ck_assert_int_eq(integer_at(expected, "ticks"), integer_at(actual, "ticks"));
    ck_assert_str_eq(text_at(expected, "digest"), text_at(actual, "digest"));
}

struct outcome shell(const char *format, ...)
{
    FORMATTED(line, format);
    char *const command[] = {"sh", "-c", text("(%s\n) </dev/null >.stdout 2>.stderr", line), NULL};
    pid_t child = 0;
    int status = 0;
    ck_assert(posix_spawnp(&child, "sh", NULL, NULL, command, environ) == 0);
    ck_assert(waitpid(child, &status, 0) == child);
    struct outcome outcome = {
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
        .out = read_file(".stdout"),
        .err = read_file(".stderr"),
    };
    outcome.json = json_loads(outcome.out, 0, NULL);
    if (outcome.json)
        keep(outcome.json, release_json);
    return outcome;
}
