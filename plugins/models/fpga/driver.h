/* The output stage of a cell. Its delay is inertial, as a Verilog gate's is: a change that is
 * taken back before the delay has passed never shows. Wires pass every pulse. The outcome does
 * not depend on the order of the events within a tick. */
#ifndef FPGA_DRIVER_H
#define FPGA_DRIVER_H

#include "fpga.h"

struct driver {
    weft_time due;     /* of the latest SWITCH event */
    uint32_t dropped;  /* how long before `due` its change was taken back */
    uint32_t odd_step; /* 1 + a step in which the net has toggled an odd number of times */
    /* Not yet in the totals. Counting here is cheaper than a call for each. */
    uint16_t toggles, glitches;
    uint16_t age; /* of the pending change, when it was caused */
    bool value;
    bool pending;
};

/* Makes the pending change, and sends it along the cell's wires. */
void driver_switch(weft_lp *lp, struct driver *driver);

/* Sends the net's new value along the cell's wires, and to the recorder. */
void announce(weft_lp *lp, bool value, uint32_t age, weft_time step);

void driver_count(weft_lp *lp, struct driver *driver);

/* Comes first in every event, so that a change that is due is made before inputs can drop it. */
static inline void driver_catch_up(weft_lp *lp, struct driver *driver)
{
    if (driver->pending && driver->due == lp->now)
        driver_switch(lp, driver);
}

static inline void drive(weft_lp *lp, struct driver *driver, bool value, weft_time delay,
                         uint32_t age)
{
    if ((value != driver->value) == driver->pending)
        return;
    driver->pending = !driver->pending;
    if (!driver->pending) {
        driver->dropped = (uint32_t)(driver->due - lp->now);
        return;
    }
    /* A change that is dropped and wanted again in one tick keeps its time. */
    if (driver->dropped && driver->due - driver->dropped == lp->now)
        return;
    driver->due = lp->now + delay;
    driver->dropped = 0;
    driver->age = age < UINT16_MAX ? (uint16_t)age : UINT16_MAX;
    weft_send(lp, lp->id, delay, SWITCH, NULL, 0);
}

#endif
