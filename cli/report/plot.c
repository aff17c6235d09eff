#include "cli/report/plot.h"

#include "cli/common/fields.h"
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
    const char *text =
        index == X_LABEL ? plot->x_label
        : index == Y_LABEL
            ? plot->y_label
            : json_string_value(json_array_get(plot->categories, index - FIRST_CATEGORY));
    text = text ? text : "";
    size_t length = strnlen(text, index < FIRST_CATEGORY ? 2 * LONGEST_LABEL : LONGEST_LABEL);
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

void plot_finish(struct plot *plot, struct page *page)
{
    struct frame frame = frame_of(plot);
    if (!isnan(frame.x.low) && !*page->error) {
        char *script = script_for(plot, frame);
        char *svg = script ? gnuplot_run(script, page->error, sizeof page->error) : NULL;
        const char *drawing = svg && strstr(svg, "</svg>") ? strstr(svg, "<g ") : NULL;
        if (drawing)
            put_figure(page, plot, frame.height, drawing);
        else if (!*page->error)
            snprintf(page->error, sizeof page->error, "gnuplot drew no SVG");
        free(svg);
        free(script);
    }
    json_decref(plot->curves);
    plot->curves = NULL;
}
