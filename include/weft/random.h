/* Random streams: xoroshiro128++ (Blackman and Vigna, "Scrambled Linear Pseudorandom Number
 * Generators"), seeded through SplitMix64.
 *
 * Every function here gives the same bits on every machine and in every release. The
 * distributions are in the toolkit library, and use only operations whose rounding IEEE 754
 * fixes. It does not fix that of libm's log and exp, so use weft_log and weft_exp. */
#ifndef WEFT_RANDOM_H
#define WEFT_RANDOM_H

#include <weft/plugin.h>

typedef struct weft_rng {
    uint64_t word[2];
} weft_rng;

/* SplitMix64's output function: a bijection in which each input bit affects every output bit. */
static inline uint64_t weft_mix(uint64_t x)
{
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9u;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebu;
    return x ^ (x >> 31);
}

/* Starts one of a seed's random streams. LP i draws from stream i. Streams from 2^32 up are
 * free for a model's set-up. */
static inline weft_rng weft_rng_seeded(uint64_t seed, uint64_t stream)
{
    const uint64_t golden = 0x9e3779b97f4a7c15u;
    uint64_t start = weft_mix(seed + golden) + 2 * stream * golden;
    weft_rng rng = {{weft_mix(start + golden), weft_mix(start + 2 * golden)}};
    return rng;
}

static inline uint64_t weft_rotate(uint64_t x, unsigned bits)
{
    return x << bits | x >> (64 - bits);
}

static inline uint64_t weft_random(weft_rng *rng)
{
    uint64_t low = rng->word[0];
    uint64_t high = rng->word[1];
    uint64_t result = weft_rotate(low + high, 17) + low;
    high ^= low;
    rng->word[0] = weft_rotate(low, 49) ^ high ^ high << 21;
    rng->word[1] = weft_rotate(high, 28);
    return result;
}

/* A uniform real in [0, 1). */
static inline double weft_uniform(weft_rng *rng)
{
    return (double)(int64_t)(weft_random(rng) >> 11) / 9007199254740992.0;
}

/* An integer in [0, bound). It is uniform but for a bias of at most bound / 2^64. */
static inline uint64_t weft_below(weft_rng *rng, uint64_t bound)
{
    return (uint64_t)(__extension__((unsigned __int128)weft_random(rng) * bound) >> 64);
}

/* True with this probability. */
static inline bool weft_chance(weft_rng *rng, double probability)
{
    return weft_uniform(rng) < probability;
}

/* A parameter outside its range gives NaN, or 0 where the result is an integer. */
WEFT_EXTERN double weft_exponential(weft_rng *rng, double mean);
WEFT_EXTERN double weft_normal(weft_rng *rng, double mean, double deviation);
WEFT_EXTERN double weft_lognormal(weft_rng *rng, double mu, double sigma);
WEFT_EXTERN double weft_gamma(weft_rng *rng, double shape, double scale);
WEFT_EXTERN double weft_weibull(weft_rng *rng, double shape, double scale);
WEFT_EXTERN double weft_pareto(weft_rng *rng, double shape, double minimum);
/* From `low` to `high`, and most likely at `mode`, which may be either end. */
WEFT_EXTERN double weft_triangular(weft_rng *rng, double low, double mode, double high);
/* The number of failures before the first success, where `success` is a probability. */
WEFT_EXTERN uint64_t weft_geometric(weft_rng *rng, double success);
WEFT_EXTERN uint64_t weft_poisson(weft_rng *rng, double mean);
/* The number of successes in `n` trials of probability `p`. Its time does not grow with `n`. */
WEFT_EXTERN uint64_t weft_binomial(weft_rng *rng, uint64_t n, double p);

WEFT_EXTERN double weft_log(double x);
WEFT_EXTERN double weft_exp(double x);

#endif
