#include "tests/toolkit/suite.h"

#include <weft/random.h>
#include <weft/toolkit/heap.h>

/* `times` is by value, with WEFT_NEVER for what is not in the heap. */
static void take_earliest(weft_heap *heap, weft_time *times, int pushed)
{
    weft_time least = WEFT_NEVER;
    for (int value = 0; value < pushed; value++)
        least = weft_time_min(least, times[value]);
    weft_heap_item taken = weft_heap_pop(heap);
    if (taken.time != least || times[taken.value] != least)
        ck_abort_msg("it gave time %lld before %lld", (long long)taken.time, (long long)least);
    times[taken.value] = WEFT_NEVER;
}

START_TEST(a_heap_gives_each_item_once_and_the_earliest_first)
{
    enum { ITEMS = 1000 };
    weft_time times[ITEMS];
    weft_heap_item items[ITEMS];
    weft_heap heap = {.items = items};
    weft_rng rng = weft_rng_seeded(1, 0);
    for (int pushed = 0; pushed < ITEMS || heap.count;) {
        if (pushed == ITEMS || (heap.count && weft_chance(&rng, 0.45))) {
            take_earliest(&heap, times, pushed);
            continue;
        }
        times[pushed] = (weft_time)weft_below(&rng, 50);
        weft_heap_push(&heap, times[pushed], pushed);
        pushed++;
    }
    for (int value = 0; value < ITEMS; value++)
        ck_assert_int_eq(times[value], WEFT_NEVER);
}
END_TEST

void add_heap_tests(TCase *tests)
{
    tcase_add_test(tests, a_heap_gives_each_item_once_and_the_earliest_first);
}
