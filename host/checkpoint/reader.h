/* Opens a checkpoint, verifies it, and holds the sections that describe its run. */
#ifndef HOST_CHECKPOINT_READER_H
#define HOST_CHECKPOINT_READER_H

#include "base/memory.h"
#include "host/checkpoint/cursor.h"

/* A SECTION_SETTING, SECTION_INPUT or SECTION_STREAM. */
struct saved_item {
    enum section_type type;
    char *name; /* the key, the path, or the option's name */
    char *text; /* of a setting */
    union {
        uint64_t input_hash;
        struct saved_stream stream;
    };
};

struct checkpoint {
    char *path; /* absolute */
    int file;   /* -1 once it is released */
    struct stat status;
    struct saved_run run;
    char *model;
    char *origin;             /* the folder that it was saved in */
    uint64_t model_hash;      /* 0 if it is not known */
    struct saved_shape shape; /* its links_hash is 0 if that is not known */
    uint64_t seed;
    bool branch; /* it is being continued as a branch */
    struct saved_item *items;
    size_t item_count;
};

/* NULL after an error. */
struct checkpoint *checkpoint_open(const char *path, struct error *error);
/* The same, but it reads and verifies no further than the run's description. */
struct checkpoint *checkpoint_describe(const char *path, struct error *error);
/* Closes the file, so that a newer one can take its room on the disk. */
void checkpoint_release(struct checkpoint *checkpoint);
void checkpoint_close(struct checkpoint *checkpoint);

/* The saved value of a key, or NULL. */
const char *checkpoint_setting(const struct checkpoint *checkpoint, const char *key);

WEFT_PRINTF(3, 4)
_Noreturn void refuse_resume(const struct checkpoint *checkpoint, struct abort_context *abort,
                             const char *format, ...);
/* The checksums have passed, so this catches only a file that Weft did not write. */
void require_sound(const struct checkpoint *checkpoint, struct abort_context *abort, bool sound);

#endif
