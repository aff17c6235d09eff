/* Channels between workers.
 *
 * A worker fills one parcel for each worker that it has something for, and pushes
 * them onto the receivers' inboxes at the end of its turn. Each pair's order holds,
 * and only pairs in use take a parcel. */
#ifndef KERNEL_WORKER_CHANNEL_H
#define KERNEL_WORKER_CHANNEL_H

#include "kernel/worker/inbox.h"

struct engine;
struct worker;

/* A parcel holds events and notes. A note is framed like an event, with this flag,
 * and its type as the tag. */
enum { FLAG_NOTE = 0x80 };

enum note {
    NOTE_MARKER,
    NOTE_CONTROL,
    /* For the ledger. */
    NOTE_OUTPUT,
    NOTE_FAILURE,
    NOTE_PULSE,
    NOTE_TOTAL,
    NOTE_STAT,
    NOTE_FAREWELL
};

struct outboxes {
    struct parcel **open; /* by receiver */
    uint32_t *receivers;  /* those with an open parcel */
    uint32_t receiver_count;
    uint32_t parcel_capacity;
    struct parcel *spare;
    uint32_t spare_count;
    struct parcel *arrived; /* taken from the inbox, and not yet read */
};

void channel_open(struct worker *worker);
void channel_close(struct worker *worker);
/* Gives the copy in the outbox, which channel_retract can take back until more is sent. */
weft_event *channel_event(struct worker *worker, const weft_event *event);
void channel_retract(struct worker *worker, const weft_event *event);
/* `key` may be NULL. Of the frame, `target` and the key are the note's own. */
void channel_note(struct worker *worker, uint32_t to, enum note type, const weft_event *key,
                  const void *data, size_t size);
void channel_flush(struct worker *worker);
/* Moves the inbox to `arrived`, and says whether there was anything. */
bool channel_collect(struct worker *worker);
/* Drops the first parcel of `arrived`. */
void channel_done(struct worker *worker);

#endif
