/* Fuzzes the fpga model's vector reader, and the numbers of the toolkit's text reader. The
 * first byte is the number of inputs.
 *
 * Links: plugins/models/fpga/vectors.c toolkit/text.c
 * Links: tests/fuzz/mock_setup.c host/config/text.c base/error.c
 */
#include "plugins/models/fpga/vectors.h"

#include "tests/fuzz/mock_setup.h"

#include <stdlib.h>
#include <weft/toolkit/text.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Compares what was read with the digits outside the file's comments. */
static const void *read_vectors(weft_setup *setup)
{
    struct vectors vectors;
    if (!vectors_read(setup, "file", (uint32_t)weft_get(setup, "width")->integer, &vectors))
        return NULL;
    int64_t bits = 0;
    for (const char *at = weft_read_text(setup, "file", NULL); *at; at++) {
        if (*at == '#')
            at = strchr(at, '\n');
        if (*at != '0' && *at != '1')
            continue;
        if (vectors_bit(&vectors, bits / vectors.width, (uint64_t)(bits % vectors.width)) !=
            (*at == '1'))
            abort();
        bits++;
    }
    if (bits != vectors.count * vectors.width)
        abort();
    return setup;
}

static const void *read_numbers(weft_setup *setup)
{
    weft_text text = {.comment = '~', .continuation = '\\', .separators = ":;"};
    weft_text_open(&text, setup, "file");
    while (weft_text_line(&text)) {
        int64_t whole = weft_text_integer(&text, weft_text_word(&text), "it", -5, INT64_MAX);
        double real = weft_text_real(&text, weft_text_rest(&text), "it", -1e9, 1e9);
        if (whole < -5 || !(real >= -1e9 && real <= 1e9))
            abort();
    }
    return text.failed ? NULL : setup;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    const struct mock_option options[] = {{"width", {.integer = *data}}, {0}};
    struct mock_setup mock = {.files = {{"file", data + 1, size - 1}}, .options = options};
    struct mock_setup again = mock;
    mock_run(&mock, read_vectors);
    mock_run(&again, read_numbers);
    return 0;
}
