/* What both kinds of file share: "~" comments, and metadata such as "<NUMBER OF LINKS> 76". */
#include "tntp.h"

/* strncasecmp would follow the locale. */
static int upper(char letter)
{
    return letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter;
}

bool tntp_skip(weft_text *text, const char *word)
{
    char *at = text->cursor + strspn(text->cursor, " \t");
    for (; *word; word++) {
        if (*word == ' ')
            at += strspn(at, " \t");
        else if (upper(*at++) != *word)
            return false;
    }
    text->cursor = at;
    return true;
}

bool tntp_is_last_line(const weft_text *text)
{
    return !text->next[strspn(text->next, " \t\n")];
}

/* Gives the value's word if the line has this tag. */
static const char *value_of(weft_text *text, const char *tag, bool seen)
{
    if (!tntp_skip(text, tag))
        return NULL;
    if (seen)
        weft_text_refuse(text, "%s is given twice", tag);
    const char *word = weft_text_word(text);
    if (!word || weft_text_word(text))
        weft_text_refuse(text, "%s must be followed by one number%s", tag,
                         tntp_is_last_line(text) ? "; the file may be cut off" : "");
    return word;
}

static void read_count(weft_text *text, const char *tag, int64_t most, int64_t *count)
{
    const char *word = value_of(text, tag, *count >= 0);
    if (word)
        *count = weft_text_integer(text, word, tag, 0, most);
}

/* Files have tags of their own, such as <SCENARIO>. One with a number may be a misspelling. */
static void pass_tag(weft_text *text)
{
    const char *end = strchr(text->cursor, '>');
    if (!end) {
        weft_text_refuse(text, "this tag has no \">\"; the file may be cut off");
        return;
    }
    const char *value = end + 1 + strspn(end + 1, " \t");
    if (*value && !value[strspn(value, "0123456789.")])
        weft_warn(text->setup, "%s:%u: the tag %.*s is unknown, and has no effect", text->path,
                  text->line, (int)(end - text->cursor < 80 ? end + 1 - text->cursor : 80),
                  text->cursor);
}

static void read_tag(struct tntp *file)
{
    weft_text *text = &file->text;
    const char *start = text->cursor;
    text->separators = ";";
    read_count(text, "<NUMBER OF ZONES>", TNTP_MAX_NODE, &file->zones);
    read_count(text, "<NUMBER OF NODES>", TNTP_MAX_NODE, &file->nodes);
    read_count(text, "<NUMBER OF LINKS>", MAX_ROADS, &file->links);
    read_count(text, "<FIRST THRU NODE>", TNTP_MAX_NODE, &file->first_thru);
    const char *total = value_of(text, "<TOTAL OD FLOW>", file->total_flow >= 0);
    if (total)
        file->total_flow = weft_text_real(text, total, "<TOTAL OD FLOW>", 0, 1e300);
    text->separators = NULL;
    if (text->cursor == start)
        pass_tag(text);
}

bool tntp_open(struct tntp *file, weft_setup *setup, const char *path)
{
    *file = (struct tntp){.text = {.comment = '~'},
                          .zones = -1,
                          .nodes = -1,
                          .links = -1,
                          .first_thru = -1,
                          .total_flow = -1};
    if (!weft_text_open(&file->text, setup, path))
        return false;
    while ((file->has_line = weft_text_line(&file->text)) && *file->text.cursor == '<')
        read_tag(file);
    return !file->text.failed;
}

weft_id tntp_node(const struct network *network, int64_t number)
{
    const struct node *nodes = network->nodes;
    /* Most files number their nodes from 1 without gaps, the zones at least. */
    if (number >= 1 && number <= network->node_count && nodes[number - 1].number == number)
        return (weft_id)(number - 1);
    weft_id at = 0;
    for (uint32_t count = network->node_count; count > 1; count -= count / 2)
        if (nodes[at + count / 2].number <= number)
            at += count / 2;
    return nodes[at].number == number ? at : TNTP_NO_NODE;
}
