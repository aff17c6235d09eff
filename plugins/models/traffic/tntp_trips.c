/* A trips file has a block for each origin: "Origin 1", then entries such as "2 : 100.5;". */
#include "tntp.h"

#include <inttypes.h>

/* Published totals are rounded to six digits, or to whole trips. */
static const double total_precision = 1e-5;
static const double total_slack = 0.5;

/* The lines on which a node was last named, or 0. */
struct mention {
    uint32_t as_origin;
    uint32_t as_destination;
    int64_t by_block; /* the count of blocks at that time */
};

struct reader {
    struct tntp file;
    const struct network *network;
    struct demand *demand;
    struct mention *mentions;
    int64_t blocks;
    int64_t origin; /* the latest of each, by the file's numbers */
    int64_t destination;
    double total;
    bool semicolons; /* some entry ended in one */
    bool open_entry; /* the latest did not */
};

/* Takes a word that also ends at ":" or ";", and says which of them, if any, follows it. */
static const char *take_word(weft_text *text, char *mark)
{
    char *word = text->cursor + strspn(text->cursor, " \t");
    char *end = word + strcspn(word, " \t:;");
    char *next = end + strspn(end, " \t");
    *mark = *next == ':' || *next == ';' ? *next : '\0';
    text->cursor = next + (*mark != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

static bool at_end(const weft_text *text)
{
    return !*text->cursor && tntp_is_last_line(text);
}

static void read_origin(struct reader *reader)
{
    weft_text *text = &reader->file.text;
    char mark = 0;
    const char *word = take_word(text, &mark);
    if (!word && at_end(text))
        weft_text_refuse(text, "the file is cut off after \"Origin\"");
    reader->origin = weft_text_integer(text, word, "the origin", 0, TNTP_MAX_NODE);
    reader->destination = 0;
    reader->blocks++;
    weft_id node = tntp_node(reader->network, reader->origin);
    if (node == TNTP_NO_NODE)
        return;
    if (reader->mentions[node].as_origin)
        weft_text_refuse(text, "origin %" PRId64 " is given twice, first on line %u",
                         reader->origin, reader->mentions[node].as_origin);
    reader->mentions[node].as_origin = text->line;
}

static bool add_pair(struct reader *reader, double trips)
{
    weft_text *text = &reader->file.text;
    weft_id from = tntp_node(reader->network, reader->origin);
    weft_id to = tntp_node(reader->network, reader->destination);
    if (from == TNTP_NO_NODE || to == TNTP_NO_NODE)
        return weft_text_refuse(text,
                                "destination %" PRId64 " is unreachable from origin %" PRId64
                                ": the network has no link at node %" PRId64,
                                reader->destination, reader->origin,
                                from == TNTP_NO_NODE ? reader->origin : reader->destination);
    struct mention *mention = &reader->mentions[to];
    if (mention->by_block == reader->blocks)
        return weft_text_refuse(
            text, "destination %" PRId64 " is given twice for origin %" PRId64 ", first on line %u",
            reader->destination, reader->origin, mention->as_destination);
    if (reader->demand->pair_count == MAX_PAIRS)
        return weft_text_refuse(text, "too many pairs of zones: the limit is %d", MAX_PAIRS);
    mention->by_block = reader->blocks;
    mention->as_destination = text->line;
    demand_add(text->setup, reader->demand, (struct pair){from, to, trips, .line = text->line});
    return true;
}

static void read_entry(struct reader *reader)
{
    weft_text *text = &reader->file.text;
    char colon = 0;
    char end = 0;
    const char *destination = take_word(text, &colon);
    if (!destination && colon != ':')
        return;
    const char *amount = colon == ':' ? take_word(text, &end) : NULL;
    if (!amount && !end && at_end(text))
        weft_text_refuse(text, "the file is cut off in the middle of an entry");
    else if (colon != ':' || end == ':')
        weft_text_refuse(text, "expected an entry such as \"2 : 100;\" at \"%.80s\"",
                         destination ? destination : ":");
    reader->destination = weft_text_integer(text, destination, "the destination", 0, TNTP_MAX_NODE);
    double trips = weft_text_real(text, amount, "the number of trips", 0, 1e15);
    reader->total += trips;
    reader->semicolons |= end == ';';
    reader->open_entry = end != ';';
    if (!text->failed && trips > 0 && reader->destination != reader->origin)
        add_pair(reader, trips);
}

static const char *guess_fault(const struct reader *reader)
{
    if (reader->file.links >= 0)
        return "this looks like a network file, but `trips` names it";
    return tntp_is_last_line(&reader->file.text) ? "the file may be cut off"
                                                 : "a comment starts with ~";
}

static void read_line(struct reader *reader)
{
    weft_text *text = &reader->file.text;
    while (!text->failed && *text->cursor) {
        if (tntp_skip(text, "ORIGIN"))
            read_origin(reader);
        else if (reader->blocks)
            read_entry(reader);
        else
            weft_text_refuse(text, "expected a line such as \"Origin 1\"; %s", guess_fault(reader));
    }
}

/* Origins may be empty or left out, so only the total can show that lines are missing. */
static bool check_whole(struct reader *reader)
{
    struct tntp *file = &reader->file;
    weft_text *text = &file->text;
    bool cut_entry = reader->semicolons && reader->open_entry;
    if (!reader->blocks)
        return weft_text_refuse(text, "the file has no origins; it may be cut off");
    if (file->total_flow < 0)
        return !cut_entry ||
               weft_text_refuse(text, "the file is cut off: it does not end in \";\"");

    double missing = file->total_flow - reader->total;
    double slack = total_slack + total_precision * file->total_flow;
    bool reaches_last_pair =
        reader->origin == file->zones && reader->destination == file->zones && !cut_entry;
    if (missing > slack && !reaches_last_pair)
        return weft_text_refuse(text,
                                "the file is cut off: its trips add up to %.10g, but <TOTAL OD "
                                "FLOW> is %.10g (if it is whole, correct or remove that line)",
                                reader->total, file->total_flow);
    if (missing > slack || -missing > slack)
        weft_warn(text->setup, "%s: the trips add up to %.10g, but <TOTAL OD FLOW> is %.10g",
                  text->path, reader->total, file->total_flow);
    return true;
}

bool tntp_read_trips(weft_setup *setup, const char *path, const struct network *network,
                     int64_t zones, struct demand *demand)
{
    struct reader reader = {
        .network = network,
        .demand = demand,
        .mentions = weft_setup_alloc(setup, network->node_count, sizeof(struct mention)),
    };
    struct tntp *file = &reader.file;
    if (!tntp_open(file, setup, path))
        return false;
    if (zones >= 0 && file->zones >= 0 && zones != file->zones)
        weft_warn(setup, "%s has %" PRId64 " zones, but the network has %" PRId64, path,
                  file->zones, zones);
    for (; file->has_line; file->has_line = weft_text_line(&file->text))
        read_line(&reader);
    if (file->text.failed || !check_whole(&reader))
        return false;
    weft_setup_free(setup, file->text.contents);
    weft_setup_free(setup, reader.mentions);
    return true;
}
