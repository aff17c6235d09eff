/* Builds the trees that weft.h reads.
 *
 * A `path` names a member of an object, and its dots make nested objects; a member
 * that exists is replaced. A NULL path appends to an array. When memory runs out, a
 * builder gives NULL, which every builder accepts, and the tree is marked broken. */
#ifndef HOST_VALUE_VALUE_H
#define HOST_VALUE_VALUE_H

#include <weft/weft.h>

weft_value *value_new(weft_type type);
void value_free(weft_value *root);
bool value_broken(const weft_value *root);
/* Whether a member was replaced anywhere in this value's tree since the last such question. */
bool value_replaced(weft_value *value);

/* These two give the existing member, if it has that type. */
weft_value *value_object(weft_value *parent, const char *path);
weft_value *value_array(weft_value *parent, const char *path);

void value_null(weft_value *parent, const char *path);
void value_boolean(weft_value *parent, const char *path, bool boolean);
void value_integer(weft_value *parent, const char *path, int64_t integer);
/* Null if it is not finite. */
void value_real(weft_value *parent, const char *path, double real);
void value_text(weft_value *parent, const char *path, const char *text);
/* The name is one member's, whatever dots it has. */
void value_member_text(weft_value *object, const char *name, const char *text);

#endif
