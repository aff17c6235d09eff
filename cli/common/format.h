/* Numbers for people to read. The text is returned by value: format_count(n).text. */
#ifndef CLI_COMMON_FORMAT_H
#define CLI_COMMON_FORMAT_H

#include <stdint.h>

struct formatted {
    char text[72];
};

struct formatted format_count(int64_t count);    /* 1,234,567 */
struct formatted format_rate(double per_second); /* 12.3M */
struct formatted format_seconds(double seconds); /* 0.250 s, 3 min 20 s */
struct formatted format_bytes(double bytes);     /* 1.5 GiB */
/* Simulated time, such as "12.5 us". The unit may be "". */
struct formatted format_time(double time, const char *unit);

/* How a number is shown. AS_TEXT is for a column of words. */
enum style { AS_TEXT, AS_NUMBER, AS_FIXED, AS_RATE, AS_BYTES, AS_SECONDS, AS_PERCENT, AS_FACTOR };

/* "-" unless the number is finite. */
struct formatted format_as(double number, enum style style);

#endif
