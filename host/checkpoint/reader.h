/* Opens a checkpoint file, verifies it, and walks through it. */
#ifndef HOST_CHECKPOINT_READER_H
#define HOST_CHECKPOINT_READER_H

#include "host/checkpoint/format.h"
#include "host/config/settings.h"

struct checkpoint {
    char *path; /* absolute */
    const unsigned char *bytes;
    size_t size;
    const struct saved_run *run;
    const char *model;
    const char *origin; /* the folder that it was saved in */
};

/* NULL after an error. */
struct checkpoint *checkpoint_open(const char *path, struct error *error);
void checkpoint_close(struct checkpoint *checkpoint);

/* Adds the saved settings, which weft_set overrides. */
bool checkpoint_settings(const struct checkpoint *checkpoint, struct settings *settings,
                         struct error *error);

/* What is left to read of a section. */
struct cursor {
    const unsigned char *at;
    const unsigned char *end;
};

/* Moves to the next section of a type; start with a cursor of zeroes. */
bool next_section(const struct checkpoint *checkpoint, enum section_type type,
                  struct cursor *cursor);
/* Both give NULL if the section ends too soon. */
const void *take_item(struct cursor *cursor, size_t size);
const char *take_text(struct cursor *cursor);

/* The saved value of a key, or NULL. */
const char *checkpoint_setting(const struct checkpoint *checkpoint, const char *key);

#endif
