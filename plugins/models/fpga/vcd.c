#include "vcd.h"

#include <inttypes.h>

enum { CODE_BYTES = 6 };

/* A cell's identifier. It has no "$" or "#", so it cannot pass for a keyword or a time. */
static size_t write_code(char *code, uint32_t cell)
{
    enum { FIRST = '%', BASE = '~' - FIRST + 1 };
    size_t length = 0;
    do
        code[length++] = (char)(FIRST + cell % BASE);
    while (cell /= BASE);
    code[length] = '\0';
    return length;
}

static void write_value(weft_lp *lp, uint32_t cell, bool value)
{
    char line[1 + CODE_BYTES] = {"01"[value]};
    size_t length = 1 + write_code(line + 1, cell);
    line[length] = '\n';
    weft_write(lp, ((const struct fpga *)lp->shared)->vcd, line, length + 1);
}

/* What must come before a name: a backslash, unless it is a Verilog identifier or a bit of one. */
static const char *escape_for(const char *name)
{
    static const char digits[] = "0123456789";
    const char *end =
        name + strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
    bool plain = end > name && !strspn(name, digits);
    size_t index = *end == '[' ? strspn(end + 1, digits) : 0;
    return plain && (!*end || (index && !strcmp(end + 1 + index, "]"))) ? "" : "\\";
}

static void declare_nets(weft_lp *lp, const struct circuit *circuit, weft_stream vcd)
{
    const struct net *net = circuit->nets;
    for (uint32_t i = 0; i < circuit->scope_count; i++) {
        const struct scope *scope = &circuit->scopes[i];
        weft_print(lp, vcd, "$scope module %s%s", escape_for(scope->name), scope->name);
        if (i) /* BLIF gives instances no names */
            weft_print(lp, vcd, "_%" PRIu32, i);
        weft_print(lp, vcd, " $end\n");
        for (; net < circuit->nets + circuit->net_count && net->scope == i; net++) {
            if (net->driver == NONE)
                continue;
            char code[CODE_BYTES];
            write_code(code, net->driver);
            weft_print(lp, vcd, "$var wire 1 %s %s%s $end\n", code, escape_for(net->name),
                       net->name);
        }
        uint32_t next_depth = i + 1 < circuit->scope_count ? scope[1].depth : 0;
        for (uint32_t depth = next_depth; depth <= scope->depth; depth++)
            weft_print(lp, vcd, "$upscope $end\n");
    }
}

void vcd_begin(weft_lp *lp)
{
    const struct fpga *fpga = lp->shared;
    const struct circuit *circuit = &fpga->circuit;
    weft_print(lp, fpga->vcd, "$version Weft fpga $end\n$timescale 1ps $end\n");
    declare_nets(lp, circuit, fpga->vcd);
    weft_print(lp, fpga->vcd, "$enddefinitions $end\n#0\n$dumpvars\n");
    for (const struct net *net = circuit->nets; net < circuit->nets + circuit->net_count; net++)
        if (net->driver != NONE)
            write_value(lp, net->driver, circuit->cells[net->driver].initial);
    weft_print(lp, fpga->vcd, "$end\n");
}

void vcd_record(weft_lp *lp, struct recorder *recorder, uint32_t cell, bool value)
{
    const struct fpga *fpga = lp->shared;
    weft_time time = lp->now - fpga->circuit.delays.routing;
    if (time != recorder->time)
        weft_print(lp, fpga->vcd, "#%" PRId64 "\n", time);
    recorder->time = time;
    write_value(lp, cell, value);
}
