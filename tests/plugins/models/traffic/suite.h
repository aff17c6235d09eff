#ifndef TESTS_PLUGINS_MODELS_TRAFFIC_SUITE_H
#define TESTS_PLUGINS_MODELS_TRAFFIC_SUITE_H

#include "tests/support/support.h"

#define GRID "model=traffic sync=sequential "
#define FILES GRID "traffic.network=net.tntp traffic.trips=trips.tntp "
#define CSV "traffic.roads_csv=roads.csv "

/* A line of roads.csv. */
struct road_row {
    double road, from, to, capacity, time, room, flow;
    double mean_delay, origin_wait, max_delay, max_queue, gridlocks;
};

enum { MOST_ROWS = 1024 };

struct road_table {
    int count;
    struct road_row rows[MOST_ROWS]; /* by the `road` column */
};

void read_roads(struct road_table *table);

/* Write net.tntp and trips.tntp. */
void write_files(const char *network, const char *trips);
void write_town(void);

#define assert_near(actual, expected, share)                                                       \
    ck_assert_double_eq_tol(actual, expected, (share) * (expected))

void add_grid_tests(TCase *tests);
void add_queue_tests(TCase *tests);
void add_route_tests(TCase *tests);
void add_tntp_tests(TCase *tests);

#endif
