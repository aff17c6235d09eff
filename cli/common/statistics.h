/* Means and straight lines, gathered one sample at a time. Samples that are not finite are
 * left out, and an answer that has too few is NaN. */
#ifndef CLI_COMMON_STATISTICS_H
#define CLI_COMMON_STATISTICS_H

struct mean {
    double count;
    double average;
    double squares; /* of the deviations */
};

void mean_add(struct mean *mean, double sample);
double mean_of(const struct mean *mean);
/* The standard error of the mean. */
double mean_error(const struct mean *mean);
/* Of the samples, with one degree of freedom fewer than there are samples. */
double mean_deviation(const struct mean *mean);
/* Half the width of the mean's 95% confidence interval, by Student's t. */
double mean_interval(const struct mean *mean);

struct line {
    struct mean x;
    struct mean y;
    double products; /* of the deviations */
};

void line_add(struct line *line, double x, double y);
/* By least squares. */
double line_slope(const struct line *line);

#endif
