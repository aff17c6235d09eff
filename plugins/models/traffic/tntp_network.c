/* A network file has a row for each link: from, to, capacity, length, free-flow time, and
 * columns that only static assignment needs. */
#include "tntp.h"

#include <stdlib.h>

enum { NEEDED_COLUMNS = 5 };

struct reader {
    struct tntp file;
    struct network *network;
    double ticks_per_time; /* what a 1 in each column means */
    double hourly_per_capacity;
    bool congestion;

    uint32_t columns; /* of the first row */
    bool semicolon;   /* ends the first row */
    uint32_t unit_capacities;
    uint32_t closed;
    uint32_t first_closed_line;
    uint32_t first_high_line; /* with a node above <NUMBER OF NODES> */
};

static double ticks_per_time(weft_setup *setup)
{
    static const double seconds[] = {1, 60, SECONDS_PER_HOUR}; /* as the option's words */
    const weft_setting *unit = weft_get(setup, "time_unit");
    return unit->word < 0 ? (double)unit->integer : seconds[unit->word] * TICKS_PER_SECOND;
}

static bool is_infinite(char *word)
{
    weft_text text = {.cursor = word};
    return word && (tntp_skip(&text, "INFINITY") || tntp_skip(&text, "INF")) && !*text.cursor;
}

/* Blanks part the columns, so an empty cell would shift the later ones unseen. */
static void check_shape(struct reader *reader, uint32_t columns, bool semicolon)
{
    weft_text *text = &reader->file.text;
    if (!reader->columns) {
        reader->columns = columns;
        reader->semicolon = semicolon;
    }
    bool short_row = columns < NEEDED_COLUMNS || columns < reader->columns;
    bool open_time = columns == NEEDED_COLUMNS && reader->semicolon;
    if (!semicolon && (short_row || open_time) && tntp_is_last_line(text))
        weft_text_refuse(text, "the file is cut off in the middle of this link");
    else if (columns < NEEDED_COLUMNS)
        weft_text_refuse(text,
                         "a link needs 5 columns parted by blanks (from, to, capacity, length and "
                         "free-flow time), and this line has %u",
                         columns);
    else if (columns != reader->columns)
        weft_text_refuse(text,
                         "this link has %u columns and the first has %u; a value is missing or "
                         "one too many",
                         columns, reader->columns);
}

static void split_row(struct reader *reader, char *words[NEEDED_COLUMNS])
{
    weft_text *text = &reader->file.text;
    bool semicolon = strchr(text->cursor, ';') != NULL;
    uint32_t columns = 0;
    text->separators = ";";
    for (char *word; (word = weft_text_word(text)); columns++)
        if (columns < NEEDED_COLUMNS)
            words[columns] = word;
    text->separators = NULL;
    check_shape(reader, columns, semicolon);
}

/* Until number_nodes has run, a road's ends are the file's numbers. */
static struct road parse_row(struct reader *reader)
{
    weft_text *text = &reader->file.text;
    char *words[NEEDED_COLUMNS] = {0};
    split_row(reader, words);
    struct road road = {.number = reader->network->road_count + 1};
    road.from = (uint32_t)weft_text_integer(text, words[0], "the first node", 0, TNTP_MAX_NODE);
    road.to = (uint32_t)weft_text_integer(text, words[1], "the second node", 0, TNTP_MAX_NODE);
    double capacity = weft_text_real(text, words[2], "the capacity", 0, 1e100);
    weft_text_real(text, words[3], "the length", -1e300, 1e300);
    road.capacity = capacity * reader->hourly_per_capacity;
    reader->unit_capacities += capacity == 1;
    road.closed = is_infinite(words[4]);
    if (!road.closed) {
        double most = MAX_ROAD_TICKS / reader->ticks_per_time;
        double time = weft_text_real(text, words[4], "the free-flow time", 0, most);
        road.time = (weft_time)(time * reader->ticks_per_time + 0.5);
        road.closed = reader->congestion && capacity == 0;
    }
    return road;
}

static void read_row(struct reader *reader)
{
    weft_text *text = &reader->file.text;
    struct network *network = reader->network;
    if (tntp_skip(text, "ORIGIN"))
        weft_text_refuse(text, "this looks like a trips file, but `network` names it");
    if (*text->cursor == '<')
        weft_text_refuse(text, "metadata must come first, before the links");
    if (!strchr("0123456789+-", *text->cursor))
        weft_text_refuse(text, "this line is neither metadata nor a link; a comment starts with ~");
    if (network->road_count == MAX_ROADS)
        weft_text_refuse(text, "too many links: the limit is %d", MAX_ROADS);
    struct road road = parse_row(reader);
    if (road.closed && !reader->closed++)
        reader->first_closed_line = text->line;
    if (!reader->first_high_line &&
        (road.from > reader->file.nodes || road.to > reader->file.nodes))
        reader->first_high_line = text->line;
    network->roads =
        weft_setup_resize(text->setup, network->roads, network->road_count + 1, sizeof road);
    network->roads[network->road_count++] = road;
}

static int by_number(const void *left, const void *right)
{
    uint32_t a = ((const struct node *)left)->number;
    uint32_t b = ((const struct node *)right)->number;
    return (a > b) - (a < b);
}

/* Only numbers that some link uses become LPs. */
static void number_nodes(weft_setup *setup, struct network *network, int64_t first_thru)
{
    size_t ends = 2 * (size_t)network->road_count;
    struct node *nodes = weft_setup_alloc(setup, ends, sizeof *nodes);
    for (size_t i = 0; i < ends; i++)
        nodes[i].number = i % 2 ? network->roads[i / 2].to : network->roads[i / 2].from;
    qsort(nodes, ends, sizeof *nodes, by_number);
    for (size_t i = 0; i < ends; i++) {
        if (network->node_count && nodes[i].number == nodes[network->node_count - 1].number)
            continue;
        network->first_thru += nodes[i].number < first_thru;
        nodes[network->node_count++] = nodes[i];
    }
    network->nodes = weft_setup_resize(setup, nodes, network->node_count, sizeof *nodes);
    for (struct road *road = network->roads; road < network->roads + network->road_count; road++) {
        road->from = tntp_node(network, road->from);
        road->to = tntp_node(network, road->to);
    }
}

static void warn_of_oddities(const struct reader *reader)
{
    const weft_text *text = &reader->file.text;
    uint32_t roads = reader->network->road_count;
    if (reader->file.links >= 0 && roads > reader->file.links)
        weft_warn(text->setup, "%s has %u links, more than its <NUMBER OF LINKS>, %u; all are used",
                  text->path, roads, (uint32_t)reader->file.links);
    if (reader->closed)
        weft_warn(text->setup,
                  "%s:%u: a link with no capacity or an infinite time is closed (%u in all)",
                  text->path, reader->first_closed_line, reader->closed);
    if (reader->unit_capacities == roads && !weft_get(text->setup, "capacity_scale")->given)
        weft_warn(text->setup,
                  "%s gives every link a capacity of 1, which is likely a placeholder%s",
                  text->path,
                  reader->congestion ? ": queues will take very long to clear; set capacity_scale, "
                                       "or congestion = false"
                                     : "; without congestion it changes nothing");
}

bool tntp_read_network(weft_setup *setup, const char *path, struct network *network, int64_t *zones)
{
    double period = (double)weft_get(setup, "capacity_period")->integer / TICKS_PER_SECOND;
    struct reader reader = {
        .network = network,
        .ticks_per_time = ticks_per_time(setup),
        .hourly_per_capacity = weft_get(setup, "capacity_scale")->real * SECONDS_PER_HOUR / period,
        .congestion = weft_get(setup, "congestion")->integer,
    };
    struct tntp *file = &reader.file;
    weft_text *text = &file->text;
    if (!tntp_open(file, setup, path))
        return false;
    for (; file->has_line; file->has_line = weft_text_line(text))
        read_row(&reader);
    if (text->failed)
        return false;
    if (network->road_count < file->links)
        return weft_text_refuse(text, "the file is cut off: it ends after %u of its %u links",
                                network->road_count, (uint32_t)file->links);
    if (!network->road_count)
        return weft_text_refuse(text, "the file has no links; it may be cut off");

    number_nodes(setup, network, file->first_thru);
    if (file->nodes >= 0 && network->node_count > file->nodes)
        return weft_text_refuse_at(text,
                                   reader.first_high_line ? reader.first_high_line : text->line,
                                   "the links join %u nodes, but <NUMBER OF NODES> is %u",
                                   network->node_count, (uint32_t)file->nodes);
    warn_of_oddities(&reader);
    weft_setup_free(setup, text->contents);
    *zones = file->zones;
    return network_join(setup, network);
}
