/* Mock workers around a real GVT plugin. The test sets their local minima, and decides
 * when each takes a step and when each event and control message arrives. */
#ifndef TESTS_PLUGINS_GVT_MOCK_H
#define TESTS_PLUGINS_GVT_MOCK_H

#include <weft/gvt.h>

enum { MOCK_WORKERS = 4, MOCK_LETTERS = 256, MOCK_ALLOCATIONS = 64 };

/* Options that it does not name are 2 if they are fanouts, and otherwise "auto" or "off"
 * where that is the default, and else 10^9. */
struct mock_option {
    const char *name;
    int64_t value;
};

struct mock_worker {
    weft_worker view;
    struct mock *mock;
    void *plugin;
    weft_time minimum;
    weft_time published;
    uint32_t cap;
    uint32_t serial;
    int released;
};

struct letter {
    uint32_t from;
    uint32_t to;
    size_t size;
    uint64_t data[64];
};

struct mock {
    weft_setup setup;
    void *library;
    const weft_plugin *descriptor;
    const weft_gvt *gvt;
    const struct mock_option *options;
    struct mock_worker workers[MOCK_WORKERS];
    struct letter letters[MOCK_LETTERS]; /* every control message, in the order of sending */
    int sent;
    int delivered;
    void *allocations[MOCK_ALLOCATIONS];
    int allocation_count;
};

/* `options` ends with an empty one. */
struct mock *mock_open(const char *plugin, uint32_t workers, const struct mock_option *options);
void mock_close(struct mock *mock);

void mock_step(struct mock *mock, uint32_t worker, uint32_t executed);
void mock_urge(struct mock *mock, uint32_t worker);
/* Delivers the oldest control message, and lets its receiver step. False if none waits. */
bool mock_deliver(struct mock *mock);
/* Lets every worker step, and delivers messages, many times over. */
void mock_settle(struct mock *mock);

/* Gives the event as it left, and expects the verdict. */
weft_event mock_offer(struct mock *mock, uint32_t from, weft_event event, uint32_t verdict);
weft_event mock_send(struct mock *mock, uint32_t from, weft_time time);
void mock_receive(struct mock *mock, uint32_t to, weft_event event);

#endif
