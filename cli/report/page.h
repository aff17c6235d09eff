/* An HTML page, with no script and nothing that it loads. All text is escaped. */
#ifndef CLI_REPORT_PAGE_H
#define CLI_REPORT_PAGE_H

#include "cli/common/table.h"

#include <weft/plugin.h>

struct page {
    FILE *out;
    int plots;
    json_t *figures; /* if it is not NULL, each plot adds its `title`, `svg` and `csv` */
    char error[512]; /* the first that drawing met, or "" */
};

void escape_html(FILE *out, const char *text);

WEFT_PRINTF(2, 3) void page_begin(struct page *page, const char *title, ...);
void page_end(struct page *page);

/* `tag` may have attributes: "p class=note". */
WEFT_PRINTF(3, 4) void page_text(struct page *page, const char *tag, const char *format, ...);
void page_open(struct page *page, const char *tag);
void page_close(struct page *page, const char *tag);

void page_table(struct page *page, const struct column *columns, const json_t *rows);
/* A table under a heading, or nothing if it has no rows. This takes over `rows`. */
void page_section(struct page *page, const char *title, const struct column *columns, json_t *rows);
/* A few figures of one object, in large type. */
void page_tiles(struct page *page, const struct column *columns, const json_t *object);
/* Every leaf of an object by its path, folded away under the title. */
void page_details(struct page *page, const char *title, json_t *object);

#endif
