/* Reads text files, however they were saved. */
#ifndef HOST_CONFIG_TEXT_H
#define HOST_CONFIG_TEXT_H

#include "base/error.h"

#include <stdatomic.h>

/* The file as weft_read_text describes it, from malloc; NULL after an error. A file
 * of more than `limit` bytes is refused. A wait for a pipe ends at `interrupt`, which may be NULL.
 */
char *text_read(const char *path, size_t limit, const atomic_bool *interrupt, size_t *length,
                struct error *error);

/* The same for bytes in memory. `path` is for messages. */
char *text_decode(const char *path, const uint8_t *bytes, size_t size, size_t *length,
                  struct error *error);

/* As printf, into memory from malloc; NULL after an error. */
WEFT_PRINTF(2, 3) char *text_format(struct error *error, const char *format, ...);

#endif
