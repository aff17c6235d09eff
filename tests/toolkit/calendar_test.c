/* The calendar against a plain sorted list. */
#include "tests/toolkit/suite.h"

#include <stdlib.h>
#include <weft/random.h>
#include <weft/toolkit/calendar.h>

enum { LPS = 64, MOST_PAYLOAD = 5000 };

struct allocation {
    _Alignas(16) struct allocation *next;
    struct allocation **link;
    size_t size;
};

struct bench {
    weft_worker worker;
    struct allocation *allocations;
    size_t bytes;
    weft_calendar *calendar;
    weft_rng rng;
    uint32_t sequence;
    weft_time now;
    weft_event *list; /* latest first */
    size_t count;
};

static void *alloc(weft_worker *worker, size_t size)
{
    struct bench *bench = (struct bench *)worker;
    struct allocation *allocation = malloc(sizeof *allocation + size);
    *allocation = (struct allocation){bench->allocations, &bench->allocations, size};
    if (allocation->next)
        allocation->next->link = &allocation->next;
    bench->allocations = allocation;
    bench->bytes += size;
    return allocation + 1;
}

static void dealloc(weft_worker *worker, void *memory, size_t size)
{
    if (!memory)
        return;
    struct allocation *allocation = (struct allocation *)memory - 1;
    if (allocation->size != size)
        ck_abort_msg("%zu bytes were freed as %zu", allocation->size, size);
    *allocation->link = allocation->next;
    if (allocation->next)
        allocation->next->link = allocation->link;
    ((struct bench *)worker)->bytes -= size;
    free(allocation);
}

static void foresee(weft_worker *worker, const weft_event *const *events, size_t stride,
                    size_t count)
{
    (void)worker;
    for (size_t i = 0; i < count; i++)
        if (events[i * stride / sizeof(void *)]->target >= LPS)
            ck_abort_msg("the calendar foresaw what is no event");
}

static void open_bench(struct bench *bench, uint64_t seed, size_t most)
{
    static const weft_worker_api api = {.alloc = alloc, .free = dealloc, .foresee = foresee};
    *bench = (struct bench){.worker = {.api = &api},
                            .rng = weft_rng_seeded(seed, 0),
                            .list = calloc(most, sizeof(weft_event))};
    bench->calendar = weft_calendar_new(&bench->worker);
}

static void close_bench(struct bench *bench)
{
    for (struct allocation *at = bench->allocations, *next; at; at = next) {
        next = at->next;
        free(at);
    }
    free(bench->list);
}

/* Written out here, so that the header's comparison is tested too. */
static bool is_later(const weft_event *a, const weft_event *b)
{
    const int64_t left[] = {a->time, a->depth, a->sender, a->sequence, a->serial, !a->flags};
    const int64_t right[] = {b->time, b->depth, b->sender, b->sequence, b->serial, !b->flags};
    int field = 0;
    while (field < COUNT(left) - 1 && left[field] == right[field])
        field++;
    return left[field] > right[field];
}

static void push(struct bench *bench, weft_event header)
{
    struct {
        weft_event header;
        unsigned char payload[MOST_PAYLOAD + 8];
    } event;
    event.header = header;
    memset(event.payload, (int)header.sequence, header.size + 8u);
    weft_calendar_push(bench->calendar, &event.header);
    size_t low = 0;
    for (size_t high = bench->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (is_later(&bench->list[middle], &header))
            low = middle + 1;
        else
            high = middle;
    }
    memmove(bench->list + low + 1, bench->list + low, (bench->count++ - low) * sizeof header);
    bench->list[low] = header;
}

static void pop(struct bench *bench)
{
    const weft_event *event = weft_calendar_peek(bench->calendar);
    if (!bench->count) {
        if (event)
            ck_abort_msg("an empty calendar gave an event");
        return;
    }
    const weft_event *expected = &bench->list[--bench->count];
    if (!event || memcmp(event, expected, sizeof *event) != 0)
        ck_abort_msg("the calendar did not give the event at %lld", (long long)expected->time);
    const unsigned char *payload = weft_payload(event);
    if (event->size &&
        (payload[0] != (uint8_t)event->sequence || payload[event->size - 1] != *payload))
        ck_abort_msg("a payload changed");
    weft_calendar_pop(bench->calendar, event);
    bench->now = event->time;
}

enum habit { SPREAD, TIES, FAR_FUTURE, STRAGGLERS, ONE_TICK, ANY_SCALE, HABITS };

static weft_time next_time(struct bench *bench, enum habit habit, weft_time scale)
{
    weft_rng *rng = &bench->rng;
    weft_time delay = (weft_time)weft_exponential(rng, (double)scale);
    if (habit == TIES)
        delay = (weft_time)weft_below(rng, 3) * scale;
    else if (habit == ONE_TICK)
        delay = 0;
    else if (habit == ANY_SCALE || (habit == FAR_FUTURE && weft_chance(rng, 0.1)))
        delay = (weft_time)(weft_random(rng) >> (2 + weft_below(rng, 62)));
    else if (habit == STRAGGLERS && weft_chance(rng, 0.3))
        return weft_time_max(0, bench->now - delay * (weft_time)weft_below(rng, 30));
    return weft_time_min(weft_time_add(bench->now, delay), WEFT_TIME_MAX);
}

static void push_random(struct bench *bench, enum habit habit, weft_time scale)
{
    weft_rng *rng = &bench->rng;
    weft_event event = {.time = next_time(bench, habit, scale)};
    event.sender = (weft_id)weft_below(rng, LPS);
    event.depth = weft_chance(rng, 0.2) ? (uint16_t)weft_below(rng, 3) : 0;
    event.sequence = bench->sequence++ * 2654435761u;
    event.target = (weft_id)weft_below(rng, LPS);
    if (weft_chance(rng, 0.2))
        event.size = (uint16_t)weft_below(rng, weft_chance(rng, 0.02) ? MOST_PAYLOAD : 90);
    push(bench, event);
    /* Now and then it is cancelled and sent again, over and over. */
    for (uint64_t again = weft_chance(rng, 0.01) ? weft_below(rng, 24) : 0; again > 0; again--) {
        weft_event anti = event;
        anti.flags = WEFT_EVENT_ANTI;
        push(bench, anti);
        event.serial += 0x30000001u;
        push(bench, event);
    }
}

static void count_event(void *count, const weft_event *event)
{
    (void)event;
    ++*(size_t *)count;
}

START_TEST(the_calendar_agrees_with_a_sorted_list)
{
    struct bench bench;
    open_bench(&bench, (uint64_t)_i, 8000);
    for (int phase = 0; phase < 10; phase++) {
        enum habit habit = (enum habit)weft_below(&bench.rng, HABITS);
        weft_time scale = (weft_time)1 << weft_below(&bench.rng, 40);
        size_t population = weft_below(&bench.rng, 1u << weft_below(&bench.rng, 13));
        bool burst = weft_chance(&bench.rng, 0.5);
        for (int step = 0; step < 6000; step++) {
            if (bench.count < population + 40 &&
                weft_chance(&bench.rng, bench.count >= population ? 0.3
                                        : burst                   ? 1
                                                                  : 0.7))
                push_random(&bench, habit, scale);
            else
                pop(&bench);
        }
        size_t seen = 0;
        weft_calendar_visit(bench.calendar, count_event, &seen);
        ck_assert_uint_eq(seen, bench.count);
    }
    while (bench.count)
        pop(&bench);
    ck_assert_int_eq(weft_calendar_minimum(bench.calendar), WEFT_NEVER);
    close_bench(&bench);
}
END_TEST

/* Anything quadratic would run into the time limit here. */
START_TEST(a_crowd_at_one_tick_and_its_children_come_in_order)
{
    const uint32_t crowd = 300000;
    struct bench bench;
    open_bench(&bench, 1, 1);
    weft_calendar_push(bench.calendar, &(weft_event){.time = WEFT_TIME_MAX});
    ck_assert_int_eq(weft_calendar_minimum(bench.calendar), WEFT_TIME_MAX);
    for (uint32_t i = 0; i < crowd; i++)
        weft_calendar_push(bench.calendar,
                           &(weft_event){.time = 77, .sender = i * 7919 % 1000, .sequence = i});
    weft_event last = {0};
    uint32_t taken = 0;
    for (const weft_event *event; (event = weft_calendar_peek(bench.calendar))->time == 77;
         taken++) {
        if (!is_later(event, &last))
            ck_abort_msg("event %u is out of order", taken);
        weft_calendar_pop(bench.calendar, event);
        last = *event;
        if (!last.depth)
            weft_calendar_push(bench.calendar,
                               &(weft_event){.time = 77, .depth = 1, .sequence = ~taken});
    }
    ck_assert_uint_eq(taken, 2 * crowd);
    close_bench(&bench);
}
END_TEST

START_TEST(a_few_busy_events_before_a_far_timer_take_no_more_memory_over_time)
{
    struct bench bench;
    open_bench(&bench, 1, 16);
    push(&bench, (weft_event){.time = WEFT_TIME_MAX});
    for (uint32_t i = 0; i < 100000; i++) {
        push(&bench, (weft_event){.time = bench.now + 1000 + i % 7, .sequence = i});
        if (i > 3)
            pop(&bench);
    }
    ck_assert_uint_lt(bench.bytes, 200000);
    close_bench(&bench);
}
END_TEST

void add_calendar_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_calendar_agrees_with_a_sorted_list, 0, 40);
    tcase_add_test(tests, a_crowd_at_one_tick_and_its_children_come_in_order);
    tcase_add_test(tests, a_few_busy_events_before_a_far_timer_take_no_more_memory_over_time);
}
