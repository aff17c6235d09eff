#include "cli/report/plot.h"

#include "cli/fields.h"
#include "cli/report/gnuplot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 540, HEIGHT = 290, BAR_HEIGHT = 24, LONGEST_LABEL = 36, MOST_X_LABELS = 12 };
/* Placeholders are "@N@". The categories follow the axes' labels. */
enum { X_LABEL, Y_LABEL, FIRST_CATEGORY };

struct extent {
    double low;
    double high;
};

struct frame {
    struct extent x;
    struct extent y;
    bool across; /* it has BARS */
    int height;
};

/* After Okabe and Ito's palette, which most colour-blind readers can tell apart. */
static const char *colour_code(int colour)
{
    static const char *const codes[] = {"#aab2bf", "#1d2430", "#0072b2", "#d55e00", "#009e73",
                                        "#cc79a7", "#56b4e9", "#e69f00", "#6f4fb3", "#8c613c"};
    return codes[(colour < 0 ? colour : colour % COLOURS) - GREY];
}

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

static enum stroke stroke_of(const json_t *curve)
{
    return (enum stroke)json_integer_value(json_at(curve, "stroke"));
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

/* ---- The script ---- */

static void stretch(struct extent *extent, double value)
{
    *extent = (struct extent){fmin(extent->low, value), fmax(extent->high, value)};
}

static struct frame frame_of(const struct plot *plot)
{
    struct frame frame = {{NAN, NAN}, {NAN, NAN}, false, HEIGHT};
    for (size_t i = 0; i < json_array_size(plot->curves); i++) {
        const json_t *curve = json_array_get(plot->curves, i);
        const json_t *points = json_at(curve, "points");
        frame.across = stroke_of(curve) == BARS;
        for (size_t j = 0; j < json_array_size(points); j++) {
            const json_t *point = json_array_get(points, j);
            stretch(&frame.x, json_number_item(point, 0));
            stretch(&frame.y, json_number_item(point, 1));
            stretch(frame.across ? &frame.x : &frame.y, json_number_item(point, 2));
            stretch(frame.across ? &frame.x : &frame.y, json_number_item(point, 3));
        }
    }
    if (frame.across)
        frame.height = 60 + BAR_HEIGHT * (int)json_array_size(plot->categories);
    return frame;
}

/* gnuplot refuses an empty range. */
static struct extent padded(struct extent extent, bool logarithmic, double below, double above)
{
    if (logarithmic)
        return (struct extent){extent.low / 1.2, extent.high * 1.2};
    double span = extent.high - extent.low;
    if (span > 1e-9 * fabs(extent.high) && span > 1e-100)
        return (struct extent){extent.low - below * span, extent.high + above * span};
    double room = fmax(1, 0.1 * fabs(extent.high));
    return (struct extent){extent.low - (below > 0 ? room : 0), extent.high + room};
}

/* Large numbers get a prefix, as in 12M. */
static void write_axis(FILE *script, char axis, struct extent extent, bool logarithmic)
{
    bool large = !logarithmic && fabs(extent.high) >= 1e4 && fabs(extent.high) < 1e18 &&
                 extent.high - extent.low > 0.2 * fabs(extent.high);
    if (logarithmic)
        fprintf(script, "set logscale %c %d\n", axis,
                axis == 'x' && extent.high < 100 * extent.low ? 2 : 10);
    fprintf(script, "set %crange [%.17g:%.17g]\nset format %c '%s'\n", axis, extent.low,
            extent.high, axis, large ? "%.1s%c" : "%g");
}

static void write_categories(FILE *script, const struct plot *plot, bool across)
{
    size_t count = json_array_size(plot->categories);
    size_t longest = 0;
    fprintf(script, "set %ctics scale 0 (", across ? 'y' : 'x');
    for (size_t i = 0; i < count; i += across ? 1 : (count - 1) / MOST_X_LABELS + 1) {
        size_t length = json_string_length(json_array_get(plot->categories, i));
        longest = length > longest ? length : longest;
        fprintf(script, "%s'@%zu@' %zu", i ? ", " : "", FIRST_CATEGORY + i, i);
    }
    fputs(")\n", script);
    if (across)
        fprintf(script, "set lmargin %.1f\nset grid xtics noytics\nset yrange [%zu-0.4:-0.6]\n",
                2 + 0.9 * fmin((double)longest, LONGEST_LABEL + 2), count);
    else
        fprintf(script, "set xrange [-0.5:%zu-0.5]\n", count);
}

static void write_axes(FILE *script, const struct plot *plot, struct frame frame)
{
    bool from_zero = !plot->floating && !plot->log_y && frame.y.low >= 0;
    frame.y.low = from_zero ? 0 : frame.y.low;
    frame.x.low = frame.across ? fmin(0, frame.x.low) : frame.x.low - plot->column_width / 2;
    frame.x.high += plot->column_width / 2;
    frame.x = padded(frame.x, plot->log_x, frame.across ? 0 : 0.02, 0.02);
    frame.y = padded(frame.y, plot->log_y, from_zero ? 0 : 0.05, 0.05);
    write_axis(script, 'x', frame.x, plot->log_x);
    write_axis(script, 'y', plot->percent ? (struct extent){0, 102} : frame.y, plot->log_y);
    if (plot->whole_x && !plot->log_x && frame.x.high - frame.x.low < MOST_X_LABELS)
        fputs("set xtics 1\n", script);
    if (plot->x_label)
        fprintf(script, "set xlabel '@%d@'\n", X_LABEL);
    if (plot->y_label)
        fprintf(script, "set ylabel '@%d@'\n", Y_LABEL);
    if (json_array_size(plot->categories))
        write_categories(script, plot, frame.across);
}

/* Gives whether it has a point. */
static bool write_data(FILE *script, const json_t *curve, size_t index)
{
    const json_t *points = json_at(curve, "points");
    bool any = false;
    fprintf(script, "$curve%zu << END\n", index);
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        for (size_t j = 0; j < json_array_size(point); j++)
            fprintf(script, "%.12g ", json_number_item(point, j));
        putc('\n', script);
        any |= json_is_array(point);
    }
    fputs("END\n", script);
    return any;
}

static void write_strokes(FILE *script, const json_t *curve, size_t index, size_t curves)
{
    static const char *const marks = "1:2:3:4 with yerrorbars pt 7 ps 0.55";
    const char *const layers[][2] = {
        [LINE] = {"1:2 with lines lw 2"},
        [THIN_LINE] = {"1:2 with lines lw 1"},
        [DASHED_LINE] = {"1:2 with lines lw 1.5 dt 2"},
        [MARKED_LINE] = {"1:2 with lines lw 2", marks},
        [MARKS] = {marks},
        [COLUMNS] = {"1:2:($1-half):($1+half):3:2 with boxxyerror"},
        [BARS] = {"1:2:(0):1:($2-0.35):($2+0.35) with boxxyerror", "1:2:3:4 with xerrorbars ps 0"},
    };
    enum stroke stroke = stroke_of(curve);
    for (int i = 0; i < 2 && layers[stroke][i]; i++)
        fprintf(script, "%s$curve%zu using %s lc rgb '%s'", curves || i ? ", " : "plot ", index,
                layers[stroke][i],
                stroke == BARS && i ? colour_code(BLACK) : json_text_at(curve, "colour"));
}

/* Drops the curves that have no points. */
static char *script_for(struct plot *plot, struct frame frame)
{
    char *text = NULL;
    size_t length = 0;
    FILE *script = open_memstream(&text, &length);
    if (!script)
        return NULL;
    fprintf(script,
            "set terminal svg size %d,%d font 'sans-serif,12' noenhanced rounded\n"
            "unset key\nset border 3 lc rgb '#8a93a3'\nset tics nomirror out scale 0.5,0\n"
            "set tics textcolor rgb '#3d4655'\nset grid ytics lt 1 lc rgb '#e6e9ee'\n"
            "set style fill solid 1 noborder\nset errorbars 0.6\nhalf = %.17g\n",
            WIDTH, frame.height, 0.45 * plot->column_width);
    write_axes(script, plot, frame);
    for (size_t i = 0; i < json_array_size(plot->curves);) {
        if (write_data(script, json_array_get(plot->curves, i), i))
            i++;
        else
            json_array_remove(plot->curves, i);
    }
    for (size_t i = 0; i < json_array_size(plot->curves); i++)
        write_strokes(script, json_array_get(plot->curves, i), i, i);
    putc('\n', script);
    fclose(script);
    return text;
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
        fprintf(page->out, "<span><i style=\"background:%s\"></i>", json_text_at(curve, "colour"));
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
