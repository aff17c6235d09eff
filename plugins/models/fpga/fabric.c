#include "fabric.h"

#include "cover.h"

#include <stdio.h>
#include <stdlib.h>

/* With these shares a side of 42 gives the 2,387 processes and 10,978 channels of Lemeire and
 * Dirkx's model. Narrow LUTs have five inputs, and the others six. */
enum { SHARE_OF = 42 * 42, FLOP_SHARE = 537, NARROW_SHARE = 227 };
enum {
    USUAL_REACH = 3,
    MAX_REACH = 12,
    MAX_NEARBY = 2 * (2 * MAX_REACH + 1) * (2 * MAX_REACH + 1)
};
enum { NAME_BYTES = sizeof "flop_65535_65535" };

/* A tile, or a place in the ring. Cells that it lacks are NONE. */
struct site {
    uint32_t lut;
    uint32_t launcher; /* a flip-flop or an input pad */
    int level;         /* its LUT reads only LUTs of lower levels, so there is no loop */
};

struct builder {
    weft_setup *setup;
    struct circuit *circuit;
    struct fabric_plan plan;
    weft_rng rng;
    struct site *sites;
    char *names;
};

static struct site *site_at(const struct builder *builder, int x, int y)
{
    return &builder->sites[y * (builder->plan.side + 2) + x];
}

/* Spreads `share` of every SHARE_OF tiles evenly, the first one included. */
static bool is_among(const struct builder *builder, int x, int y, int64_t share)
{
    return ((y - 1) * builder->plan.side + x - 1) * share % SHARE_OF < share;
}

/* Place `step` of the 4 * side in the ring, clockwise. Even ones are inputs. */
static void ring_position(int side, int step, int *x, int *y)
{
    int along = step % side + 1;
    const int xs[] = {along, side + 1, side + 1 - along, 0};
    const int ys[] = {0, along, side + 1, side + 1 - along};
    *x = xs[step / side];
    *y = ys[step / side];
}

static uint32_t add_cell(struct builder *builder, struct cell cell, const char *kind, int x, int y)
{
    int span = 2 * (builder->plan.side + 2);
    cell.x = (uint16_t)((2 * x + 1) * POSITIONS / span);
    cell.y = (uint16_t)((2 * y + 1) * POSITIONS / span);
    uint32_t id = circuit_add_cell(builder->setup, builder->circuit, cell);
    if (builder->names) {
        char *name = builder->names + (size_t)id * NAME_BYTES;
        snprintf(name, NAME_BYTES, "%s_%u_%u", kind, (uint16_t)x, (uint16_t)y);
        circuit_add_net(builder->setup, builder->circuit, (struct net){name, 0, id});
    }
    return id;
}

static struct pin route(const struct builder *builder, uint32_t source, int distance)
{
    const struct delays *delays = &builder->circuit->delays;
    weft_time further = distance > 1 ? (distance - 1) * delays->tile : 0;
    return (struct pin){source, (uint32_t)(delays->routing + further)};
}

/* The nets within `reach` tiles that the LUT at (x, y) may read. Gives how many. */
static uint32_t nearby(const struct builder *builder, int x, int y, int reach, struct pin *found)
{
    int last = builder->plan.side + 1;
    uint32_t count = 0;
    for (int row = y > reach ? y - reach : 0; row <= y + reach && row <= last; row++)
        for (int column = x > reach ? x - reach : 0; column <= x + reach && column <= last;
             column++) {
            const struct site *site = site_at(builder, column, row);
            int distance = abs(column - x) + abs(row - y);
            if (site->launcher != NONE && distance <= reach)
                found[count++] = route(builder, site->launcher, distance);
            if (site->lut != NONE && distance <= reach &&
                site->level < site_at(builder, x, y)->level)
                found[count++] = route(builder, site->lut, distance);
        }
    return count;
}

static void add_tile(struct builder *builder, int x, int y)
{
    uint32_t wanted = TABLE_PINS - is_among(builder, x, y, NARROW_SHARE);
    struct pin found[MAX_NEARBY];
    uint32_t count = 0;
    for (int reach = USUAL_REACH; count < wanted && reach <= MAX_REACH; reach++)
        count = nearby(builder, x, y, reach, found);

    struct cell cell = {.type = LUT, .function = weft_random(&builder->rng)};
    uint32_t lut = add_cell(builder, cell, "lut", x, y);
    for (; wanted && count; wanted--) {
        struct pin *chosen = &found[weft_below(&builder->rng, count)];
        circuit_add_pin(builder->setup, builder->circuit, *chosen);
        *chosen = found[--count];
    }
    if (site_at(builder, x, y)->launcher != NONE) {
        add_cell(builder, (struct cell){.type = FLOP, .divider = 1}, "flop", x, y);
        circuit_add_pin(builder->setup, builder->circuit, route(builder, lut, 0));
    }
}

/* Numbers the tiles' cells ahead of adding them, since a LUT reads later tiles too. */
static void plan_tiles(struct builder *builder)
{
    uint32_t id = builder->circuit->cell_count;
    int top = builder->plan.depth - 1;
    for (int y = 1; y <= builder->plan.side; y++)
        for (int x = 1; x <= builder->plan.side; x++) {
            struct site *site = site_at(builder, x, y);
            bool has_flop = is_among(builder, x, y, FLOP_SHARE);
            site->lut = id++;
            site->launcher = has_flop ? id++ : NONE;
            site->level = has_flop ? top : (int)weft_below(&builder->rng, (uint64_t)top);
        }
}

static void add_inputs(struct builder *builder)
{
    int side = builder->plan.side;
    for (int step = 0, x = 0, y = 0; step < 4 * side; step += 2) {
        ring_position(side, step, &x, &y);
        struct cell pad = {.type = INPUT, .column = builder->circuit->inputs++};
        site_at(builder, x, y)->launcher = add_cell(builder, pad, "in", x, y);
    }
    add_cell(builder, (struct cell){.type = CLOCK, .divider = 1, .clocked = true}, "clk", 0, 0);
}

/* An output shows the tile beside it. */
static void add_outputs(struct builder *builder)
{
    int side = builder->plan.side;
    builder->circuit->monitor =
        circuit_add_cell(builder->setup, builder->circuit, (struct cell){.type = MONITOR});
    for (int step = 1, x = 0, y = 0; step < 4 * side; step += 2) {
        ring_position(side, step, &x, &y);
        const struct site *site = site_at(builder, x + !x - (x > side), y + !y - (y > side));
        uint32_t source = site->launcher != NONE ? site->launcher : site->lut;
        circuit_add_pin(builder->setup, builder->circuit, route(builder, source, 1));
    }
}

void fabric_generate(weft_setup *setup, struct circuit *circuit, struct fabric_plan plan)
{
    size_t sites = (size_t)(plan.side + 2) * (size_t)(plan.side + 2);
    struct builder builder = {
        .setup = setup,
        .circuit = circuit,
        .plan = plan,
        .rng = weft_rng_seeded(plan.seed, (uint64_t)1 << 32),
        .sites = weft_setup_alloc(setup, sites, sizeof(struct site)),
        .names = plan.named ? weft_setup_alloc(setup, 2 * sites, NAME_BYTES) : NULL,
    };
    for (size_t i = 0; i < sites; i++)
        builder.sites[i] = (struct site){.lut = NONE, .launcher = NONE};
    circuit_add_scope(setup, circuit, (struct scope){"fabric", 0});
    add_inputs(&builder);
    plan_tiles(&builder);
    for (int y = 1; y <= plan.side; y++)
        for (int x = 1; x <= plan.side; x++)
            add_tile(&builder, x, y);
    add_outputs(&builder);
    weft_setup_free(setup, builder.sites);
}
