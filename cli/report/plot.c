#include "cli/report/plot.h"

#include "cli/common/csv.h"
#include "cli/common/fields.h"
#include "cli/report/figures.h"
#include "cli/report/gnuplot.h"
#include "cli/report/script.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void plot_curve(struct plot *plot, enum stroke stroke, int colour, const char *name)
{
    plot->curves = plot->curves ? plot->curves : json_array();
    json_array_append_new(plot->curves,
                          json_pack("{s:i, s:s, s:s?, s:[]}", "stroke", stroke, "colour",
                                    colour_code(colour), "name", name, "points"));
}

static bool can_show(double value, bool logarithmic)
{
    return fabs(value) < 1e100 && (!logarithmic || value > 1e-100);
}

void plot_range(struct plot *plot, double x, double y, double low, double high)
{
    const json_t *curve = json_array_get(plot->curves, json_array_size(plot->curves) - 1);
    if (!can_show(low, plot->log_y) || !can_show(high, plot->log_y))
        low = high = stroke_of(curve) == BARS ? x : y;
    bool shown = can_show(x, plot->log_x) && can_show(y, plot->log_y);
    json_array_append_new(json_at(curve, "points"),
                          shown ? json_pack("[f, f, f, f]", x, y, low, high) : json_null());
}

void plot_point(struct plot *plot, double x, double y)
{
    plot_range(plot, x, y, NAN, NAN);
}

/* ---- The figure ---- */

static void put_label(FILE *out, const struct plot *plot, size_t index)
{
    size_t categories = json_array_size(plot->categories);
    size_t item = index - FIRST_CATEGORY;
    const char *text = index == X_LABEL   ? plot->x_label
                       : index == Y_LABEL ? plot->y_label
                       : item < categories
                           ? json_string_value(json_array_get(plot->categories, item))
                           : json_text_at(json_array_get(plot->curves, item - categories), "name");
    text = text ? text : "";
    size_t length = strnlen(text, item < categories ? LONGEST_LABEL : 2 * LONGEST_LABEL);
    while (length && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    char label[2 * LONGEST_LABEL + 4];
    snprintf(label, sizeof label, "%.*s%s", (int)length, text, text[length] ? "\u2026" : "");
    escape_html(out, label);
}

static size_t starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0 ? strlen(start) : 0;
}

/* Copies the drawing. Its ids get a prefix, since they share the page with other plots', and
 * gnuplot's own tooltips go. */
static void put_drawing(struct page *page, const struct plot *plot, const char *svg)
{
    while (*svg) {
        size_t named = starts_with(svg, " id=\"") + starts_with(svg, " id='") +
                       starts_with(svg, "href='#") + starts_with(svg, "url(#");
        const char *tooltip_end = starts_with(svg, "<title>") ? strstr(svg, "</title>") : NULL;
        char *end = NULL;
        if (named) {
            fprintf(page->out, "%.*sp%d", (int)named, svg, page->plots);
            svg += named;
        } else if (tooltip_end) {
            svg = tooltip_end + strlen("</title>");
        } else if (*svg == '@') {
            put_label(page->out, plot, strtoul(svg + 1, &end, 10));
            svg = end + (*end == '@');
        } else {
            putc(*svg++, page->out);
        }
    }
}

static void put_legend(struct page *page, const struct plot *plot)
{
    page_open(page, "div class=legend");
    for (size_t i = 0; i < json_array_size(plot->curves); i++) {
        const json_t *curve = json_array_get(plot->curves, i);
        if (!*json_text_at(curve, "name"))
            continue;
        fprintf(page->out, "<span><i style=\"border-top-style:%s;color:%s\"></i>",
                stroke_of(curve) == DASHED_LINE ? "dotted" : "solid",
                json_text_at(curve, "colour"));
        escape_html(page->out, json_text_at(curve, "name"));
        page_close(page, "span");
    }
    page_close(page, "div");
}

static void put_figure(struct page *page, const struct plot *plot, int height, const char *drawing)
{
    page->plots++;
    page_open(page, "figure");
    page_open(page, "figcaption");
    page_text(page, "h3", "%s", plot->title);
    if (plot->note)
        page_text(page, "p class=note", "%s", plot->note);
    page_close(page, "figcaption");
    fprintf(page->out, "<svg viewBox=\"0 0 %d %d\" role=img aria-label=\"", WIDTH, height);
    escape_html(page->out, plot->title);
    fputs("\">\n", page->out);
    put_drawing(page, plot, drawing);
    put_legend(page, plot);
    page_close(page, "figure");
}

/* ---- Files for a paper ---- */

static void put_standalone(struct page *page, const struct plot *plot, int height,
                           const char *drawing)
{
    fprintf(
        page->out,
        FIGURE_MARK
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\">\n",
        WIDTH, height, WIDTH, height);
    page_text(page, "title", "%s", plot->title);
    fputs("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n", page->out);
    put_drawing(page, plot, drawing);
}

/* A row for each point. For bars, x and y change places, so that the category comes first. */
static void put_numbers(FILE *out, const struct plot *plot, bool across)
{
    const char *labels[] = {plot->x_label, plot->y_label};
    fputs("curve,", out);
    csv_text(out, labels[across] ? labels[across] : "x");
    putc(',', out);
    csv_text(out, labels[!across] ? labels[!across] : "y");
    fputs(",low,high\n", out);
    for (size_t i = 0; i < json_array_size(plot->curves); i++) {
        const json_t *points = json_at(json_array_get(plot->curves, i), "points");
        for (size_t at = 0; at < json_array_size(points); at++) {
            const json_t *point = json_array_get(points, at);
            if (!json_is_array(point))
                continue;
            const json_t *category =
                plot->categories
                    ? json_array_get(plot->categories, (size_t)json_number_item(point, across))
                    : NULL;
            const json_t *cells[] = {json_at(json_array_get(plot->curves, i), "name"),
                                     category ? category : json_array_get(point, across),
                                     json_array_get(point, !across), json_array_get(point, 2),
                                     json_array_get(point, 3)};
            for (int cell = 0; cell < 5; cell++) {
                csv_cell(out, cells[cell]);
                putc(cell < 4 ? ',' : '\n', out);
            }
        }
    }
}

static void add_figure(struct page *page, const struct plot *plot, struct frame frame,
                       const char *drawing)
{
    char *texts[2] = {0};
    size_t sizes[2] = {0};
    struct page file = {.out = open_memstream(&texts[0], &sizes[0])};
    FILE *numbers = open_memstream(&texts[1], &sizes[1]);
    if (file.out) {
        put_standalone(&file, plot, frame.height, drawing);
        fclose(file.out);
    }
    if (numbers) {
        put_numbers(numbers, plot, frame.across);
        fclose(numbers);
    }
    if (json_array_append_new(page->figures, json_pack("{s:s, s:s, s:s}", "title", plot->title,
                                                       "svg", texts[0], "csv", texts[1])) != 0)
        snprintf(page->error, sizeof page->error, "out of memory");
    free(texts[0]);
    free(texts[1]);
}

static void draw(struct plot *plot, struct page *page, struct frame frame)
{
    if (isnan(frame.x.low) || *page->error)
        return;
    char *script = script_for(plot, frame);
    char *svg = script ? gnuplot_run(script, page->error, sizeof page->error) : NULL;
    const char *drawing = svg && strstr(svg, "</svg>") ? strstr(svg, "<g ") : NULL;
    if (drawing && frame.alone)
        add_figure(page, plot, frame, drawing);
    else if (drawing)
        put_figure(page, plot, frame.height, drawing);
    else if (!*page->error)
        snprintf(page->error, sizeof page->error, "gnuplot drew no SVG");
    free(svg);
    free(script);
}

void plot_finish(struct plot *plot, struct page *page)
{
    enum { LEGEND_LINE = 18 };
    struct frame frame = frame_of(plot);
    draw(plot, page, frame);
    frame.alone = true;
    for (size_t i = 0; i < json_array_size(plot->curves); i++)
        frame.height += *json_text_at(json_array_get(plot->curves, i), "name") ? LEGEND_LINE : 0;
    if (page->figures)
        draw(plot, page, frame);
    json_decref(plot->curves);
    plot->curves = NULL;
}
