/* A driver decides when each worker takes a turn, how messages travel and what time it is.
 * The kernel has one, for real threads (run/thread_driver.h). A host may bring another, such
 * as a simulation of a parallel machine. A driver's own struct starts with this table. */
#ifndef KERNEL_DRIVER_H
#define KERNEL_DRIVER_H

#include <weft/event.h>

struct batch;
struct thread;
struct worker;

struct driver {
    /* On each thread: gives its workers turns until the segment is stopped. */
    void (*take_turns)(struct driver *driver, struct thread *thread);
    /* Nanoseconds, never falling. */
    int64_t (*clock)(struct driver *driver);
    /* Takes a batch, and sees that it reaches the inbox of worker batch->to. */
    void (*post)(struct driver *driver, struct batch *batch);
    /* Gives a worker of this process a turn soon. */
    void (*wake)(struct driver *driver, uint32_t worker);

    /* The rest is optional, for a driver that holds batches back or checks the plugins. */

    /* The most events in the next step, in place of a number that adapts to the clock. */
    uint32_t (*step_size)(struct driver *driver);
    /* Delivers now all that is on its way to this worker. */
    void (*hurry)(struct driver *driver, uint32_t worker);
    /* An event or anti-event at this time has left its sender, or has been received. */
    void (*transit)(struct driver *driver, weft_time time, bool leaves);
    /* This worker's GVT plugin has published a value. */
    void (*published)(struct driver *driver, struct worker *worker);
    /* Each GVT control message gets a batch of its own, marked `unordered`. */
    bool reorders_control;
};

#endif
