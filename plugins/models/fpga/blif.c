#include "blif.h"

/* What the next line may be. */
enum section { BETWEEN_MODELS, IN_MODEL, IN_COVER, IN_DONT_CARES };

static struct model *current_model(const struct blif *blif)
{
    return &blif->models[blif->model_count - 1];
}

static struct statement *current_statement(const struct blif *blif)
{
    return &blif->statements[blif->statement_count - 1];
}

static uint32_t symbol_for(struct blif *blif, const char *name)
{
    uint32_t symbol = names_find(&blif->names, blif->model_count - 1, name);
    if (symbol != NONE)
        return symbol;
    weft_setup *setup = blif->text.setup;
    blif->symbols =
        weft_setup_resize(setup, blif->symbols, blif->symbol_count + 1, sizeof *blif->symbols);
    blif->symbols[blif->symbol_count] = (struct symbol){.name = name, .line = blif->text.line};
    names_add(setup, &blif->names, blif->model_count - 1, name, blif->symbol_count);
    current_model(blif)->symbols++;
    return blif->symbol_count++;
}

bool blif_drive(struct blif *blif, uint32_t symbol, uint32_t line)
{
    struct symbol *net = &blif->symbols[symbol];
    uint32_t other = net->driver_line;
    net->driver_line = line;
    return !other ||
           weft_text_refuse_at(&blif->text, other > line ? other : line,
                               "the net \"%.80s\" has two drivers; the other is on line %u",
                               net->name, other > line ? line : other);
}

static void add_statement(struct blif *blif, enum statement_type type, struct cell cell)
{
    blif->statements = weft_setup_resize(blif->text.setup, blif->statements,
                                         blif->statement_count + 1, sizeof *blif->statements);
    cell.line = blif->text.line;
    blif->statements[blif->statement_count++] =
        (struct statement){.type = type, .first_operand = blif->operand_count, .cell = cell};
    current_model(blif)->statements++;
}

/* Gives the symbol, which is NONE for no name. */
static uint32_t add_operand(struct blif *blif, const char *formal, const char *name)
{
    uint32_t symbol = name ? symbol_for(blif, name) : NONE;
    blif->operands = weft_setup_resize(blif->text.setup, blif->operands, blif->operand_count + 1,
                                       sizeof *blif->operands);
    blif->operands[blif->operand_count++] = (struct operand){.formal = formal, .symbol = symbol};
    current_statement(blif)->operands++;
    return symbol;
}

static void begin_model(struct blif *blif, const char *name)
{
    weft_setup *setup = blif->text.setup;
    name = name ? name : "top";
    uint32_t twin = names_find(&blif->names, NONE, name);
    if (twin == NONE)
        names_add(setup, &blif->names, NONE, name, blif->model_count);
    else
        weft_text_refuse(&blif->text, "the model \"%.80s\" is defined on line %u too", name,
                         blif->models[twin].line);
    blif->models =
        weft_setup_resize(setup, blif->models, blif->model_count + 1, sizeof *blif->models);
    blif->models[blif->model_count++] = (struct model){.name = name,
                                                       .line = blif->text.line,
                                                       .first_symbol = blif->symbol_count,
                                                       .first_statement = blif->statement_count};
}

/* A net may be declared both as an input and as a clock, and then has one pad. */
static void read_pads(struct blif *blif, bool clocks)
{
    for (const char *name; (name = weft_text_word(&blif->text));) {
        uint32_t symbol = symbol_for(blif, name);
        struct symbol *net = &blif->symbols[symbol];
        if (clocks ? !net->input && !net->clock : net->input || !net->clock) {
            add_statement(blif, PAD_STATEMENT, (struct cell){0});
            blif_drive(blif, add_operand(blif, NULL, name), blif->text.line);
        }
        *(clocks ? &net->clock : &net->input) = true;
    }
}

static void read_inputs(struct blif *blif)
{
    read_pads(blif, false);
}

static void read_clocks(struct blif *blif)
{
    read_pads(blif, true);
}

static void read_outputs(struct blif *blif)
{
    add_statement(blif, OUTPUT_STATEMENT, (struct cell){0});
    for (const char *name; (name = weft_text_word(&blif->text));) {
        uint32_t symbol = add_operand(blif, NULL, name);
        blif->symbols[symbol].output = true;
    }
}

/* Gives how many pins it has. */
static uint32_t read_lut(struct blif *blif, uint64_t function)
{
    add_statement(blif, CELL_STATEMENT, (struct cell){.type = LUT, .function = function});
    uint32_t output = NONE;
    for (const char *name; (name = weft_text_word(&blif->text));) {
        if (current_statement(blif)->operands > MAX_COVER_PINS)
            weft_text_refuse(&blif->text, "a cover has at most %d inputs", MAX_COVER_PINS);
        output = add_operand(blif, NULL, name);
    }
    if (output == NONE)
        return weft_text_refuse(&blif->text, "this line names no net");
    blif_drive(blif, output, blif->text.line);
    return current_statement(blif)->operands - 1;
}

static void read_names(struct blif *blif)
{
    cover_begin(blif->text.setup, &blif->covers, read_lut(blif, 0));
    current_statement(blif)->cell.function = blif->covers.function;
}

static void read_connection(struct blif *blif)
{
    enum { BUFFER = 2 };
    if (read_lut(blif, BUFFER) != 1)
        weft_text_refuse(&blif->text, "a connection names two nets: from and to");
}

static bool is_one_of(const char *word, const char *const *words)
{
    while (*words && strcmp(*words, word) != 0)
        words++;
    return *words;
}

/* .latch INPUT OUTPUT [TYPE CONTROL] [INITIAL] */
static void read_latch(struct blif *blif)
{
    static const char *const types[] = {"re", "fe", "ah", "al", "as", NULL};
    static const char *const initials[] = {"0", "1", "2", "3", NULL};
    const char *words[6];
    size_t count = 0;
    while (count < 6 && (words[count] = weft_text_word(&blif->text)))
        count++;
    if (count < 2 || count > 5) {
        weft_text_refuse(&blif->text, "expected .latch INPUT OUTPUT [TYPE CONTROL] [INITIAL]");
        return;
    }
    const char *type = count >= 4 ? words[2] : "re";
    const char *initial = count % 2 ? words[count - 1] : "3";
    if (!is_one_of(type, types))
        weft_text_refuse(&blif->text, "a latch's type is re, fe, ah, al or as, not \"%.80s\"",
                         type);
    if (!is_one_of(initial, initials))
        weft_text_refuse(&blif->text, "a latch's initial value is 0, 1, 2 or 3, not \"%.80s\"%s",
                         initial, is_one_of(initial, types) ? "; a type needs a control too" : "");
    /* The format gives "as" no meaning. Like yosys, take it for a flip-flop on the global clock. */
    bool global = count < 4 || !strcmp(type, "as") || !strcmp(words[3], "NIL");
    bool level = !strcmp(type, "ah") || !strcmp(type, "al");
    add_statement(blif, CELL_STATEMENT,
                  (struct cell){.type = level ? LATCH : GATED_FLOP,
                                .initial = *initial == '1',
                                .inverted = !strcmp(type, "fe") || !strcmp(type, "al")});
    add_operand(blif, NULL, words[0]);
    add_operand(blif, NULL, global ? NULL : words[3]);
    blif_drive(blif, add_operand(blif, NULL, words[1]), blif->text.line);
}

static void read_subckt(struct blif *blif)
{
    add_statement(blif, SUBCKT_STATEMENT, (struct cell){0});
    current_statement(blif)->callee_name = weft_text_word(&blif->text);
    if (!current_statement(blif)->callee_name)
        weft_text_refuse(&blif->text, "this .subckt names no model");
    for (char *formal; (formal = weft_text_word(&blif->text));) {
        char *equals = strchr(formal + 1, '=');
        if (!equals) {
            weft_text_refuse(&blif->text, "expected PORT=NET, not \"%.80s\"", formal);
            return;
        }
        *equals = '\0';
        if (equals[1])
            add_operand(blif, formal, equals + 1);
    }
}

static void read_black_box(struct blif *blif)
{
    current_model(blif)->black_box = true;
}

static void refuse_directive(struct blif *blif, const char *word)
{
    static const struct {
        const char *name;
        const char *advice;
    } known[] = {
        {".gate", "it needs a cell library; map the circuit to LUTs"},
        {".mlatch", "it needs a cell library; map the circuit to LUTs and .latch"},
        {".start_kiss", "synthesize the state table into logic"},
        {".search", "append that file to this one"},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (!strcmp(word, known[i].name))
            weft_text_refuse(&blif->text, "%s is not supported: %s", word, known[i].advice);
    weft_text_refuse(&blif->text, "unknown directive \"%.80s\"%s", word,
                     strpbrk(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") ? "; directives are in lower case"
                                                                 : "");
}

static enum section read_directive(struct blif *blif, const char *word)
{
    static const struct {
        const char *name;
        void (*read)(struct blif *blif);
        enum section next;
    } directives[] = {
        {".names", read_names, IN_COVER},        {".latch", read_latch, IN_MODEL},
        {".subckt", read_subckt, IN_MODEL},      {".inputs", read_inputs, IN_MODEL},
        {".outputs", read_outputs, IN_MODEL},    {".clock", read_clocks, IN_MODEL},
        {".conn", read_connection, IN_MODEL},    {".barbuf", read_connection, IN_MODEL},
        {".blackbox", read_black_box, IN_MODEL}, {".exdc", NULL, IN_DONT_CARES},
        {".end", NULL, BETWEEN_MODELS},
    };
    /* Timing constraints and annotations, which do not change the logic. */
    static const char *const skipped[] = {".area",
                                          ".delay",
                                          ".wire",
                                          ".wire_load_slope",
                                          ".cycle",
                                          ".clock_event",
                                          ".and_gate_delay",
                                          ".input_arrival",
                                          ".default_input_arrival",
                                          ".output_required",
                                          ".default_output_required",
                                          ".input_required",
                                          ".output_arrival",
                                          ".input_drive",
                                          ".default_input_drive",
                                          ".output_load",
                                          ".default_output_load",
                                          ".max_input_load",
                                          ".default_max_input_load",
                                          ".attr",
                                          ".attrib",
                                          ".param",
                                          ".cname",
                                          NULL};
    for (size_t i = 0; i < sizeof directives / sizeof *directives; i++)
        if (!strcmp(word, directives[i].name)) {
            if (directives[i].read)
                directives[i].read(blif);
            return directives[i].next;
        }
    if (!is_one_of(word, skipped))
        refuse_directive(blif, word);
    return IN_MODEL;
}

static enum section read_line(struct blif *blif, enum section section)
{
    const char *word = weft_text_word(&blif->text);
    if (!strcmp(word, ".model")) {
        begin_model(blif, weft_text_word(&blif->text));
        return IN_MODEL;
    }
    if (section == IN_DONT_CARES)
        return strcmp(word, ".end") != 0 ? IN_DONT_CARES : BETWEEN_MODELS;
    if (*word != '.' && section == IN_COVER) {
        cover_read_row(&blif->text, &blif->covers, word);
        current_statement(blif)->cell.function = blif->covers.function;
        return IN_COVER;
    }
    if (*word != '.')
        weft_text_refuse(&blif->text, "expected a BLIF directive such as %s, not \"%.80s\"",
                         section == IN_MODEL ? ".names" : ".model", word);
    else if (!blif->model_count) /* the first model need not be announced */
        begin_model(blif, NULL);
    else if (section == BETWEEN_MODELS && strcmp(word, ".end") != 0)
        weft_text_refuse(&blif->text, "%.80s comes after .end, outside any model", word);
    return blif->text.failed ? section : read_directive(blif, word);
}

bool blif_parse(weft_setup *setup, const char *path, struct blif *blif)
{
    *blif = (struct blif){.text = {.comment = '#', .continuation = '\\'}};
    if (!weft_text_open(&blif->text, setup, path))
        return false;
    enum section section = BETWEEN_MODELS;
    while (weft_text_line(&blif->text))
        section = read_line(blif, section);
    if (!blif->model_count)
        return weft_text_refuse(&blif->text, "the file holds no model");
    if (section != BETWEEN_MODELS)
        return weft_text_refuse(&blif->text, "the file is cut off: the model \"%.80s\" has no .end",
                                current_model(blif)->name);
    return !blif->text.failed;
}
