#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/report/figures.h"
#include "cli/report/pages.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef void page_writer(struct page *page, json_t *result);

static const struct flag flags[] = {
    {"-o", "PAGE.html", "the file to write, or - for stdout"},
    {"--figures", "DIR", "write each plot there as an SVG file, beside its numbers as CSV"},
    {0},
};

/* NULL if it is no result. What a program takes from weft_result is a run that has no `kind`. */
static page_writer *writer_for(const json_t *result)
{
    const char *kind = json_text_at(result, "kind");
    bool has_points = json_is_array(json_at(result, "points"));
    if (strcmp(kind, "compare") == 0 && has_points)
        return report_comparison;
    if (strcmp(kind, "sweep") == 0 && has_points)
        return report_sweep;
    if (strcmp(kind, "horizon") == 0 && json_is_array(json_at(result, "models")))
        return report_horizon;
    bool is_run = !*kind || strcmp(kind, "run") == 0 || strcmp(kind, "error") == 0;
    bool has_ended = json_is_object(json_at(result, "events")) && *json_text_at(result, "digest");
    bool has_failed = *json_text_at(result, "error") && *json_text_at(result, "version");
    return is_run && *json_text_at(result, "status") && (has_ended || has_failed) ? report_run
                                                                                  : NULL;
}

static bool is_same_file(FILE *file, const char *path)
{
    struct stat one;
    struct stat other;
    return path && fstat(fileno(file), &one) == 0 && stat(path, &other) == 0 &&
           S_ISREG(one.st_mode) && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

/* No JSON starts with that first byte, so nothing is lost if the others differ. */
static void skip_byte_order_mark(FILE *file)
{
    int first = getc(file);
    if (first != 0xef || getc(file) != 0xbb || getc(file) != 0xbf)
        ungetc(first, file);
}

static int parse(const struct args *args, const char *path, FILE *file, json_t **result)
{
    static const char hint[] =
        "give what run, resume, compare, sweep or horizon prints with --json";
    if (is_same_file(file, args_value(args, "-o")))
        return fail(args, WEFT_BAD_INPUT, "the page would replace the result %s", path);
    json_error_t error;
    skip_byte_order_mark(file);
    *result = json_loadf(file, 0, &error);
    if (ferror(file))
        return fail(args, WEFT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (!*result)
        return fail(args, WEFT_BAD_INPUT, "%s:%d: this is no result, nor JSON (%s); %s", path,
                    error.line, error.text, hint);
    if (!writer_for(*result))
        return fail(args, WEFT_BAD_INPUT, "%s is JSON, but no result; %s", path, hint);
    return 0;
}

static int load(const struct args *args, json_t **result)
{
    const char *path = args_operand(args, 0);
    if (strcmp(path, "-") == 0)
        return parse(args, "stdin", stdin, result);
    FILE *file = fopen(path, "re");
    if (!file)
        return fail(args, WEFT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    int status = parse(args, path, file, result);
    fclose(file);
    return status;
}

static int save_page(const struct args *args, const char *path, const char *html)
{
    if (strcmp(path, "-") == 0) {
        fputs(html, stdout);
        return 0;
    }
    FILE *file = fopen(path, "we");
    if (!file)
        return fail(args, WEFT_BAD_INPUT, "cannot write %s: %s", path, strerror(errno));
    bool written = fputs(html, file) >= 0;
    if (fclose(file) != 0 || !written)
        return fail(args, WEFT_FAILED, "cannot write %s: %s", path, strerror(errno));
    return 0;
}

static int save(const struct args *args, const char *html, const struct page *page)
{
    const char *path = args_value(args, "-o");
    const char *folder = args_value(args, "--figures");
    json_t *files = json_array();
    int status = folder ? write_figures(args, folder, page->figures, files) : 0;
    status = status || !path ? status : save_page(args, path, html);
    if (!status && args->json)
        print_json(
            document_to_json("report", json_pack("{s:s, s:o, s:i, s:O}", "status", "finished",
                                                 "page", path ? text_to_json(path) : json_null(),
                                                 "plots", page->plots, "figures", files)));
    else if (!status && !args->quiet && !(path && strcmp(path, "-") == 0))
        printf("Wrote %s%s%s, with %d plot%s.\n", path ? path : "", path && folder ? " and " : "",
               folder ? folder : "", page->plots, page->plots == 1 ? "" : "s");
    json_decref(files);
    return status;
}

/* The page is made in memory, so an earlier one is not lost if gnuplot fails. */
static int draw(const struct args *args, json_t *result)
{
    char *html = NULL;
    size_t size = 0;
    struct page page = {.out = open_memstream(&html, &size)};
    if (!page.out)
        return fail(args, WEFT_FAILED, "out of memory");
    page.figures = args_value(args, "--figures") ? json_array() : NULL;
    writer_for(result)(&page, result);
    page_end(&page);
    int status = fclose(page.out) != 0 ? fail(args, WEFT_FAILED, "out of memory")
                 : *page.error         ? fail(args, WEFT_FAILED, "%s", page.error)
                                       : save(args, html, &page);
    json_decref(page.figures);
    free(html);
    return status;
}

static int report(const struct args *args)
{
    const char *page = args_value(args, "-o");
    if (!page && !args_value(args, "--figures"))
        return fail_for_lack_of(args, "-o PAGE.html");
    if (args->json && page && strcmp(page, "-") == 0)
        return fail(args, WEFT_BAD_INPUT, "--json and -o - both need stdout");
    json_t *result = NULL;
    int status = load(args, &result);
    status = status ? status : draw(args, result);
    json_decref(result);
    return status;
}

const struct command report_command = {
    .name = "report",
    .operand = "RESULT.json",
    .max_operands = 1,
    .summary = "Plots a run, a comparison, a sweep or a horizon study as an HTML page.",
    .flags = flags,
    .without_set = true,
    .run = report,
};
