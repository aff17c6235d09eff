#include "cli/summary.h"

#include "cli/format.h"

#include <stdio.h>
#include <string.h>

enum { MAX_RESULT_LINES = 24, MAX_INLINE_MEMBERS = 12 };

static const char *text_at(const weft_value *result, const char *path)
{
    return weft_value_text(weft_value_find(result, path));
}

static int64_t integer_at(const weft_value *result, const char *path)
{
    return weft_value_integer(weft_value_find(result, path));
}

static double real_at(const weft_value *result, const char *path)
{
    return weft_value_real(weft_value_find(result, path));
}

static void print_heading(const weft_value *result)
{
    const char *gvt = text_at(result, "config.gvt");
    int64_t workers = integer_at(result, "config.workers");
    printf("%s under %s%s%s, on %s worker%s\n", text_at(result, "config.model"),
           text_at(result, "config.sync"), *gvt ? " and " : "", gvt, format_count(workers).text,
           workers == 1 ? "" : "s");

    const char *status = text_at(result, "status");
    const char *unit = text_at(result, "unit");
    const char *reason = strcmp(status, "end_time") == 0  ? "it reached end_time"
                         : strcmp(status, "drained") == 0 ? "no event was left (drained)"
                                                          : "it was interrupted";
    printf("  ended    at %.15g%s%s, because %s\n", real_at(result, "time"), *unit ? " " : "", unit,
           reason);
}

static void print_costs(const weft_value *result)
{
    int64_t committed = integer_at(result, "events.committed");
    int64_t processed = integer_at(result, "events.processed");
    int64_t rolled_back = integer_at(result, "events.rolled_back");
    printf("  events   %s committed", format_count(committed).text);
    if (rolled_back && processed)
        printf(", %s rolled back (%.1f%% efficiency)", format_count(rolled_back).text,
               100 * (double)(processed - rolled_back) / (double)processed);
    printf("\n  speed    %s events/s for %s, after %s of set-up\n",
           format_rate(real_at(result, "rate")).text,
           format_seconds(real_at(result, "seconds.run")).text,
           format_seconds(real_at(result, "seconds.setup")).text);
    printf("  memory   %s at the peak\n", format_bytes(real_at(result, "peak_memory")).text);
    printf("  digest   %s\n", text_at(result, "digest"));
}

static void print_leaf(const weft_value *value)
{
    if (weft_value_type(value) == WEFT_VALUE_INTEGER)
        fputs(format_count(weft_value_integer(value)).text, stdout);
    else if (weft_value_type(value) == WEFT_VALUE_REAL)
        printf("%.6g", weft_value_real(value));
    else if (weft_value_type(value) == WEFT_VALUE_TEXT)
        fputs(weft_value_text(value), stdout);
    else
        putchar('-');
}

/* A histogram's bins are for plots. */
static bool is_shown(const weft_value *member)
{
    return strcmp(weft_value_name(member), "bins") != 0 || !weft_value_find(member, "counts");
}

/* A leaf, or a few of them such as a histogram's. */
static bool fits_a_line(const weft_value *value)
{
    for (size_t i = 0; i < weft_value_count(value); i++)
        if (is_shown(weft_value_at(value, i)) && weft_value_count(weft_value_at(value, i)))
            return false;
    return weft_value_count(value) <= MAX_INLINE_MEMBERS;
}

static void print_line(const char *path, const weft_value *value)
{
    printf("  %-24s ", path);
    if (!weft_value_count(value))
        print_leaf(value);
    for (size_t i = 0; i < weft_value_count(value) && is_shown(weft_value_at(value, i)); i++) {
        printf("%s%s ", i ? ", " : "", weft_value_name(weft_value_at(value, i)));
        print_leaf(weft_value_at(value, i));
    }
    putchar('\n');
}

/* Counts in *lines those that it has no room for, too. */
static void print_results(const weft_value *group, const char *prefix, size_t *lines)
{
    for (size_t i = 0; i < weft_value_count(group); i++) {
        const weft_value *member = weft_value_at(group, i);
        char path[256];
        snprintf(path, sizeof path, "%s%s%s", prefix, *prefix ? "." : "", weft_value_name(member));
        if (!fits_a_line(member))
            print_results(member, path, lines);
        else if (++*lines <= MAX_RESULT_LINES)
            print_line(path, member);
    }
}

void print_summary(const weft_value *result)
{
    print_heading(result);
    print_costs(result);
    const weft_value *model = weft_value_find(result, "model");
    if (weft_value_count(model))
        puts("results");
    size_t lines = 0;
    print_results(model, "", &lines);
    if (lines > MAX_RESULT_LINES)
        printf("  and %zu more, which --json shows\n", lines - MAX_RESULT_LINES);
}
