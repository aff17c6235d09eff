#include "cover.h"

static void add_words(weft_setup *setup, struct cover_reader *reader, size_t count)
{
    reader->word_count += count;
    reader->words = weft_setup_resize(setup, reader->words, reader->word_count, sizeof(uint64_t));
}

void cover_begin(weft_setup *setup, struct cover_reader *reader, uint32_t pins)
{
    reader->pins = pins;
    reader->output = 0;
    reader->function = pins <= TABLE_PINS ? 0 : reader->word_count;
    if (pins > TABLE_PINS)
        add_words(setup, reader, COVER_BODY);
}

/* Takes the input part of a row, which a continuation may have broken into several words.
 * Gives the row's last word, or NULL after a refusal. */
static const char *read_cube(weft_text *text, uint32_t pins, const char *word, uint64_t *cube)
{
    size_t width = 0;
    for (const char *next; (next = weft_text_word(text)); word = next) {
        if (word[strspn(word, "01-")]) {
            weft_text_refuse(text, "a cover's row holds only 0, 1 and -, not \"%.80s\"", word);
            return NULL;
        }
        for (; *word; word++, width++)
            if (width < pins) {
                cube[width / 64 * 2] |= (uint64_t)(*word != '-') << width % 64;
                cube[width / 64 * 2 + 1] |= (uint64_t)(*word == '1') << width % 64;
            }
    }
    if (width == 0 && pins)
        weft_text_refuse(text, "the row \"%.80s\" is cut off: it needs %u input%s, then the output",
                         word, pins, pins == 1 ? "" : "s");
    else if (width != pins)
        weft_text_refuse(text, "this row has %zu input%s, and its .names has %u", width,
                         width == 1 ? "" : "s", pins);
    else if (strcmp(word, "0") != 0 && strcmp(word, "1") != 0)
        weft_text_refuse(text, "a row's output is 0 or 1, not \"%.80s\"", word);
    return text->failed ? NULL : word;
}

static uint64_t table_of_cube(const uint64_t *cube)
{
    static const uint64_t pin_is_high[TABLE_PINS] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                     0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                     0xffff0000ffff0000, 0xffffffff00000000};
    uint64_t table = UINT64_MAX;
    for (unsigned pin = 0; pin < TABLE_PINS; pin++)
        if (cube[0] >> pin & 1)
            table &= cube[1] >> pin & 1 ? pin_is_high[pin] : ~pin_is_high[pin];
    return table;
}

void cover_read_row(weft_text *text, struct cover_reader *reader, const char *first)
{
    uint64_t narrow[2] = {0};
    uint64_t *cube = narrow;
    if (reader->pins > TABLE_PINS) {
        size_t at = reader->word_count;
        add_words(text->setup, reader, 2 * (size_t)words_for(reader->pins));
        cube = reader->words + at;
    }
    const char *output = read_cube(text, reader->pins, first, cube);
    if (!output)
        return;
    if (reader->output && reader->output != *output)
        weft_text_refuse(text, "a cover lists rows that give 1 or rows that give 0, not both");
    bool off_set = *output == '0';
    if (reader->pins > TABLE_PINS) {
        reader->words[reader->function + COVER_CUBES]++;
        reader->words[reader->function + COVER_OFF_SET] = off_set;
    } else if (off_set) {
        reader->function = (reader->output ? reader->function : UINT64_MAX) & ~table_of_cube(cube);
    } else {
        reader->function |= table_of_cube(cube);
    }
    reader->output = *output;
}

bool wide_cover_value(const uint64_t *cover, uint32_t pins, const uint64_t *inputs)
{
    size_t words = words_for(pins);
    const uint64_t *cube = cover + COVER_BODY;
    for (uint64_t left = cover[COVER_CUBES]; left; left--, cube += 2 * words) {
        size_t word = 0;
        while (word < words && (inputs[word] & cube[2 * word]) == cube[2 * word + 1])
            word++;
        if (word == words)
            return !cover[COVER_OFF_SET];
    }
    return cover[COVER_OFF_SET];
}
