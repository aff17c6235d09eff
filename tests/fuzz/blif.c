/* Fuzzes the fpga model's whole set-up: the BLIF reader, expansion, clocks, timing, placement.
 *
 * Links: plugins/models/fpga/[a-z]*.c toolkit/text.c
 * Links: tests/fuzz/mock_setup.c host/config/text.c base/error.c
 * Seeds: tests/fuzz/seed.blif
 */
#include "plugins/models/fpga/fpga.h"
#include "tests/fuzz/mock_setup.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
extern const weft_plugin weft_descriptor;

static const struct mock_option options[] = {
    {"netlist", {.text = "netlist"}},  {"cycles", {.integer = 10}},
    {"clock_period", {.word = 0}},     {"lut_delay", {.integer = 2}},
    {"routing_delay", {.integer = 8}}, {"clock_to_output", {.integer = 2}},
    {"setup_time", {.integer = 1}},    {0},
};

static const void *set_up_and_check(weft_setup *setup)
{
    enum { WORKERS = 3 };
    const weft_model *model = weft_descriptor.table;
    const struct fpga *fpga = model->setup(setup);
    for (weft_id lp = 0; fpga && lp < fpga->circuit.cell_count; lp++)
        if (model->place(fpga, lp, WORKERS) >= WORKERS ||
            model->state_size_of(fpga, lp) > WEFT_MAX_STATE ||
            fpga->step < fpga->timing.critical_path)
            abort();
    return fpga;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct mock_setup mock = {.files = {{"netlist", data, size}}, .options = options};
    mock_run(&mock, set_up_and_check);
    if (mock.refused && !strstr(mock.message, "netlist") && !strstr(mock.message, "memory"))
        abort();
    return 0;
}
