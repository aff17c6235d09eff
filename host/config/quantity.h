/* Numbers with units: integers, reals, times, durations and sizes. */
#ifndef HOST_CONFIG_QUANTITY_H
#define HOST_CONFIG_QUANTITY_H

#include <weft/model.h>
#include <weft/weft.h>

/* A type for Weft's own keys: any 64 bits, written with or without a sign. */
enum { OPTION_SEED = 1000 };

/* Sets `integer` or `real`, as the option type says. On failure, *problem is the rest of a
 * sentence that starts with the text, or NULL if the text is nothing like this type. */
bool quantity_parse(uint32_t type, const char *text, const weft_model *model, weft_setting *setting,
                    const char **problem);

/* Puts at `key` a number, or text where a JSON number would not read back exactly. */
void quantity_describe(uint32_t type, const weft_setting *setting, const weft_model *model,
                       weft_value *config, const char *key);

#endif
