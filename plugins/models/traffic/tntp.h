/* Readers for the TNTP files of the TransportationNetworks collection. Each function gives
 * false after a refusal. */
#ifndef TRAFFIC_TNTP_H
#define TRAFFIC_TNTP_H

#include "demand.h"
#include "network.h"

#include <weft/toolkit/text.h>

#define TNTP_MAX_NODE UINT32_MAX
#define TNTP_NO_NODE UINT32_MAX /* as an LP's id */

/* A file whose metadata has been read. A number that it did not state is -1. */
struct tntp {
    weft_text text;
    bool has_line; /* `text` is at a line of data */
    int64_t zones;
    int64_t nodes;
    int64_t links;
    int64_t first_thru;
    double total_flow;
};

bool tntp_open(struct tntp *file, weft_setup *setup, const char *path);

/* Passes over `word` if the line goes on with it, in any letter case. */
bool tntp_skip(weft_text *text, const char *word);

bool tntp_is_last_line(const weft_text *text);

/* The LP of the node with this number, or TNTP_NO_NODE. */
weft_id tntp_node(const struct network *network, int64_t number);

/* Gives the joined network, and the file's <NUMBER OF ZONES>. */
bool tntp_read_network(weft_setup *setup, const char *path, struct network *network,
                       int64_t *zones);

/* Gives each pair of different zones that has any trips, once. */
bool tntp_read_trips(weft_setup *setup, const char *path, const struct network *network,
                     int64_t zones, struct demand *demand);

#endif
