#include "cli/common/format.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

struct formatted format_count(int64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRId64, count);
    struct formatted out = {""};
    char *at = out.text;
    for (int i = 0; i < length; i++) {
        if (i > (count < 0) && (length - i) % 3 == 0)
            *at++ = ',';
        *at++ = digits[i];
    }
    return out;
}

static struct formatted scaled(double value, double step, const char *const units[static 5])
{
    int unit = 0;
    for (; value >= step && unit < 4; unit++)
        value /= step;
    struct formatted out;
    snprintf(out.text, sizeof out.text, "%.*f%s", unit ? 1 : 0, value, units[unit]);
    return out;
}

struct formatted format_rate(double per_second)
{
    return scaled(per_second, 1000, (const char *const[]){"", "k", "M", "G", "T"});
}

struct formatted format_bytes(double bytes)
{
    return scaled(bytes, 1024, (const char *const[]){" B", " KiB", " MiB", " GiB", " TiB"});
}

struct formatted format_seconds(double seconds)
{
    struct formatted out;
    double minutes = floor(seconds / 60);
    if (minutes < 1)
        snprintf(out.text, sizeof out.text, "%.*f s", seconds < 1 ? 3 : 1, seconds);
    else if (minutes < 60)
        snprintf(out.text, sizeof out.text, "%.0f min %.0f s", minutes, floor(fmod(seconds, 60)));
    else
        snprintf(out.text, sizeof out.text, "%.6g h %.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    return out;
}

struct formatted format_time(double time, const char *unit)
{
    struct formatted out;
    snprintf(out.text, sizeof out.text, "%g%s%.40s", time, *unit ? " " : "", unit);
    return out;
}

struct formatted format_as(double number, enum style style)
{
    struct formatted out = {"-"};
    if (!isfinite(number))
        return out;
    if (style == AS_FIXED && fabs(number) < 0.0005)
        number = 0; /* not -0.000 */
    if (style == AS_RATE)
        return format_rate(number);
    if (style == AS_BYTES)
        return format_bytes(number);
    if (style == AS_SECONDS && number >= 0.01)
        return format_seconds(number);
    if (style == AS_SECONDS)
        snprintf(out.text, sizeof out.text, "%.3g ms", 1000 * number);
    else if (style == AS_PERCENT)
        snprintf(out.text, sizeof out.text, "%.1f%%", 100 * number);
    else if (style == AS_FACTOR || style == AS_FIXED)
        snprintf(out.text, sizeof out.text, "%.*f", style == AS_FIXED ? 3 : 2, number);
    else if (fabs(number) >= 1000 && fabs(number) < 1e15)
        return format_count(llround(number));
    else
        snprintf(out.text, sizeof out.text, "%.5g", number);
    return out;
}
