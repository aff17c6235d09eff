/* A flat circuit. Each cell is an LP and drives one net; it reads others through its pins. */
#ifndef FPGA_CIRCUIT_H
#define FPGA_CIRCUIT_H

#include <weft/model.h>

#define NONE UINT32_MAX

enum cell_type {
    LUT,        /* a constant too, with no pins */
    INPUT,      /* a pad that carries stimulus */
    CLOCK,      /* a pad that carries a clock */
    FLOP,       /* on a clock pad, whose edges it knows without being told; a data pin */
    GATED_FLOP, /* on any other net; data and control pins */
    LATCH,      /* level-sensitive; data and control pins */
    MONITOR,    /* samples the primary outputs, which are its pins */
    RECORDER    /* writes the waveform */
};

enum { DATA_PIN, CONTROL_PIN };
enum { POSITIONS = 65536 };
enum { FEW_WIRES = 3 }; /* so many are prefetched from any cell's first, the last cell's too */

struct cell {
    union {
        uint64_t function; /* LUT: see cover.h */
        uint64_t column;   /* INPUT: its place in a vector */
        uint64_t divider;  /* CLOCK, FLOP: cycles to a period of the clock */
    };
    uint32_t first_wire; /* its wires end where the next cell's begin */
    uint32_t first_pin;
    uint32_t pins;
    uint32_t line; /* in the netlist */
    uint16_t x, y; /* on the chip, out of POSITIONS */
    uint8_t type;
    bool initial;
    bool inverted;    /* it acts on a falling edge, or is open at a low level */
    bool clocked : 1; /* a clock pad, or logic that one reaches */
    bool gate : 1;    /* such logic on the way to a control pin */
};

struct pin {
    uint32_t source;
    uint32_t delay;
};

/* A pin as its source sees it. */
struct wire {
    uint32_t target;
    uint32_t pin;
    uint32_t delay;
};

/* Scopes are in preorder, and nets in the order of their scopes. */
struct scope {
    const char *name;
    uint32_t depth;
};

struct net {
    const char *name;
    uint32_t scope;
    uint32_t driver; /* NONE if nothing drives or reads it */
};

struct delays {
    weft_time lut;
    weft_time routing;
    weft_time tile;
    weft_time clock_to_output;
    weft_time setup;
};

struct circuit {
    const char *path; /* of the netlist; NULL for the fabric */
    struct delays delays;
    struct cell *cells; /* pads come first, in declared order */
    struct pin *pins;
    struct wire *wires;
    struct net *nets;
    struct scope *scopes;
    uint64_t *covers;
    uint32_t cell_count, pin_count, net_count, scope_count;
    uint32_t inputs; /* cells of type INPUT */
    uint32_t monitor;
    bool two_phase; /* something depends on a clock's level or its falling edge */
};

/* Each gives the new item's index. A pin belongs to the newest cell. */
uint32_t circuit_add_cell(weft_setup *setup, struct circuit *circuit, struct cell cell);
uint32_t circuit_add_net(weft_setup *setup, struct circuit *circuit, struct net net);
uint32_t circuit_add_scope(weft_setup *setup, struct circuit *circuit, struct scope scope);
void circuit_add_pin(weft_setup *setup, struct circuit *circuit, struct pin pin);

/* Derives the wires from the pins, anew on each call. */
void circuit_wire(weft_setup *setup, struct circuit *circuit);

static inline struct pin *pins_of(const struct circuit *circuit, const struct cell *cell)
{
    return circuit->pins + cell->first_pin;
}

static inline struct cell *source_of(const struct circuit *circuit, const struct cell *cell,
                                     uint32_t pin)
{
    return &circuit->cells[pins_of(circuit, cell)[pin].source];
}

static inline bool has_control(const struct cell *cell)
{
    return cell->type == GATED_FLOP || cell->type == LATCH;
}

/* From the cause of a change to the change of the cell's net. */
static inline weft_time delay_of(const struct circuit *circuit, const struct cell *cell)
{
    if (cell->type != LUT)
        return circuit->delays.clock_to_output;
    return cell->gate ? 1 : circuit->delays.lut;
}

#endif
