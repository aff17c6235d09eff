#include "driver.h"

void announce(weft_lp *lp, bool value, uint32_t age, weft_time step)
{
    const struct fpga *fpga = lp->shared;
    const struct cell *cell = &fpga->circuit.cells[lp->id];
    weft_time into_step = lp->now - step * fpga->step;
    const struct wire *end = fpga->circuit.wires + cell[1].first_wire;
    for (const struct wire *wire = fpga->circuit.wires + cell->first_wire; wire < end; wire++) {
        weft_time arrival = into_step + wire->delay;
        if (!age && arrival < fpga->step && wire->pin < CHANGE_IN_PAYLOAD / 2) {
            weft_send(lp, wire->target, wire->delay, 2 * wire->pin + value, NULL, 0);
        } else {
            struct change change = {wire->pin, age + (uint32_t)(arrival / fpga->step)};
            weft_send(lp, wire->target, wire->delay, CHANGE_IN_PAYLOAD + (uint32_t)value, &change,
                      sizeof change);
        }
    }
    if (fpga->recorder != NONE)
        weft_send(lp, fpga->recorder, fpga->circuit.delays.routing,
                  CHANGE_IN_PAYLOAD + (uint32_t)value, &(struct change){.pin = lp->id},
                  sizeof(struct change));
}

void driver_count(weft_lp *lp, struct driver *driver)
{
    const struct fpga *fpga = lp->shared;
    weft_count(lp, fpga->toggles, driver->toggles);
    weft_count(lp, fpga->glitches, driver->glitches);
    driver->toggles = driver->glitches = 0;
}

void driver_switch(weft_lp *lp, struct driver *driver)
{
    const struct fpga *fpga = lp->shared;
    const struct cell *cell = &fpga->circuit.cells[lp->id];
    driver->pending = false;
    driver->value = !driver->value;

    weft_time step = lp->now / fpga->step;
    bool returns = driver->odd_step == (uint32_t)step + 1;
    driver->odd_step = returns ? 0 : (uint32_t)step + 1;
    /* With one phase, a clock's two edges fall in one step, and are no glitch. */
    if (returns && (!cell->clocked || fpga->circuit.two_phase))
        driver->glitches++;
    weft_change(lp, fpga->changes, 1);
    if (++driver->toggles == UINT16_MAX)
        driver_count(lp, driver);

    weft_time caused = lp->now - delay_of(&fpga->circuit, cell);
    weft_time crossed = caused < step * fpga->step ? step - caused / fpga->step : 0;
    announce(lp, driver->value, driver->age + (uint32_t)crossed, step);
}
