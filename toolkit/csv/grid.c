/* Finds the separator, and splits the text in one pass. Every line that weft_read_text gives ends
 * in "\n", so only a quoted field can run into the end of the text. */
#include "grid.h"

#include <inttypes.h>
#include <string.h>

struct parser {
    weft_text *file;
    char *at;
    uint32_t line;
    struct csv_record first_row; /* with its empty fields counted */
    struct csv_grid grid;
};

/* The bytes of the blank at `at`, or 0. Text pasted from the web brings no-break spaces. */
static size_t blank_size(const char *at)
{
    if (at[0] == '\xc2' && at[1] == '\xa0')
        return 2;
    return *at == ' ' || (*at >= '\t' && *at <= '\r');
}

static void skip_blanks(struct parser *parser)
{
    while (*parser->at != parser->grid.separator && *parser->at != '\n' && blank_size(parser->at))
        parser->at += blank_size(parser->at);
}

/* Ends the text at `end` at the latest. */
static char *trim(char *start, char *end)
{
    *end = '\0';
    while (blank_size(start))
        start += blank_size(start);
    char *kept = start;
    for (char *at = start; *at;) {
        size_t blank = blank_size(at);
        at += blank ? blank : 1;
        kept = blank ? kept : at;
    }
    *kept = '\0';
    return start;
}

/* ---- The separator ---- */

/* Takes Excel's line "sep=X", and gives X. Gives 0 if there is no such line. */
static char take_declared_separator(struct parser *parser)
{
    char *at = parser->at + (*parser->at == '"');
    if ((strncmp(at, "sep=", 4) != 0 && strncmp(at, "SEP=", 4) != 0) || !at[4] ||
        !strchr(",;\t|: ", at[4]))
        return 0;
    char *end = at + 5 + strspn(at + 5, "\",;\t ");
    if (*end != '\n')
        return 0;
    parser->at = end + 1;
    parser->line++;
    return at[4];
}

static const char *first_filled_line(const char *text)
{
    const char *at = text;
    while (blank_size(at) || (*at && strchr(",;\"", *at)))
        at += blank_size(at) ? blank_size(at) : 1;
    while (at > text && at[-1] != '\n')
        at--;
    return at;
}

static char guess_separator(const char *text)
{
    size_t commas = 0;
    size_t semicolons = 0;
    size_t tabs = 0;
    bool quoted = false;
    bool may_open = true; /* elsewhere a quote is a character, as in 12" */
    bool padding = false; /* tabs after another separator only line the columns up */
    for (const char *at = first_filled_line(text); *at && (quoted || *at != '\n'); at++) {
        if (*at == '"' && (quoted || may_open)) {
            quoted = !quoted;
            padding = false;
        } else if (!quoted && *at != ' ') {
            commas += *at == ',';
            semicolons += *at == ';';
            tabs += *at == '\t' && !padding;
            padding = *at == ',' || *at == ';' || (padding && *at == '\t');
            may_open = padding || *at == '\t';
        }
    }
    /* A tie goes to the one that is less likely to be part of a name. */
    if (tabs && tabs >= semicolons && tabs >= commas)
        return '\t';
    return semicolons && semicolons >= commas ? ';' : ',';
}

/* ---- Fields and records ---- */

static bool at_field_end(const struct parser *parser)
{
    return *parser->at == parser->grid.separator || *parser->at == '\n' || !*parser->at;
}

static void refuse_quote(struct parser *parser, uint32_t line, uint32_t column, const char *fault)
{
    const char *name = parser->grid.record_count ? csv_field(&parser->grid, 0, column) : "";
    if (*name)
        weft_text_refuse_at(parser->file, line, "column \"%.80s\" %s", name, fault);
    else
        weft_text_refuse_at(parser->file, line, "column %" PRIu32 " %s", column + 1, fault);
}

/* Moves the field's text over its opening quote, and gives the end of that text. */
static char *take_quoted(struct parser *parser, uint32_t column)
{
    uint32_t line = parser->line;
    char *out = parser->at++;
    while (*parser->at && (*parser->at != '"' || parser->at[1] == '"')) {
        parser->line += *parser->at == '\n';
        parser->at += *parser->at == '"';
        *out++ = *parser->at++;
    }
    if (!*parser->at) {
        refuse_quote(parser, line, column, "opens a quote that is never closed");
        return out;
    }
    parser->at++;
    skip_blanks(parser);
    if (!at_field_end(parser))
        refuse_quote(parser, line, column,
                     "has text after its closing quote; write a quote inside quotes as \"\"");
    return out;
}

static char *take_plain(struct parser *parser)
{
    while (!at_field_end(parser))
        parser->at++;
    return parser->at;
}

/* Takes a field and what ends it, and says whether the record has another. */
static bool take_field(struct parser *parser, uint32_t column)
{
    struct csv_grid *grid = &parser->grid;
    skip_blanks(parser);
    char *start = parser->at;
    char *end = *start == '"' ? take_quoted(parser, column) : take_plain(parser);
    char ending = *parser->at;
    parser->at += ending != '\0';
    parser->line += ending == '\n';
    grid->fields = weft_setup_resize(parser->file->setup, grid->fields, grid->field_count + 1,
                                     sizeof *grid->fields);
    grid->fields[grid->field_count++] = trim(start, end);
    return ending == grid->separator && !parser->file->failed;
}

static void refuse_width(struct parser *parser, struct csv_record record)
{
    const struct csv_record *header = parser->grid.records;
    weft_text_refuse_at(
        parser->file, record.line,
        "this row has %" PRIu32 " fields, but the header on line %" PRIu32 " has %" PRIu32 "; %s",
        record.width, header->line, header->width,
        header->width == 1 ? "the first row must name the columns, with no title above it, and a "
                             "field that holds the separator needs quotes"
                           : "a field that holds the separator needs quotes");
}

/* Some programs end every row with a separator. Where only some rows run past the header, the
 * cause may be a number such as 1,234, which has pushed an empty field out. */
static void check_width(struct parser *parser, struct csv_record row, uint32_t filled)
{
    if (parser->grid.record_count == 1)
        parser->first_row = row;
    struct csv_record wider = row.width >= parser->first_row.width ? row : parser->first_row;
    uint32_t columns = parser->grid.records->width;
    if (filled > columns || (wider.width > columns && row.width != parser->first_row.width))
        refuse_width(parser, wider);
}

static void take_record(struct parser *parser)
{
    struct csv_grid *grid = &parser->grid;
    struct csv_record record = {.first = grid->field_count, .line = parser->line};
    while (take_field(parser, record.width++))
        continue;
    uint32_t filled = record.width;
    while (filled && !*grid->fields[record.first + filled - 1])
        filled--;
    if (!filled) {
        grid->field_count = record.first;
        return;
    }
    if (grid->record_count) {
        check_width(parser, record, filled);
        record.width = filled;
        grid->field_count = record.first + filled;
    }
    grid->records = weft_setup_resize(parser->file->setup, grid->records, grid->record_count + 1,
                                      sizeof record);
    grid->records[grid->record_count++] = record;
}

struct csv_grid weft_csv_split(weft_text *file)
{
    struct parser parser = {.file = file, .at = file->contents, .line = 1};
    parser.grid.separator = take_declared_separator(&parser);
    if (!parser.grid.separator)
        parser.grid.separator = guess_separator(parser.at);
    while (*parser.at && !file->failed)
        take_record(&parser);
    if (!parser.grid.record_count)
        weft_text_refuse_at(file, 1, "the file is empty; it needs a row that names the columns");
    return parser.grid;
}
