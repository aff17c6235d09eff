/* Links the models, measures what they expand to, and only then expands them, so that a
 * small file that describes a vast circuit is refused at once. Both steps recurse, but
 * never deeper than MAX_DEPTH. */
#include "netlist.h"

#include "blif.h"

enum { MAX_DEPTH = 1000, MAX_PARTS = 200000000 };

/* A model with all that it instantiates. */
struct extent {
    uint64_t parts; /* nets, pins, cells and instances */
    uint32_t height;
    bool open, known;
};

struct expansion {
    weft_setup *setup;
    const struct blif *blif;
    struct circuit *circuit;
    /* By symbol: its net in the instance being expanded. A model is never inside itself, so
     * one table serves the whole stack of instances. */
    uint32_t *net_of;
    uint32_t global_clock; /* a net */
    uint32_t *net_line;
};

static bool bind_ports(struct blif *blif, const struct statement *subckt)
{
    uint32_t line = subckt->cell.line;
    for (uint32_t i = 0; i < subckt->operands; i++) {
        struct operand *operand = &blif->operands[subckt->first_operand + i];
        operand->port = names_find(&blif->names, subckt->callee, operand->formal);
        struct symbol *port = operand->port == NONE ? NULL : &blif->symbols[operand->port];
        if (!port || !(port->input || port->output || port->clock))
            return weft_text_refuse_at(&blif->text, line,
                                       "the model \"%.80s\" has no port \"%.80s\"",
                                       subckt->callee_name, operand->formal);
        if (port->bound_line == line)
            return weft_text_refuse_at(&blif->text, line, "the port \"%.80s\" is connected twice",
                                       operand->formal);
        port->bound_line = line;
        if (!port->input && !port->clock && !blif_drive(blif, operand->symbol, line))
            return false;
    }
    return true;
}

static bool link_subckt(struct blif *blif, struct statement *subckt)
{
    subckt->callee = names_find(&blif->names, NONE, subckt->callee_name);
    if (subckt->callee == NONE)
        return weft_text_refuse_at(&blif->text, subckt->cell.line,
                                   "\"%.80s\" is a black box: the file has no such .model; map it "
                                   "to .names and .latch, or append its model",
                                   subckt->callee_name);
    if (blif->models[subckt->callee].black_box)
        return weft_text_refuse_at(&blif->text, subckt->cell.line,
                                   "\"%.80s\" is a black box (line %u), with no logic to simulate; "
                                   "give its model a body",
                                   subckt->callee_name, blif->models[subckt->callee].line);
    return bind_ports(blif, subckt);
}

static bool measure(struct blif *blif, struct extent *extents, uint32_t index, uint32_t depth);

/* Adds a .subckt at this depth to the extent of the model that holds it. */
static bool measure_subckt(struct blif *blif, struct extent *extents, struct statement *subckt,
                           uint32_t depth, struct extent *holder)
{
    if (!link_subckt(blif, subckt))
        return false;
    const struct extent *callee = &extents[subckt->callee];
    if (callee->open)
        return weft_text_refuse_at(&blif->text, subckt->cell.line,
                                   "the model \"%.80s\" contains itself", subckt->callee_name);
    if (depth + callee->height > MAX_DEPTH)
        return weft_text_refuse_at(&blif->text, subckt->cell.line,
                                   "subcircuits nest more than %d deep", MAX_DEPTH);
    if (!callee->known && !measure(blif, extents, subckt->callee, depth))
        return false;
    holder->parts += callee->parts;
    if (holder->height <= callee->height)
        holder->height = callee->height + 1;
    return true;
}

static bool measure(struct blif *blif, struct extent *extents, uint32_t index, uint32_t depth)
{
    const struct model *model = &blif->models[index];
    struct extent *extent = &extents[index];
    *extent = (struct extent){.parts = model->symbols, .open = true};
    for (uint32_t i = 0; i < model->statements; i++) {
        struct statement *statement = &blif->statements[model->first_statement + i];
        if (statement->type == SUBCKT_STATEMENT &&
            !measure_subckt(blif, extents, statement, depth + 1, extent))
            return false;
        extent->parts += 1 + statement->operands;
        if (extent->parts > MAX_PARTS)
            return weft_text_refuse_at(&blif->text, statement->cell.line,
                                       "the model \"%.80s\" expands to more than %d nets, pins, "
                                       "cells and instances",
                                       model->name, MAX_PARTS);
    }
    extent->open = false;
    extent->known = true;
    return true;
}

static uint32_t add_net(struct expansion *job, const char *name, uint32_t scope, uint32_t line)
{
    uint32_t net = circuit_add_net(job->setup, job->circuit, (struct net){name, scope, NONE});
    job->net_line = weft_setup_resize(job->setup, job->net_line, net + 1, sizeof *job->net_line);
    job->net_line[net] = line;
    return net;
}

static uint32_t net_of(const struct expansion *job, const struct statement *statement, uint32_t i)
{
    uint32_t symbol = job->blif->operands[statement->first_operand + i].symbol;
    return symbol == NONE ? job->global_clock : job->net_of[symbol];
}

static void add_driver(struct expansion *job, uint32_t net, struct cell cell)
{
    job->circuit->nets[net].driver = circuit_add_cell(job->setup, job->circuit, cell);
}

/* Until resolve_pins, a pin's source is a net. */
static void add_pins(struct expansion *job, const struct statement *statement, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        circuit_add_pin(
            job->setup, job->circuit,
            (struct pin){net_of(job, statement, i), (uint32_t)job->circuit->delays.routing});
}

/* `subckt` is NULL for the top model. */
static void add_instance_nets(struct expansion *job, const struct model *model,
                              const struct statement *subckt, uint32_t scope)
{
    const struct blif *blif = job->blif;
    uint32_t end = model->first_symbol + model->symbols;
    for (uint32_t i = model->first_symbol; i < end; i++)
        job->net_of[i] = subckt && blif->symbols[i].clock ? job->global_clock : NONE;
    for (uint32_t i = 0; subckt && i < subckt->operands; i++)
        job->net_of[blif->operands[subckt->first_operand + i].port] = net_of(job, subckt, i);
    for (uint32_t i = model->first_symbol; i < end; i++)
        if (job->net_of[i] == NONE)
            job->net_of[i] = add_net(job, blif->symbols[i].name, scope, blif->symbols[i].line);
}

static void expand_body(struct expansion *job, const struct model *model, uint32_t depth)
{
    for (uint32_t i = 0; i < model->statements; i++) {
        const struct statement *statement = &job->blif->statements[model->first_statement + i];
        if (statement->type == CELL_STATEMENT) {
            add_driver(job, net_of(job, statement, statement->operands - 1), statement->cell);
            add_pins(job, statement, statement->operands - 1);
        } else if (statement->type == SUBCKT_STATEMENT) {
            const struct model *callee = &job->blif->models[statement->callee];
            struct scope scope = {callee->name, depth + 1};
            add_instance_nets(job, callee, statement,
                              circuit_add_scope(job->setup, job->circuit, scope));
            expand_body(job, callee, depth + 1);
        }
    }
}

static void expand_top(struct expansion *job)
{
    const struct blif *blif = job->blif;
    const struct model *top = blif->models;
    circuit_add_scope(job->setup, job->circuit, (struct scope){top->name, 0});
    add_instance_nets(job, top, NULL, 0);
    job->global_clock = add_net(job, "$global_clock", 0, 0);
    const struct statement *end = top->statements ? blif->statements + top->statements : NULL;
    const struct statement *first = end ? blif->statements : NULL;
    for (const struct statement *pad = first; pad != end; pad++)
        if (pad->type == PAD_STATEMENT) {
            bool clock = blif->symbols[blif->operands[pad->first_operand].symbol].clock;
            add_driver(job, net_of(job, pad, 0), (struct cell){.type = clock ? CLOCK : INPUT});
        }
    expand_body(job, top, 0);
    job->circuit->monitor =
        circuit_add_cell(job->setup, job->circuit, (struct cell){.type = MONITOR});
    for (const struct statement *outputs = first; outputs != end; outputs++)
        if (outputs->type == OUTPUT_STATEMENT)
            add_pins(job, outputs, outputs->operands);
}

static void warn_of_undriven(const struct expansion *job, uint32_t first, uint32_t count)
{
    const char *path = job->circuit->path;
    const char *name = job->circuit->nets[first].name;
    if (count == 1)
        weft_warn(job->setup, "%s:%u: the net \"%.80s\" is undriven, and reads as 0", path,
                  job->net_line[first], name);
    else
        weft_warn(job->setup, "%s:%u: the net \"%.80s\" and %u more are undriven, and read as 0",
                  path, job->net_line[first], name, count - 1);
}

static void resolve_pins(struct expansion *job)
{
    struct circuit *circuit = job->circuit;
    uint32_t undriven = 0;
    uint32_t first = NONE;
    for (uint32_t i = 0; i < circuit->pin_count; i++) {
        uint32_t net = circuit->pins[i].source;
        if (circuit->nets[net].driver == NONE) {
            add_driver(job, net, (struct cell){.type = net == job->global_clock ? CLOCK : LUT});
            if (net != job->global_clock && !undriven++)
                first = net;
        }
        circuit->pins[i].source = circuit->nets[net].driver;
    }
    if (undriven)
        warn_of_undriven(job, first, undriven);
}

bool netlist_read(weft_setup *setup, struct circuit *circuit)
{
    struct blif blif;
    if (!blif_parse(setup, circuit->path, &blif))
        return false;
    if (blif.models->black_box)
        return weft_text_refuse_at(&blif.text, blif.models->line,
                                   "the first model, \"%.80s\", is a black box; the circuit to "
                                   "simulate must come first",
                                   blif.models->name);
    struct extent *extents = weft_setup_alloc(setup, blif.model_count, sizeof *extents);
    if (!measure(&blif, extents, 0, 0))
        return false;

    struct expansion job = {.setup = setup, .blif = &blif, .circuit = circuit};
    job.net_of = weft_setup_alloc(setup, blif.symbol_count, sizeof *job.net_of);
    expand_top(&job);
    resolve_pins(&job);
    circuit->covers = blif.covers.words;

    void *const scratch[] = {extents,      job.net_of,      job.net_line,  blif.names.slots,
                             blif.symbols, blif.statements, blif.operands, blif.models};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++)
        weft_setup_free(setup, scratch[i]);
    return true;
}
