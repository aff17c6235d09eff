#include "vectors.h"

#include <weft/toolkit/text.h>

static void read_vector(weft_text *text, struct vectors *vectors)
{
    size_t start = (size_t)vectors->count++ * vectors->width;
    size_t at = start;
    for (const char *word; (word = weft_text_word(text));) {
        if (word[strspn(word, "01")])
            weft_text_refuse(text, "a vector holds only 0 and 1, not \"%.80s\"", word);
        for (; *word; word++, at++) {
            if (at % 64 == 0)
                vectors->bits =
                    weft_setup_resize(text->setup, vectors->bits, at / 64 + 1, sizeof(uint64_t));
            vectors->bits[at / 64] |= (uint64_t)(*word == '1') << at % 64;
        }
    }
    if (at - start != vectors->width)
        weft_text_refuse(
            text, "this vector has %zu bit%s, and the circuit has %u input%s besides clocks",
            at - start, at - start == 1 ? "" : "s", vectors->width, vectors->width == 1 ? "" : "s");
}

bool vectors_read(weft_setup *setup, const char *path, uint32_t width, struct vectors *vectors)
{
    weft_text text = {.comment = '#', .separators = "_"};
    *vectors = (struct vectors){.width = width};
    if (!weft_text_open(&text, setup, path))
        return false;
    while (weft_text_line(&text))
        read_vector(&text, vectors);
    if (!width) /* such a circuit's vectors are empty lines */
        vectors->count = text.lines_read;
    if (!vectors->count)
        weft_text_refuse(&text, "the file holds no vector");
    weft_setup_free(setup, text.contents);
    return !text.failed;
}
