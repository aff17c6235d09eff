/* Turns an option's text into its validated value, and back. */
#ifndef HOST_CONFIG_OPTION_H
#define HOST_CONFIG_OPTION_H

#include "host/config/settings.h"

#include <weft/model.h>

static inline bool option_is_path(const weft_option *option)
{
    return option->type == WEFT_INPUT || option->type == WEFT_OUTPUT;
}

/* Fills in `setting` from the user's entry or, if that is NULL, from the default. Its text
 * is from malloc. `model` gives times their unit. `key` is the option's full name. */
bool option_parse(const weft_option *option, const char *key, const struct entry *entry,
                  const weft_model *model, weft_setting *setting, struct error *error);

/* For a value that is legal but may not be what its writer meant: the rest of a sentence that
 * starts with its text. Otherwise NULL. */
const char *option_doubt(const weft_option *option, const struct entry *entry);

/* Puts at `key` the value that, as text, gives this setting again. */
void option_describe(const weft_option *option, const weft_setting *setting,
                     const weft_model *model, weft_value *config, const char *key);

bool option_is_required(const weft_option *option);

#endif
