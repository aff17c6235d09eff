#include "cli/common/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The length of the character that `text` starts with, or 0 if Jansson refuses it. */
static size_t character_length(const char *text)
{
    for (size_t length = 1; length <= 4 && text[length - 1]; length++) {
        json_t *character = json_stringn(text, length);
        bool valid = character != NULL;
        json_decref(character);
        if (valid)
            return length;
    }
    return 0;
}

json_t *text_to_json(const char *text)
{
    json_t *json = json_string(text);
    char *mended = json ? NULL : malloc(3 * strlen(text) + 1);
    if (!mended)
        return json;
    char *out = mended;
    while (*text) {
        size_t length = character_length(text);
        out = length ? mempcpy(out, text, length) : stpcpy(out, "\ufffd");
        text += length ? length : 1;
    }
    json = json_stringn(mended, (size_t)(out - mended));
    free(mended);
    return json;
}

static json_t *members_to_json(const weft_value *value, json_t *json)
{
    for (size_t i = 0; i < weft_value_count(value); i++) {
        const weft_value *member = weft_value_at(value, i);
        json_t *name = text_to_json(weft_value_name(member));
        if (json_is_array(json))
            json_array_append_new(json, value_to_json(member));
        else
            json_object_set_new(json, json_string_value(name), value_to_json(member));
        json_decref(name);
    }
    return json;
}

json_t *value_to_json(const weft_value *value)
{
    switch (weft_value_type(value)) {
    case WEFT_VALUE_BOOLEAN:
        return json_boolean(weft_value_integer(value));
    case WEFT_VALUE_INTEGER:
        return json_integer(weft_value_integer(value));
    case WEFT_VALUE_REAL:
        return json_real(weft_value_real(value));
    case WEFT_VALUE_TEXT:
        return text_to_json(weft_value_text(value));
    case WEFT_VALUE_ARRAY:
        return members_to_json(value, json_array());
    case WEFT_VALUE_OBJECT:
        return members_to_json(value, json_object());
    default:
        return json_null();
    }
}

json_t *number_to_json(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

void append_text(json_t *string, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    json_t *more = json_vsprintf(format, values);
    va_end(values);
    json_t *whole =
        more ? json_sprintf("%s%s", json_string_value(string), json_string_value(more)) : NULL;
    json_string_set(string, json_string_value(whole));
    json_decref(whole);
    json_decref(more);
}

json_t *document_to_json(const char *kind, json_t *members)
{
    json_t *document = json_pack("{s:s}", "kind", kind);
    json_object_update(document, members);
    json_object_set_new(document, "version", json_string(weft_version()));
    json_decref(members);
    return document;
}

json_t *error_to_json(const char *kind, const char *message)
{
    return document_to_json(
        kind, json_pack("{s:s, s:o}", "status", "error", "error", text_to_json(message)));
}

int shortest_precision(double real)
{
    /* %g drops trailing zeroes, so there is no need to try fewer than 15. */
    int precision = 15;
    for (char text[32]; precision < 17; precision++) {
        snprintf(text, sizeof text, "%.*g", precision, real);
        if (strtod(text, NULL) == real)
            break;
    }
    return precision;
}

/* Whether a reader that keeps numbers as doubles, as jq and JavaScript do, holds this integer
 * exactly and prints the same digits. All up to 2^53 pass, and round ones such as 10^18. */
static bool survives_as_double(json_int_t integer)
{
    double real = (double)integer;
    if (real >= 0x1p63 || (json_int_t)real != integer)
        return false;
    int digits = 0;
    for (; integer; integer /= 10)
        digits += digits || integer % 10;
    return digits <= shortest_precision(real);
}

/* Settings and seeds are given back to Weft, so every digit counts. A measurement keeps its type.
 */
static bool holds_settings(const char *name)
{
    return strcmp(name, "config") == 0 || strcmp(name, "settings") == 0 ||
           strcmp(name, "seed") == 0;
}

static void print_leaf(const json_t *json)
{
    size_t precision = (size_t)shortest_precision(json_real_value(json));
    json_dumpf(json, stdout, JSON_ENCODE_ANY | JSON_REAL_PRECISION(precision));
}

/* Jansson has one precision for a whole document, which either loses digits or prints
 * 0.1 as 0.10000000000000001. So it is given one leaf at a time. */
static void print_tree(json_t *json, int indent, bool is_setting)
{
    if (is_setting && json_is_integer(json) && !survives_as_double(json_integer_value(json))) {
        printf("\"%" JSON_INTEGER_FORMAT "\"", json_integer_value(json));
        return;
    }
    size_t count = json_object_size(json) + json_array_size(json);
    if (!count) {
        print_leaf(json);
        return;
    }
    void *member = json_object_iter(json);
    putchar(json_is_object(json) ? '{' : '[');
    for (size_t i = 0; i < count; i++, member = json_object_iter_next(json, member)) {
        printf("%s\n%*s", i ? "," : "", indent + 2, "");
        if (member) {
            json_t *name = json_string(json_object_iter_key(member));
            print_leaf(name);
            json_decref(name);
            fputs(": ", stdout);
        }
        print_tree(member ? json_object_iter_value(member) : json_array_get(json, i), indent + 2,
                   is_setting || (member && holds_settings(json_object_iter_key(member))));
    }
    printf("\n%*s%c", indent, "", json_is_object(json) ? '}' : ']');
}

void print_json(json_t *document)
{
    print_tree(document, 0, false);
    putchar('\n');
    json_decref(document);
}
