/* Fuzzes the toolkit's CSV reader. An input is a table of nodes, a form feed and a table of links.
 * Every value must be in its range, refused or not, and a name must lead back to its row.
 *
 * Links: toolkit/csv/[a-z]*.c toolkit/text.c
 * Links: tests/fuzz/mock_setup.c host/config/text.c base/error.c
 * Seeds: tests/fuzz/csv.seed
 */
#include "tests/fuzz/mock_setup.h"

#include <stdlib.h>
#include <weft/toolkit/csv.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check_node(weft_csv *nodes, uint32_t row)
{
    double rate = weft_csv_real_or(nodes, row, "rate", 0.25, 1e6, 1);
    require(rate >= 0.25 && rate <= 1e6);
    require(weft_csv_real_or(nodes, row, "rate", 0.25, 1e6, 1) == rate);
    const char *name = weft_csv_text(nodes, row, "name");
    uint32_t found = weft_csv_find(nodes, "name", name);
    require(found == (nodes->failed ? WEFT_CSV_NONE : row));
}

static void check_link(weft_csv *links, uint32_t row, weft_csv *nodes)
{
    int64_t lanes = weft_csv_integer(links, row, "lanes", 1, 9999);
    require(lanes >= 1 && lanes <= 9999);
    uint32_t to = weft_csv_reference(links, row, "to", nodes, "name");
    require(links->failed ? to == 0 : to < nodes->rows);
}

static const void *read_and_check(weft_setup *setup)
{
    const struct mock_setup *mock = (const struct mock_setup *)setup;
    weft_csv *nodes = weft_csv_read(setup, "nodes");
    weft_csv *links = weft_csv_read(setup, "links");
    for (uint32_t row = 0; row < nodes->rows; row++)
        check_node(nodes, row);
    for (uint32_t row = 0; row < links->rows; row++)
        check_link(links, row, nodes);
    require(mock->refused == (nodes->failed || links->failed));
    weft_csv_free(nodes);
    weft_csv_free(links);
    require(mock->allocated == 0);
    return setup;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct mock_setup mock = {.files = {{.path = "nodes"}, {.path = "links"}}};
    mock_split(&mock, data, size);
    mock_run(&mock, read_and_check);
    return 0;
}
