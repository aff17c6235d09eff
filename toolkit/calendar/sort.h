/* The calendar's sort. */
#ifndef TOOLKIT_CALENDAR_SORT_H
#define TOOLKIT_CALENDAR_SORT_H

#include <weft/toolkit/calendar.h>

#define SORT_BINS_PER_ENTRY 3

/* Sorts `count` entries, whose keys are their events' times and lie in least..most,
 * from `in` to `out`. It overwrites `in`, the keys, and SORT_BINS_PER_ENTRY bins
 * for each entry. */
void weft_sort_entries(weft_entry *in, weft_entry *out, size_t count, uint32_t *bins,
                       uint64_t least, uint64_t most);

#endif
