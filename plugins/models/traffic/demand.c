#include "demand.h"

void demand_add(weft_setup *setup, struct demand *demand, struct pair pair)
{
    demand->pairs = weft_setup_resize(setup, demand->pairs, demand->pair_count + 1, sizeof pair);
    demand->pairs[demand->pair_count++] = pair;
}

/* The pivotal method of Deville and Tille. One pair holds the fraction left over so far, and
 * contests it with the next. Each pair is rounded up with the probability of its own fraction,
 * and the total is off by less than one car. */
static void round_pairs(struct demand *demand, double scale, weft_rng *rng)
{
    struct pair *holder = demand->pairs;
    double held = 0;
    for (uint32_t i = 0; i < demand->pair_count; i++) {
        struct pair *pair = &demand->pairs[i];
        double trips = pair->trips * scale;
        pair->cars = (uint32_t)trips;
        double fraction = trips - pair->cars;
        held += fraction;
        if (held < 1) {
            holder = weft_uniform(rng) * held < fraction ? pair : holder;
            continue;
        }
        if (weft_uniform(rng) * (2 - held) < 1 - fraction) {
            holder->cars++;
            holder = pair;
        } else {
            pair->cars++;
        }
        held -= 1;
    }
    if (weft_chance(rng, held))
        holder->cars++;
}

static bool are_coprime(uint32_t a, uint32_t b)
{
    while (b) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a == 1;
}

static uint32_t golden_stride(uint32_t cars)
{
    uint32_t stride = (uint32_t)(cars * 0.6180339887498949);
    while (!are_coprime(stride, cars))
        stride++;
    return stride;
}

/* Drops the pairs that got no car. */
static void index_origins(struct demand *demand)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < demand->pair_count; i++) {
        struct pair pair = demand->pairs[i];
        struct origin *origin = &demand->origins[pair.origin];
        if (!pair.cars)
            continue;
        if (origin->pairs++ == 0)
            origin->first_pair = kept;
        demand->cars += pair.cars;
        pair.cars = origin->cars += pair.cars;
        demand->pairs[kept++] = pair;
    }
    demand->pair_count = kept;
}

bool demand_round(weft_setup *setup, struct demand *demand, uint32_t nodes, double scale)
{
    double total = 0;
    for (uint32_t i = 0; i < demand->pair_count; i++)
        total += demand->pairs[i].trips * scale;
    if (total > MAX_CARS + 0.5)
        return weft_refuse(setup, "%.0f cars are too many: the limit is %.0f; lower demand_scale",
                           total, MAX_CARS);
    weft_rng rng = weft_rng_seeded(setup->seed, ROUNDING_STREAM);
    round_pairs(demand, scale, &rng);
    demand->origins = weft_setup_alloc(setup, nodes, sizeof *demand->origins);
    index_origins(demand);
    demand->pairs =
        weft_setup_resize(setup, demand->pairs, demand->pair_count, sizeof(struct pair));
    for (struct origin *origin = demand->origins; origin < demand->origins + nodes; origin++) {
        origin->stride = golden_stride(origin->cars);
        origin->offset = (uint32_t)weft_below(&rng, origin->cars);
    }
    if (!demand->cars)
        weft_warn(setup, "the demand comes to no car at all");
    return true;
}

/* A stride that is coprime to the number of cars visits each once, with no state to keep. One
 * near the golden ratio spreads the cars of each pair evenly over the period. */
weft_id demand_destination(const struct demand *demand, weft_id origin, uint32_t car)
{
    const struct origin *from = &demand->origins[origin];
    uint64_t place = ((uint64_t)car * from->stride + from->offset) % from->cars;
    const struct pair *pair = &demand->pairs[from->first_pair];
    for (uint32_t count = from->pairs; count > 1; count -= count / 2)
        if (pair[count / 2 - 1].cars <= place)
            pair += count / 2;
    return pair->destination;
}
