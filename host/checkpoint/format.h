/* The checkpoint format. Later releases must go on reading it: add section types or
 * raise FORMAT_VERSION, and change nothing that is here.
 *
 * A file is a `file_head` and then sections, the last of which is SECTION_END. A
 * section is a `section_head`, its bytes, and their XXH64, seeded with the XXH64 of the
 * head, which is seeded with the checksum before it. Every item is padded with zeroes
 * to 8 bytes; a text ends in NUL. Numbers are in the saving machine's byte order, since
 * a model's state is.
 *
 * The sections that describe the run come before the first SECTION_TOTAL, SECTION_SERIES,
 * SECTION_LPS or SECTION_EVENTS. A reader passes over types that it does not know. */
#ifndef HOST_CHECKPOINT_FORMAT_H
#define HOST_CHECKPOINT_FORMAT_H

#include "base/hash.h"
#include "host/files/system.h"

enum { FORMAT_VERSION = 1, FORMAT_BYTE_ORDER = 0x01020304 };

struct file_head {
    char magic[8]; /* CHECKPOINT_MAGIC */
    uint32_t version;
    uint32_t byte_order;
};

enum section_type {
    SECTION_END,
    SECTION_RUN,     /* saved_run, the model's name, the folder that the file was saved in */
    SECTION_SETTING, /* key, value */
    SECTION_INPUT,   /* a 64-bit hash, and the path; in the order the files were read */
    SECTION_STREAM,  /* saved_stream, its option's name */
    SECTION_TOTAL,   /* a counter's or histogram's name, and a totals_fragment */
    SECTION_LPS,     /* for each: saved_lp, its state, and for each slot: saved_slot, its data */
    SECTION_EVENTS,  /* pending events */
    /* Release 0.1.0 wrote none of these. */
    SECTION_MODEL,  /* the XXH64 of the model's file */
    SECTION_SHAPE,  /* saved_shape */
    SECTION_CELL,   /* a statistic's name, or "" for the requests to stop, and a cell_fragment */
    SECTION_SERIES, /* series_head; it comes before the columns */
    SECTION_COLUMN  /* a level's or counter's name, and its series_values */
};

struct section_head {
    uint64_t type;
    uint64_t size;
};

struct saved_run {
    weft_time time;
    int64_t ticks_per_unit;
    uint32_t lps;
    uint32_t state_version;
    uint64_t processed;
    uint64_t rolled_back;
    uint64_t remote;
    uint64_t anti;
    int64_t run_ns;
};

/* What a branch must keep. */
struct saved_shape {
    uint64_t setup_seed;
    uint64_t links_hash; /* of their ends, not their delays */
};

struct saved_stream {
    uint64_t length;
    uint64_t hash;
    uint64_t tail_hash; /* see stream_tail_hash */
};

struct saved_lp {
    weft_id id;
    uint32_t state_size;
    weft_time last_event;
    weft_rng rng;
    uint64_t digest;
    uint32_t next_sequence;
    uint32_t slots;
    uint32_t free_slot; /* its index plus one, or 0 */
    uint32_t unused;
};

struct saved_slot {
    uint32_t use; /* 0 free, 1 block, 2 timer */
    uint32_t generation;
    uint32_t size; /* of a free slot: the next free one's index plus one, and no data follows */
    uint32_t unused;
};

/* Starts a section's checksum, given the one before it. */
static inline void checksum_begin(struct hasher *hasher, uint64_t before,
                                  const struct section_head *head)
{
    hasher_begin(hasher, hash_bytes(before, head, sizeof *head));
}

#endif
