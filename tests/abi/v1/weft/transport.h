/* The transport plugin API: how the processes of one run reach each other. Workers
 * of one process use memory and never come here.
 *
 * Every call comes from the thread that called weft_run. With one process, only
 * `open` and `close` are called, and the rest may be NULL. A transport that loses
 * a peer ends the job. */
#ifndef WEFT_TRANSPORT_H
#define WEFT_TRANSPORT_H

#include <weft/plugin.h>

/* `data` lasts for the call. The callback does not call the transport. */
typedef void weft_deliver(void *context, uint32_t from, const void *data, size_t size);

typedef struct weft_transport {
    /* Joins the job, gives `self`, and sets this process's rank and their number;
     * or calls weft_refuse. It is this plugin's set-up (see plugin.h), and the first. */
    void *(*open)(weft_setup *setup, uint32_t *rank, uint32_t *processes);

    /* Copies a message of at most 1 MiB to another process, and never blocks.
     * Messages from one process to another arrive in order, empty ones too. */
    void (*send)(void *self, uint32_t to, const void *data, size_t size);

    /* Moves sends along, and delivers a bounded number of the messages that have
     * arrived. It never blocks. Says whether too much waits for a slow receiver:
     * the kernel then executes no events here until that has passed. */
    bool (*poll)(void *self, weft_deliver *deliver, void *context);

    /* Every process calls this together, with at most 1 GiB between them. It blocks, and delivers
     * every process's bytes, its own too, in the order of ranks. While it
     * waits, what was sent before keeps moving: a peer may need that to get here. */
    void (*gather)(void *self, const void *data, size_t size, weft_deliver *deliver, void *context);

    /* Optional. Every process calls it, once all messages are delivered. */
    void (*close)(void *self);
} weft_transport;

#define WEFT_TRANSPORT(table) WEFT_TABLE(WEFT_KIND_TRANSPORT, table)

#endif
