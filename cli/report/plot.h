/* A figure on the page. gnuplot draws it, but is given only numbers and placeholders, and the
 * text is put into its SVG afterwards: no name from a result is ever part of a script. */
#ifndef CLI_REPORT_PLOT_H
#define CLI_REPORT_PLOT_H

#include "cli/report/page.h"

enum stroke {
    LINE,
    THIN_LINE,
    DASHED_LINE,
    BANDED_LINE, /* with a band from `low` to `high` */
    MARKED_LINE, /* with error bars */
    MARKS,       /* the same without the line */
    COLUMNS,     /* at x, from `low` up to y */
    BARS,        /* at y, from 0 across to x, with error bars */
};

enum colour { GREY = -2, BLACK, BLUE, ORANGE, GREEN, PINK, SKY, YELLOW, PURPLE, BROWN, COLOURS };

struct plot {
    const char *title;
    const char *note; /* any of these may be NULL */
    const char *x_label;
    const char *y_label;
    bool log_x;
    bool log_y;
    bool floating;       /* the y axis need not include 0 */
    bool whole_x;        /* x counts things */
    bool percent;        /* y goes from 0 to 100 */
    double column_width; /* for COLUMNS */
    /* Names for the places 0, 1, ... along x, or down y for BARS. Borrowed. */
    const json_t *categories;
    /* A result's `tuning`, or NULL. Each plan but the first gets a line at its `seconds`. */
    const json_t *plans;
    double mark; /* a line at this x, if it is above 0 */
    json_t *curves;
};

/* Starts a curve; a name puts it in the legend. Colours past the last start again. */
void plot_curve(struct plot *plot, enum stroke stroke, int colour, const char *name);
/* A point that is not finite leaves a gap in a line. */
void plot_point(struct plot *plot, double x, double y);
void plot_range(struct plot *plot, double x, double y, double low, double high);
/* Draws it, unless it has no points, and frees it. */
void plot_finish(struct plot *plot, struct page *page);

#endif
