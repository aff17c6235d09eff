/* A netlist in the Berkeley Logic Interchange Format, parsed but not yet flattened. */
#ifndef FPGA_BLIF_H
#define FPGA_BLIF_H

#include "cover.h"
#include "names.h"

/* A net within one model. */
struct symbol {
    const char *name;
    uint32_t line;        /* where it first appears */
    uint32_t driver_line; /* 0 if nothing in the model drives it */
    uint32_t bound_line;  /* of the latest .subckt that connected this port */
    bool input, output, clock;
};

/* A statement's use of a symbol. A latch with no control has NONE there. */
struct operand {
    const char *formal; /* in a .subckt: the name of the port */
    uint32_t port;      /* that port's symbol, once models are linked */
    uint32_t symbol;
};

enum statement_type { PAD_STATEMENT, OUTPUT_STATEMENT, CELL_STATEMENT, SUBCKT_STATEMENT };

struct statement {
    enum statement_type type;
    uint32_t first_operand;
    uint32_t operands; /* of a cell: its pins, then its output */
    uint32_t callee;   /* of a .subckt, once models are linked */
    const char *callee_name;
    struct cell cell; /* `line` is set for every type */
};

struct model {
    const char *name;
    uint32_t line;
    uint32_t first_symbol, symbols;
    uint32_t first_statement, statements;
    bool black_box;
};

struct blif {
    weft_text text;
    struct names names; /* symbols by their model, and models under the owner NONE */
    struct cover_reader covers;
    struct model *models; /* the first is the top */
    struct symbol *symbols;
    struct statement *statements;
    struct operand *operands;
    uint32_t model_count, symbol_count, statement_count, operand_count;
};

/* Each is false after a refusal. */
bool blif_parse(weft_setup *setup, const char *path, struct blif *blif);
bool blif_drive(struct blif *blif, uint32_t symbol, uint32_t line);

#endif
