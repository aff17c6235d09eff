/* The gnuplot script for a plot. */
#ifndef CLI_REPORT_SCRIPT_H
#define CLI_REPORT_SCRIPT_H

#include "cli/report/plot.h"

enum { WIDTH = 540, LONGEST_LABEL = 36 };
/* Placeholders are "@N@". The categories follow the axes' labels, and the curves' names those. */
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
    bool alone; /* for a paper: it has its own legend, and its lines differ in more than colour */
};

const char *colour_code(int colour);
enum stroke stroke_of(const json_t *curve);

/* Its extents are NaN if the plot has no points. */
struct frame frame_of(const struct plot *plot);
/* Text to be freed, or NULL. It drops the curves that have no points. */
char *script_for(struct plot *plot, struct frame frame);

#endif
