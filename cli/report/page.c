#include "cli/report/page.h"

#include "cli/common/fields.h"

#include <stdlib.h>
#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=en>\n<head>\n<meta charset=utf-8>\n"
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=Content-Security-Policy"
    " content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    "body{font:15px/1.5 system-ui,sans-serif;color:#1d2430;background:#fff;max-width:1120px;"
    "margin:0 auto;padding:20px 24px 48px;overflow-wrap:anywhere}\n"
    "h1{font-size:26px;line-height:1.25;margin:8px 0 4px}\n"
    "h2{font-size:19px;margin:28px 0 10px}\n"
    "h3{font-size:15px;margin:0}\n"
    ".note{color:#5b6575;margin:2px 0 10px}\n"
    ".verdict,.alarm{border-left:4px solid #0072b2;background:#f0f6fb;padding:10px 14px}\n"
    ".alarm{border-color:#c43d1b;background:#fcf1ed}\n"
    ".tiles{display:flex;flex-wrap:wrap;gap:10px;margin:14px 0}\n"
    ".tiles div{flex:1 1 140px;border:1px solid #dde2e9;border-radius:6px;padding:8px 12px}\n"
    "dt{color:#5b6575;font-size:13px}dd{margin:0;font-size:21px;font-weight:600}\n"
    ".plots{display:grid;gap:18px 28px;margin:16px 0;"
    "grid-template-columns:repeat(auto-fill,minmax(min(440px,100%),1fr))}\n"
    "figure{margin:0;break-inside:avoid}figure .note{font-size:13px;margin:0}\n"
    "svg{width:100%;height:auto;display:block}\n"
    ".legend{font-size:13px;display:flex;flex-wrap:wrap;justify-content:center;gap:0 14px}\n"
    ".legend i{display:inline-block;width:18px;border-top:3px solid;margin:0 5px 3px 0}\n"
    ".scroll{overflow-x:auto;margin:8px 0}\n"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums;overflow-wrap:normal}\n"
    "th,td{padding:3px 12px;border-bottom:1px solid #e6e9ee;text-align:left;vertical-align:top}\n"
    "th{color:#5b6575;font-size:13px;border-color:#aab2bf}\n"
    "td:first-child{white-space:nowrap}\n"
    ".number{text-align:right;white-space:nowrap}\n"
    "pre{background:#f4f6f8;padding:10px 14px;white-space:pre-wrap}\n"
    "summary{cursor:pointer;font-weight:600;margin:8px 0}\n"
    "</style>\n";

void escape_html(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'`", *text))
            fprintf(out, "&#%d;", *text);
        else
            putc((unsigned char)*text < ' ' && *text != '\n' ? ' ' : *text, out);
    }
}

void page_open(struct page *page, const char *tag)
{
    fprintf(page->out, "<%s>", tag);
}

void page_close(struct page *page, const char *tag)
{
    fprintf(page->out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

WEFT_PRINTF(3, 0)
static void put_element(struct page *page, const char *tag, const char *format, va_list values)
{
    char *text = NULL;
    if (vasprintf(&text, format, values) < 0) {
        snprintf(page->error, sizeof page->error, "out of memory");
        return;
    }
    page_open(page, tag);
    escape_html(page->out, text);
    page_close(page, tag);
    free(text);
}

void page_text(struct page *page, const char *tag, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    put_element(page, tag, format, values);
    va_end(values);
}

void page_begin(struct page *page, const char *title, ...)
{
    va_list values;
    fputs(head, page->out);
    va_start(values, title);
    put_element(page, "title", title, values);
    va_end(values);
    fputs("</head>\n<body>\n", page->out);
    va_start(values, title);
    put_element(page, "h1", title, values);
    va_end(values);
}

void page_end(struct page *page)
{
    fputs("</body>\n</html>\n", page->out);
}

static void put_cell(struct page *page, const char *tag, const struct column *column,
                     const json_t *row)
{
    struct formatted room;
    page_text(page, tag, "%s", cell_text(json_at(row, column->path), column->style, &room));
}

void page_table(struct page *page, const struct column *columns, const json_t *rows)
{
    if (!json_array_size(rows))
        return;
    /* A column may be empty in all of many rows, so each is looked at only once. */
    json_t *used = json_array();
    for (const struct column *column = columns; column->title; column++)
        json_array_append_new(used, json_boolean(column_is_used(column, rows)));
    fputs("<div class=scroll><table>\n", page->out);
    for (size_t line = 0; line <= json_array_size(rows); line++) {
        page_open(page, "tr");
        for (const struct column *column = columns; column->title; column++) {
            bool text = column->style == AS_TEXT;
            if (!json_is_true(json_array_get(used, (size_t)(column - columns))))
                continue;
            if (line)
                put_cell(page, text ? "td" : "td class=number", column,
                         json_array_get(rows, line - 1));
            else
                page_text(page, text ? "th" : "th class=number", "%s", column->title);
        }
        page_close(page, "tr");
    }
    fputs("</table></div>\n", page->out);
    json_decref(used);
}

void page_section(struct page *page, const char *title, const struct column *columns, json_t *rows)
{
    if (json_array_size(rows))
        page_text(page, "h2", "%s", title);
    page_table(page, columns, rows);
    json_decref(rows);
}

void page_tiles(struct page *page, const struct column *columns, const json_t *object)
{
    page_open(page, "dl class=tiles");
    for (; columns->title; columns++) {
        if (!json_is_number(json_at(object, columns->path)))
            continue;
        page_open(page, "div");
        page_text(page, "dt", "%s", columns->title);
        put_cell(page, "dd", columns, object);
        page_close(page, "div");
    }
    page_close(page, "dl");
}

void page_details(struct page *page, const char *title, json_t *object)
{
    static const struct column columns[] = {
        {"name", "name", AS_TEXT}, {"value", "value", AS_TEXT}, {0}};
    json_t *leaves = json_object();
    json_t *rows = json_array();
    add_leaves(leaves, "", object);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (leaves, name, value)
        json_array_append_new(rows, json_pack("{s:s, s:O}", "name", name, "value", value));
    if (json_array_size(rows)) {
        page_open(page, "details");
        page_text(page, "summary", "%s", title);
        page_table(page, columns, rows);
        page_close(page, "details");
    }
    json_decref(rows);
    json_decref(leaves);
}
