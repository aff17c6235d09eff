#include "cli/report/script.h"

#include "cli/common/fields.h"

#include <math.h>

enum { HEIGHT = 280, BAR_HEIGHT = 24, MOST_TICKS = 7, MOST_X_LABELS = 8 };

/* After Okabe and Ito's palette, which most colour-blind readers can tell apart. */
const char *colour_code(int colour)
{
    static const char *const codes[] = {"#aab2bf", "#1d2430", "#0072b2", "#d55e00", "#009e73",
                                        "#cc79a7", "#56b4e9", "#e69f00", "#6f4fb3", "#8c613c"};
    return codes[(colour < 0 ? colour : colour % COLOURS) - GREY];
}

enum stroke stroke_of(const json_t *curve)
{
    return (enum stroke)json_integer_at(curve, "stroke");
}

static void stretch(struct extent *extent, double value)
{
    *extent = (struct extent){fmin(extent->low, value), fmax(extent->high, value)};
}

struct frame frame_of(const struct plot *plot)
{
    struct frame frame = {{NAN, NAN}, {NAN, NAN}, false, HEIGHT, false};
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
static void write_tick(FILE *script, double value, double step)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T"};
    double shown = value;
    int prefix = 0;
    for (; step >= 1000 && fabs(shown) >= 1000 && prefix < 4; prefix++)
        shown /= 1000;
    fprintf(script, "'%.9g%s' %.17g", shown, prefixes[prefix], value);
}

static void write_ticks(FILE *script, char axis, struct extent extent, bool whole)
{
    double least = fmax((extent.high - extent.low) / MOST_TICKS, whole ? 1 : 0);
    double step = pow(10, floor(log10(least)));
    step *= least <= step ? 1 : least <= 2 * step ? 2 : least <= 5 * step ? 5 : 10;
    double first = ceil(extent.low / step);
    fprintf(script, "set %ctics (", axis);
    for (int i = 0; i <= MOST_TICKS; i++) {
        fputs(i ? ", " : "", script);
        write_tick(script, (first + i) * step, step);
    }
    fputs(")\n", script);
}

static void write_axis(FILE *script, char axis, struct extent extent, bool logarithmic, bool whole)
{
    fprintf(script, "set %crange [%.17g:%.17g]\n", axis, extent.low, extent.high);
    if (logarithmic)
        fprintf(script, "set logscale %c %d\n", axis, extent.high < 200 * extent.low ? 2 : 10);
    else
        write_ticks(script, axis, extent, whole);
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
    write_axis(script, 'x', frame.x, plot->log_x, plot->whole_x);
    write_axis(script, 'y', plot->percent ? (struct extent){0, 102} : frame.y, plot->log_y, false);
    if (plot->x_label)
        fprintf(script, "set xlabel '@%d@' offset 0,0.5\n", X_LABEL);
    if (plot->y_label)
        fprintf(script, "set ylabel '@%d@'\n", Y_LABEL);
    if (json_array_size(plot->categories))
        write_categories(script, plot, frame.across);
}

static void write_mark(FILE *script, double x, struct extent extent)
{
    if (x > 0 && x >= extent.low && x <= extent.high)
        fprintf(script,
                "set arrow from %.12g, graph 0 to %.12g, graph 1 nohead back dt 3 lc rgb '%s'\n", x,
                x, colour_code(GREY));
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

static void write_strokes(FILE *script, const struct plot *plot, size_t index, bool alone)
{
    const json_t *curve = json_array_get(plot->curves, index);
    static const char *const marks = "1:2:3:4 with yerrorbars pt 7 ps 0.55";
    const char *const layers[][2] = {
        [LINE] = {"1:2 with lines lw 2"},
        [THIN_LINE] = {"1:2 with lines lw 1"},
        [DASHED_LINE] = {"1:2 with lines lw 1.5 dt 2"},
        [BANDED_LINE] = {"1:2 with lines lw 2", "1:3:4 with filledcurves fs transparent solid 0.2"},
        [MARKED_LINE] = {"1:2 with lines lw 2", marks},
        [MARKS] = {marks},
        [COLUMNS] = {"1:2:($1-half):($1+half):3:2 with boxxyerror"},
        [BARS] = {"1:2:(0):1:($2-0.35):($2+0.35) with boxxyerror", "1:2:3:4 with xerrorbars ps 0"},
    };
    enum stroke stroke = stroke_of(curve);
    const json_t *first = json_array_get(json_at(curve, "points"), 0);
    bool bare = stroke == BARS && !(json_number_item(first, 2) < json_number_item(first, 3));
    for (int i = 0; i < (bare ? 1 : 2) && layers[stroke][i]; i++) {
        fprintf(script, "%s$curve%zu using %s lc rgb '%s'", index || i ? ", " : "plot ", index,
                layers[stroke][i],
                stroke == BARS && i ? colour_code(BLACK) : json_text_at(curve, "colour"));
        if (alone && !i && stroke <= MARKED_LINE && stroke != DASHED_LINE)
            fprintf(script, " dt %zu", index % 5 + 1);
        if (alone && !i && *json_text_at(curve, "name"))
            fprintf(script, " title '@%zu@'",
                    FIRST_CATEGORY + json_array_size(plot->categories) + index);
        else
            fputs(" notitle", script);
    }
}

char *script_for(struct plot *plot, struct frame frame)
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
    write_mark(script, plot->mark, frame.x);
    for (size_t i = 1; i < json_array_size(plot->plans); i++)
        write_mark(script, json_number_at(json_array_get(plot->plans, i), "seconds"), frame.x);
    if (frame.alone)
        fputs("set key bmargin left vertical Left reverse maxrows auto samplen 3\n", script);
    for (size_t i = 0; i < json_array_size(plot->curves);) {
        if (write_data(script, json_array_get(plot->curves, i), i))
            i++;
        else
            json_array_remove(plot->curves, i);
    }
    for (size_t i = 0; i < json_array_size(plot->curves); i++)
        write_strokes(script, plot, i, frame.alone);
    putc('\n', script);
    fclose(script);
    return text;
}
