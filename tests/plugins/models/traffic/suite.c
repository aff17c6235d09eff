#include "tests/plugins/models/traffic/suite.h"

#include <stdlib.h>

void read_roads(struct road_table *table)
{
    static const char header[] =
        "road,from,to,capacity,free_flow_seconds,room,flow,"
        "mean_delay_seconds,origin_wait_seconds,max_delay_seconds,max_queue,gridlocks\n";
    char *at = read_file("roads.csv");
    ck_assert_int_eq(strncmp(at, header, strlen(header)), 0);
    at += strlen(header);
    for (table->count = 0; *at; table->count++) {
        double cells[sizeof(struct road_row) / sizeof(double)];
        for (int i = 0; i < COUNT(cells); i++, at++)
            cells[i] = strtod(at, &at);
        ck_assert(at[-1] == '\n' && cells[0] >= 1 && cells[0] <= MOST_ROWS);
        memcpy(&table->rows[(int)cells[0] - 1], cells, sizeof cells);
    }
}

void write_files(const char *network, const char *trips)
{
    write_file("net.tntp", network);
    write_file("trips.tntp", trips);
}

void write_town(void)
{
    write_files(read_file(text("%s/tests/plugins/models/traffic/town_net.tntp", source_dir)),
                read_file(text("%s/tests/plugins/models/traffic/town_trips.tntp", source_dir)));
}

void add_tests(TCase *tests)
{
    add_grid_tests(tests);
    add_queue_tests(tests);
    add_route_tests(tests);
    add_tntp_tests(tests);
}
