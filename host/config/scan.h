/* The pre-scan that guards libconfig. Version 1.5 wraps large integers, drops all that
 * follows an unclosed comment or quote, and exits on an @include that it cannot read.
 *
 * So libconfig sees only checked tokens, one to a line, with comments gone, includes
 * spliced in and each number replaced by its token's index. Its line N is token N - 1. */
#ifndef HOST_CONFIG_SCAN_H
#define HOST_CONFIG_SCAN_H

#include "base/error.h"

enum {
    MAX_CONFIG_BYTES = 16 << 20, /* with all that it includes */
    MAX_CONFIG_FILES = 1000,
    MAX_INCLUDE_DEPTH = 32,
    MAX_TOKENS = 40000,
    MAX_NESTING = 32
};

struct source {
    struct source *next;
    char *path;
    char *folder;
    char *text;
};

enum token_kind { TOKEN_MARK, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING };

struct token {
    enum token_kind kind;
    const char *text; /* in the source, so no NUL ends it */
    int length;
    int line;
    const struct source *source;
};

struct scan {
    struct token *tokens;
    int count;
    struct source *sources;
    int files;
    size_t bytes;
    int open[MAX_NESTING]; /* the tokens of the brackets that are open */
    int nesting;
    struct error *error;
};

/* Fills in a scan, which needs scan_free even after an error. */
bool scan_file(struct scan *scan, const char *path, struct error *error);
/* What libconfig is to parse, from malloc; NULL after an error. */
char *scan_text(const struct scan *scan);
void scan_free(struct scan *scan);

/* Bad input, as "FILE:LINE: message". Gives false. */
WEFT_PRINTF(3, 4)
bool token_error(const struct token *token, struct error *error, const char *format, ...);

#endif
