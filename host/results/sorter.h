/* Puts output records in the order of their keys, within bounded memory.
 *
 * Records come in no order, and are taken out up to a time that no later record precedes.
 * Records with one key keep the order in which they came. What memory has no room for waits in
 * sorted runs on tapes, as in an external merge sort. */
#ifndef HOST_RESULTS_SORTER_H
#define HOST_RESULTS_SORTER_H

#include "base/memory.h"
#include "host/files/tape.h"

enum { MERGED_RUNS = 12, MOST_RUNS = 12 * MERGED_RUNS };

struct sorter {
    struct pool *pool;
    const char *folder;    /* for the tapes */
    struct buffer waiting; /* records, back to back */
    weft_time earliest;    /* of all records */
    struct sorted_run {
        struct tape tape;
        uint32_t merges; /* that its records have been through */
    } runs[MOST_RUNS];   /* the oldest first */
    uint32_t run_count;
    struct tape merged; /* the run being written */
    void *record_bytes;
};

typedef void record_visit(void *context, const weft_event *header, const void *bytes);

void sorter_open(struct sorter *sorter, struct pool *pool, const char *folder);
void sorter_close(struct sorter *sorter);
void sorter_add(struct sorter *sorter, const weft_event *header, const void *bytes);
void sorter_take_before(struct sorter *sorter, weft_time time, record_visit *visit, void *context);

#endif
