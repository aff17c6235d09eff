/* The model's shared object as it lies in memory: its static variables and its imports. */
#ifndef REPLAY_IMAGE_H
#define REPLAY_IMAGE_H

#include <weft/plugin.h>

struct image {
    const char *path;
    unsigned char *base;
    const void *dynamic;
    uint64_t *statics; /* .data and .bss, and what lies between */
    uint64_t *shadow;  /* the same, as last seen */
    size_t words;
};

/* False if the model is not among the loaded objects. */
bool image_open(struct image *image, weft_setup *setup);

/* The first static byte that has changed since the last call, or NULL. */
const void *image_changed(struct image *image);

/* The name of the variable that holds this byte; "" if the file has no symbols. */
void image_name(const struct image *image, const void *byte, char *name, size_t size);

typedef void image_function(void);

/* Says whether the model imports this function. Unless `stand_in` is NULL, the model
 * calls that in its place from now on. */
bool image_import(const struct image *image, const char *name, image_function *stand_in);

#endif
