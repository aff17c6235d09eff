/* Placements of a grid, held to the ideal load and to the cut of straight borders. */
#include "tests/toolkit/suite.h"

#include <stdlib.h>
#include <weft/random.h>
#include <weft/toolkit/balance.h>

enum { SIDE = 48, LPS = SIDE * SIDE, WORKERS = 4, LINKS_OF_A_BORDER = 2 * SIDE };

struct grid {
    weft_setup setup;
    weft_graph graph;
    weft_link links[4 * LPS];
    uint64_t first_link[LPS + 1];
    weft_id at[LPS]; /* by place, row by row */
    uint16_t preferred[LPS];
    uint16_t owner[LPS];
    double weight[LPS];
    _Alignas(16) char memory[200 * LPS];
    size_t used;
};

static void *allocate(weft_setup *setup, void *memory, size_t count, size_t size)
{
    struct grid *grid = (struct grid *)setup;
    void *fresh = grid->memory + grid->used;
    grid->used += (count * size + 15) / 16 * 16;
    ck_assert(!memory && grid->used <= sizeof grid->memory);
    return fresh;
}

static void link_places(struct grid *grid)
{
    int place_of[LPS];
    for (int place = 0; place < LPS; place++)
        place_of[grid->at[place]] = place;
    uint64_t count = 0;
    for (weft_id lp = 0; lp < LPS; lp++) {
        int place = place_of[lp];
        const int next[] = {place % SIDE ? place - 1 : -1, (place + 1) % SIDE ? place + 1 : -1,
                            place - SIDE, place + SIDE};
        for (int i = 0; i < COUNT(next); i++)
            if (next[i] >= 0 && next[i] < LPS)
                grid->links[count++] = (weft_link){.from = lp, .to = grid->at[next[i]], .delay = 1};
        grid->first_link[lp + 1] = count;
    }
    grid->graph =
        (weft_graph){LPS, sizeof(weft_link), -1, count, grid->links, grid->first_link, NULL};
}

/* Each worker prefers a band of rows. */
static struct grid *new_grid(bool scrambled, uint32_t processes)
{
    static const weft_setup_api api = {.size = sizeof api, .resize = allocate};
    struct grid *grid = calloc(1, sizeof *grid);
    weft_rng rng = weft_rng_seeded(1, 0);
    for (weft_id place = 0; place < LPS; place++) {
        weft_id other = scrambled ? (weft_id)weft_below(&rng, place + 1) : place;
        grid->at[place] = grid->at[other];
        grid->at[other] = place;
    }
    for (int place = 0; place < LPS; place++)
        grid->preferred[grid->at[place]] = (uint16_t)(place * WORKERS / LPS);
    link_places(grid);
    grid->setup = (weft_setup){
        .api = &api, .workers = WORKERS, .processes = processes, .graph = &grid->graph};
    return grid;
}

static void heat_rows(struct grid *grid, int first, int count)
{
    for (int place = 0; place < LPS; place++)
        grid->weight[grid->at[place]] =
            place / SIDE >= first && place / SIDE < first + count ? 5 : 1;
}

static void balance(struct grid *grid, uint32_t stripes)
{
    weft_balance(&grid->setup, &(weft_placement){grid->owner, grid->preferred, grid->weight, NULL},
                 stripes);
}

/* The heaviest of some workers, over their mean. */
static double imbalance(const struct grid *grid, int first, int count)
{
    double load[WORKERS] = {0};
    for (int lp = 0; lp < LPS; lp++)
        load[grid->owner[lp]] += grid->weight[lp];
    double most = 0;
    double sum = 0;
    for (int i = first; i < first + count; i++) {
        most = load[i] > most ? load[i] : most;
        sum += load[i];
    }
    return most * count / sum;
}

START_TEST(one_stripe_is_even_and_keeps_neighbours_together_however_they_are_numbered)
{
    struct grid *grid = new_grid(_i, 1);
    heat_rows(grid, 0, 12);
    balance(grid, 1);
    ck_assert_double_lt(imbalance(grid, 0, WORKERS), 1.02);
    ck_assert_uint_le(weft_links_cut(&grid->graph, grid->owner),
                      2 * (WORKERS - 1) * LINKS_OF_A_BORDER);
    free(grid);
}
END_TEST

START_TEST(many_stripes_stay_even_when_the_load_moves)
{
    struct grid *grid = new_grid(false, 1);
    heat_rows(grid, 0, 12);
    balance(grid, _i ? 16 : 1);
    heat_rows(grid, 31, 12);
    ck_assert(_i ? imbalance(grid, 0, WORKERS) < 1.05 : imbalance(grid, 0, WORKERS) > 2);
    free(grid);
}
END_TEST

START_TEST(each_process_is_balanced_by_itself)
{
    struct grid *grid = new_grid(true, 2);
    heat_rows(grid, 0, 6);
    balance(grid, 1);
    for (int lp = 0; lp < LPS; lp++)
        ck_assert_int_eq(grid->owner[lp] / 2, grid->preferred[lp] / 2);
    ck_assert_double_lt(imbalance(grid, 0, 2), 1.02);
    ck_assert_double_lt(imbalance(grid, 2, 2), 1.02);
    free(grid);
}
END_TEST

void add_balance_tests(TCase *tests)
{
    tcase_add_loop_test(
        tests, one_stripe_is_even_and_keeps_neighbours_together_however_they_are_numbered, 0, 2);
    tcase_add_loop_test(tests, many_stripes_stay_even_when_the_load_moves, 0, 2);
    tcase_add_test(tests, each_process_is_balanced_by_itself);
}
