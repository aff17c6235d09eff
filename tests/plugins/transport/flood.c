#include "flood.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <weft/transport.h>

/* 8 MiB: far more than a receiver can hold without taking any. */
enum { MESSAGES = 8192, WORDS = 128, LATER_POLLS = 1000 };

struct link {
    const weft_transport *transport;
    void *self;
    uint64_t received;
    uint64_t damaged;
};

static void *allocate(weft_setup *setup, void *memory, size_t count, size_t size)
{
    (void)setup;
    void *fresh = memory ? NULL : calloc(count, size);
    if (!fresh)
        abort();
    return fresh;
}

WEFT_PRINTF(2, 0) static void refuse(weft_setup *setup, const char *format, va_list args)
{
    (void)setup;
    vfprintf(stderr, format, args);
    abort();
}

static void take(void *context, uint32_t from, const void *data, size_t size)
{
    struct link *link = context;
    const uint64_t *words = data;
    link->damaged += from != 0 || size != WORDS * sizeof *words || words[0] != link->received ||
                     words[WORDS - 1] != link->received;
    link->received++;
}

static void ignore(void *context, uint32_t from, const void *data, size_t size)
{
    (void)context, (void)from, (void)data, (void)size;
}

static bool is_congested(struct link *link)
{
    return link->transport->poll(link->self, take, link);
}

static void meet(const struct link *link)
{
    link->transport->gather(link->self, "", 1, ignore, NULL);
}

static bool send_one(struct link *link, uint64_t number)
{
    const uint64_t words[WORDS] = {number, [WORDS - 1] = number};
    link->transport->send(link->self, 1, words, sizeof words);
    return is_congested(link);
}

static void send_all(struct link *link)
{
    printf("after one message: %s\n", send_one(link, 0) ? "congested" : "clear");
    for (uint64_t number = 1; number < MESSAGES; number++)
        send_one(link, number);
    bool stays = true;
    for (int i = 0; i < LATER_POLLS; i++)
        stays &= is_congested(link);
    printf("while none is taken: %s\n", stays ? "congested" : "clear");
    meet(link);
    while (is_congested(link))
        sched_yield();
    meet(link);
    printf("once all are taken: %s\n", is_congested(link) ? "congested" : "clear");
}

static void receive_all(struct link *link)
{
    meet(link);
    for (; link->received < MESSAGES; sched_yield())
        is_congested(link);
    meet(link);
}

int flood(const char *path)
{
    static const weft_setup_api api = {sizeof api, .refuse = refuse, .resize = allocate};
    void *library = dlopen(path, RTLD_NOW);
    const weft_plugin *plugin = library ? dlsym(library, WEFT_PLUGIN_SYMBOL) : NULL;
    if (!plugin)
        return 2;
    uint32_t rank = 0;
    uint32_t processes = 0;
    struct link link = {.transport = plugin->table};
    link.self = link.transport->open(&(weft_setup){.api = &api}, &rank, &processes);
    if (rank == 0)
        send_all(&link);
    else
        receive_all(&link);
    link.transport->close(link.self);
    return link.damaged != 0 || link.received != (rank ? MESSAGES : 0);
}
