/* Numbers for people to read. The text is returned by value: format_count(n).text. */
#ifndef CLI_FORMAT_H
#define CLI_FORMAT_H

#include <stdint.h>

struct formatted {
    char text[40];
};

struct formatted format_count(int64_t count);    /* 1,234,567 */
struct formatted format_rate(double per_second); /* 12.3M */
struct formatted format_seconds(double seconds); /* 0.250 s, 3 min 20 s */
struct formatted format_bytes(double bytes);     /* 1.5 GiB */

#endif
