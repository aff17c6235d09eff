#include "cli/common/csv.h"

#include "cli/common/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Quotes do not keep a spreadsheet from running such a cell; a leading apostrophe does. */
static bool looks_like_a_formula(const char *text)
{
    char *end = NULL;
    bool is_number = isfinite(strtod(text, &end)) && !*end;
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n", *text) && !is_number;
}

void csv_text(FILE *out, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    fprintf(out, "%s%s", quote, looks_like_a_formula(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            putc('"', out);
        putc(*text, out);
    }
    fputs(quote, out);
}

void csv_cell(FILE *out, const json_t *cell)
{
    if (json_is_string(cell))
        csv_text(out, json_string_value(cell));
    else if (json_is_true(cell))
        fputs("true", out);
    else if (json_is_integer(cell))
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    else if (json_is_real(cell))
        fprintf(out, "%.*g", shortest_precision(json_real_value(cell)), json_real_value(cell));
}
