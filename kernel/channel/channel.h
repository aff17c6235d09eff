/* A worker's channels to all workers.
 *
 * It fills one batch for each worker that it has something for, and hands them to the driver
 * at the end of its turn. Each pair's order holds, and only pairs in use take a batch. */
#ifndef KERNEL_CHANNEL_CHANNEL_H
#define KERNEL_CHANNEL_CHANNEL_H

#include "kernel/channel/inbox.h"
#include "kernel/driver.h"

/* A batch holds events and messages. A message is framed like an event, with this flag, and
 * with its type as the tag. */
enum { FLAG_MESSAGE = 0x80 };

enum message_type {
    MESSAGE_MARKER,  /* for the sync plugin */
    MESSAGE_CONTROL, /* for the GVT plugin */
    MESSAGE_REPORT   /* this type and all after it are for the sink */
};

struct channels {
    struct pool *pool;
    struct driver *driver;
    const struct inboxes *inboxes;
    uint32_t worker;
    struct batch **open; /* by receiver */
    uint32_t *receivers; /* those with an open batch */
    uint32_t receiver_count;
    uint32_t batch_capacity;
    struct batch *spare;
    uint32_t spare_count;
    uint32_t spare_bytes;  /* the most to keep */
    struct batch *arrived; /* taken from the inbox, and not yet read */
};

void channels_open(struct channels *channels, struct pool *pool, struct driver *driver,
                   const struct inboxes *inboxes, uint32_t worker, uint32_t all_workers);
/* It accepts zeroed channels that were never opened. */
void channels_close(struct channels *channels);

/* Gives the copy in the batch, which channel_retract can take back until more is sent. */
weft_event *channel_event(struct channels *channels, uint32_t to, const weft_event *event);
void channel_retract(struct channels *channels, uint32_t to, const weft_event *event);
/* Sends at most WEFT_MAX_MESSAGE bytes. The frame keeps the key and target of `key`, which
 * may be NULL. */
void channel_message(struct channels *channels, uint32_t to, uint32_t type, const weft_event *key,
                     const void *data, size_t size);
void channels_flush(struct channels *channels);

/* Moves the inbox to `arrived`, and says whether there was anything. */
bool channels_collect(struct channels *channels);
/* Drops the first batch of `arrived`. */
void channels_advance(struct channels *channels);

#endif
