/* The tree of values in which results are built and read. */
#include "host/value/value.h"

#include "host/value/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_MEMBERS = 16 };

struct weft_value {
    weft_type type;
    bool broken, replaced; /* kept at the root */
    weft_value *root;
    char *name;
    int64_t integer;
    double real;
    char *text;
    weft_value **items;
    size_t count;
    struct names index; /* of an object's members, after the first few */
};

weft_value *value_new(weft_type type)
{
    weft_value *value = calloc(1, sizeof *value);
    if (value)
        *value = (weft_value){.type = type, .root = value};
    return value;
}

static void become(weft_value *value, weft_type type)
{
    for (size_t i = 0; i < value->count; i++)
        value_free(value->items[i]);
    free(value->items);
    free(value->index.slots);
    free(value->text);
    *value = (weft_value){.type = type, .root = value->root, .name = value->name};
}

void value_free(weft_value *root)
{
    if (!root)
        return;
    become(root, WEFT_VALUE_NULL);
    free(root->name);
    free(root);
}

bool value_broken(const weft_value *root)
{
    return !root || root->broken;
}

bool value_replaced(weft_value *value)
{
    if (!value || !value->root->replaced)
        return false;
    value->root->replaced = false;
    return true;
}

static weft_value *member(const weft_value *object, const char *name, size_t length)
{
    if (weft_value_type(object) != WEFT_VALUE_OBJECT)
        return NULL;
    for (size_t i = 0; i < object->count && i < FEW_MEMBERS; i++) {
        const char *other = object->items[i]->name;
        if (strncmp(other, name, length) == 0 && !other[length])
            return object->items[i];
    }
    return (weft_value *)weft_value_at(object, names_find(&object->index, name, length, SIZE_MAX));
}

static bool make_room(weft_value *parent)
{
    if (parent->count & (parent->count - 1))
        return true;
    size_t capacity = parent->count ? 2 * parent->count : 1;
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it misses that `become` clears `items`
    weft_value **items = realloc(parent->items, capacity * sizeof(weft_value *));
    if (items)
        parent->items = items;
    return items != NULL;
}

static weft_value *append(weft_value *parent, const char *name, size_t length)
{
    weft_value *value = make_room(parent) ? value_new(WEFT_VALUE_NULL) : NULL;
    if (value)
        value->name = strndup(name, length);
    bool indexed = parent->type == WEFT_VALUE_OBJECT && parent->count >= FEW_MEMBERS;
    if (!value || !value->name ||
        (indexed && !names_add(&parent->index, value->name, length, parent->count))) {
        value_free(value);
        parent->root->broken = true;
        return NULL;
    }
    value->root = parent->root;
    parent->items[parent->count++] = value;
    return value;
}

static weft_value *place_split(weft_value *parent, const char *path, const char *dots,
                               weft_type type)
{
    if (!parent)
        return NULL;
    const char *name = path ? path : "";
    size_t length = strcspn(name, dots);
    weft_value *value = member(parent, name, length);
    bool existed = value != NULL;
    if (!value)
        value = append(parent, name, length);
    weft_type wanted = name[length] ? WEFT_VALUE_OBJECT : type;
    if (value && (value->type != wanted || wanted < WEFT_VALUE_ARRAY)) {
        become(value, wanted);
        parent->root->replaced |= existed;
    }
    return name[length] ? place_split(value, name + length + 1, dots, type) : value;
}

static weft_value *place(weft_value *parent, const char *path, weft_type type)
{
    return place_split(parent, path, ".", type);
}

weft_value *value_object(weft_value *parent, const char *path)
{
    return place(parent, path, WEFT_VALUE_OBJECT);
}

weft_value *value_array(weft_value *parent, const char *path)
{
    return place(parent, path, WEFT_VALUE_ARRAY);
}

void value_null(weft_value *parent, const char *path)
{
    place(parent, path, WEFT_VALUE_NULL);
}

static void set_number(weft_value *value, int64_t integer, double real)
{
    if (!value)
        return;
    value->integer = integer;
    value->real = real;
}

void value_boolean(weft_value *parent, const char *path, bool boolean)
{
    set_number(place(parent, path, WEFT_VALUE_BOOLEAN), boolean, boolean);
}

void value_integer(weft_value *parent, const char *path, int64_t integer)
{
    set_number(place(parent, path, WEFT_VALUE_INTEGER), integer, (double)integer);
}

void value_real(weft_value *parent, const char *path, double real)
{
    if (!isfinite(real)) {
        value_null(parent, path);
        return;
    }
    int64_t whole = real >= 0x1p63 ? INT64_MAX : real <= -0x1p63 ? INT64_MIN : (int64_t)real;
    set_number(place(parent, path, WEFT_VALUE_REAL), whole, real);
}

static void set_text(weft_value *value, const char *text)
{
    if (!value)
        return;
    value->text = strdup(text);
    value->root->broken |= !value->text;
}

void value_text(weft_value *parent, const char *path, const char *text)
{
    set_text(place(parent, path, WEFT_VALUE_TEXT), text);
}

void value_member_text(weft_value *object, const char *name, const char *text)
{
    set_text(place_split(object, name, "", WEFT_VALUE_TEXT), text);
}

const weft_value *weft_value_find(const weft_value *value, const char *path)
{
    if (!path)
        return NULL;
    size_t length = strcspn(path, ".");
    value = member(value, path, length);
    return path[length] ? weft_value_find(value, path + length + 1) : value;
}

weft_type weft_value_type(const weft_value *value)
{
    return value ? value->type : WEFT_VALUE_NULL;
}

int64_t weft_value_integer(const weft_value *value)
{
    return value ? value->integer : 0;
}

double weft_value_real(const weft_value *value)
{
    return value ? value->real : 0;
}

const char *weft_value_text(const weft_value *value)
{
    return value && value->text ? value->text : "";
}

size_t weft_value_count(const weft_value *value)
{
    return value ? value->count : 0;
}

const weft_value *weft_value_at(const weft_value *value, size_t index)
{
    return index < weft_value_count(value) ? value->items[index] : NULL;
}

const char *weft_value_name(const weft_value *value)
{
    return value && value->name ? value->name : "";
}
