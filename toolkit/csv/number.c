/* Reads a field as a number. This file decides what a comma or a point in it means, and leaves
 * the digits and the range to the text reader. */
#include "table.h"

#include <stdio.h>
#include <string.h>

enum { POINT = 1, COMMA = 2 };

static const char digits[] = "0123456789";

/* A field on its way through the text reader, which knows only the decimal point. */
struct number {
    char *word;
    char *comma; /* where a point stands in for it meanwhile */
    char what[100];
};

static uint8_t bit_of(char mark)
{
    return mark == ',' ? COMMA : POINT;
}

static bool has_only(const char *word, const char *characters)
{
    return !word[strspn(word, characters)];
}

/* The one point or comma of what looks like a number, or NULL. */
static char *only_mark(char *word)
{
    char *mark = strpbrk(word, ".,");
    bool numeric = has_only(word, "0123456789+-eE.,") && strpbrk(word, digits);
    return numeric && mark && !strpbrk(mark + 1, ".,") ? mark : NULL;
}

/* True of 1,234 and 12.345, but not of 0,234, 1234,567 or 1,23. */
static bool may_group_thousands(const char *word, const char *mark)
{
    word += *word == '+' || *word == '-';
    size_t whole = strspn(word, digits);
    return word + whole == mark && whole >= 1 && whole <= 3 && *word != '0' &&
           strspn(mark + 1, digits) == 3 && !mark[4];
}

/* For each column, the marks that it uses where they can only be decimal. Columns are judged
 * apart, since another may hold dates or versions such as 1.2. */
static uint8_t *survey_marks(const struct csv_table *table)
{
    const struct csv_grid *grid = &table->grid;
    uint8_t *marks = weft_setup_alloc(table->file.setup, grid->records->width, 1);
    for (uint32_t record = 1; record < grid->record_count; record++) {
        char **fields = grid->fields + grid->records[record].first;
        for (uint32_t column = 0; column < grid->records[record].width; column++) {
            const char *mark = only_mark(fields[column]);
            if (mark && !may_group_thousands(fields[column], mark))
                marks[column] |= bit_of(*mark);
        }
    }
    return marks;
}

static bool is_ambiguous(struct csv_table *table, uint32_t column, const char *word,
                         const char *mark, bool whole)
{
    /* Among commas a point is decimal. But 1.000 is an unlikely way to write the integer 1. */
    if (!may_group_thousands(word, mark) || (table->grid.separator == ',' && !whole))
        return false;
    if (!table->decimal_marks)
        table->decimal_marks = survey_marks(table);
    return table->decimal_marks[column] != bit_of(*mark);
}

static void check_marks(struct csv_table *table, uint32_t column, struct number *number, bool whole)
{
    char *word = number->word;
    const char *mark = only_mark(word);
    if (!mark && has_only(word, "0123456789+-.,' \xc2\xa0\xe2\x80\xaf") && strpbrk(word, digits) &&
        strpbrk(word, ".,' \xa0\xaf"))
        weft_text_refuse(&table->file,
                         "%s must be a number with no thousands separator, not \"%.80s\"",
                         number->what, word);
    else if (mark && *mark == ',' && table->grid.separator == ',')
        weft_text_refuse(&table->file,
                         "%s is \"%.80s\", but where commas separate the fields, a number needs a "
                         "decimal point and no thousands separator",
                         number->what, word);
    else if (mark && is_ambiguous(table, column, word, mark, whole))
        weft_text_refuse(&table->file,
                         "%s is \"%s\", where \"%c\" may mark decimals or thousands; write %s0 for "
                         "decimals, or %.*s%s",
                         number->what, word, *mark, word, (int)(mark - word), word, mark + 1);
}

/* False if the run is refused. Otherwise end_number must follow. */
static bool begin_number(struct csv_table *table, size_t row, const char *name, bool whole,
                         struct number *number)
{
    uint32_t column = weft_csv_locate(table, row, name, whole ? "a whole number" : "a number");
    if (column == WEFT_CSV_NONE)
        return false;
    const struct csv_record *record = &table->grid.records[row + 1];
    table->file.line = record->line;
    number->word = table->grid.fields[record->first + column];
    snprintf(number->what, sizeof number->what, "column \"%.80s\"", name);
    check_marks(table, column, number, whole);
    if (csv_has_failed(table))
        return false;
    number->comma = only_mark(number->word) ? strchr(number->word, ',') : NULL;
    if (number->comma)
        *number->comma = '.';
    return true;
}

static bool end_number(struct csv_table *table, const struct number *number)
{
    if (number->comma)
        *number->comma = ',';
    return !csv_has_failed(table);
}

double weft_csv_real(weft_csv *csv, size_t row, const char *column, double min, double max)
{
    struct csv_table *table = csv_table_of(csv);
    struct number number;
    if (begin_number(table, row, column, false, &number)) {
        double value = weft_text_real(&table->file, number.word, number.what, min, max);
        if (end_number(table, &number))
            return value;
    }
    return min > 0 ? min : max < 0 ? max : 0;
}

int64_t weft_csv_integer(weft_csv *csv, size_t row, const char *column, int64_t min, int64_t max)
{
    struct csv_table *table = csv_table_of(csv);
    struct number number;
    if (begin_number(table, row, column, true, &number)) {
        int64_t value = weft_text_integer(&table->file, number.word, number.what, min, max);
        if (end_number(table, &number))
            return value;
    }
    return min > 0 ? min : max < 0 ? max : 0;
}

double weft_csv_real_or(weft_csv *csv, size_t row, const char *column, double min, double max,
                        double fallback)
{
    bool empty = !weft_csv_text_or(csv, row, column, NULL);
    return empty ? fallback : weft_csv_real(csv, row, column, min, max);
}

int64_t weft_csv_integer_or(weft_csv *csv, size_t row, const char *column, int64_t min, int64_t max,
                            int64_t fallback)
{
    bool empty = !weft_csv_text_or(csv, row, column, NULL);
    return empty ? fallback : weft_csv_integer(csv, row, column, min, max);
}
