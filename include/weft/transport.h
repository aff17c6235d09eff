/* The transport plugin API: how the processes of one run reach each other. Workers in the same
 * process talk through memory, and never use the transport.
 *
 * Every call comes from the thread that called weft_run. With one process, only `open` and
 * `close` are called, and the others may be NULL. A transport that loses a peer must end the
 * job, that is, all of the run's processes. */
#ifndef WEFT_TRANSPORT_H
#define WEFT_TRANSPORT_H

#include <weft/plugin.h>

/* Takes a message from the process of rank `from`. `data` is valid only during the call. The
 * callback does not call the transport. */
typedef void weft_deliver(void *context, uint32_t from, const void *data, size_t size);

typedef struct weft_transport {
    /* Joins the job, sets this process's rank and the number of processes, and returns the
     * `self` of the other calls; or calls weft_refuse. This call is the plugin's set-up (see
     * plugin.h), and comes before that of any other plugin. */
    void *(*open)(weft_setup *setup, uint32_t *rank, uint32_t *processes);

    /* Copies a message of at most 1 MiB to another process, and never blocks.
     * Messages from one process to another arrive in order, empty ones too. */
    void (*send)(void *self, uint32_t to, const void *data, size_t size);

    /* Makes progress on sends, and delivers a bounded number of the messages that have
     * arrived. It never blocks. Returns true if too much is queued for a slow receiver: the
     * kernel then executes no events in this process until that is no longer so. */
    bool (*poll)(void *self, weft_deliver *deliver, void *context);

    /* An all-gather: every process calls this together, with at most 1 GiB in total. It blocks,
     * and delivers every process's bytes, its own too, in the order of ranks. While it waits,
     * earlier sends must keep moving, because a peer may need them to reach its own `gather`. */
    void (*gather)(void *self, const void *data, size_t size, weft_deliver *deliver, void *context);

    /* Optional. Every process calls it, once all messages are delivered. */
    void (*close)(void *self);
} weft_transport;

#define WEFT_TRANSPORT(table) WEFT_TABLE(WEFT_KIND_TRANSPORT, table)

#endif
