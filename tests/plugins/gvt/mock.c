#include "tests/plugins/gvt/mock.h"

#include "tests/support/support.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

static struct mock_worker *mocked(weft_worker *view)
{
    return (struct mock_worker *)view;
}

static void *allocate(struct mock *mock, size_t size)
{
    ck_assert_int_lt(mock->allocation_count, MOCK_ALLOCATIONS);
    return mock->allocations[mock->allocation_count++] = calloc(1, size);
}

static void *resize(weft_setup *setup, void *memory, size_t count, size_t size)
{
    ck_assert_ptr_null(memory);
    return allocate((struct mock *)setup, count * size);
}

/* A default that is a word is taken to be the option's first. */
static const weft_setting *get(weft_setup *setup, const char *name)
{
    struct mock *mock = (struct mock *)setup;
    weft_setting *setting = allocate(mock, sizeof *setting);
    const weft_option *declared = mock->descriptor->options;
    while (strcmp(declared->name, name) != 0)
        declared++;
    *setting = (weft_setting){.integer = strcmp(name, "fanout") == 0 ? 2 : 1000000000,
                              .word = declared->words ? 0 : -1};
    for (const struct mock_option *option = mock->options; option->name; option++)
        if (strcmp(option->name, name) == 0)
            *setting = (weft_setting){.integer = option->value, .word = -1};
    return setting;
}

static void *alloc(weft_worker *view, size_t size)
{
    return allocate(mocked(view)->mock, size);
}

static void dealloc(weft_worker *view, void *memory, size_t size)
{
    (void)view, (void)memory, (void)size;
}

static int64_t clock_now(weft_worker *view)
{
    (void)view;
    return 0;
}

static void publish(weft_worker *view, weft_time floor)
{
    ck_assert_int_ge(floor, mocked(view)->published);
    mocked(view)->published = view->floor = floor;
}

static weft_time local_minimum(weft_worker *view)
{
    return mocked(view)->minimum;
}

static void control(weft_worker *view, uint32_t to, const void *data, size_t size)
{
    struct mock *mock = mocked(view)->mock;
    ck_assert_int_lt(mock->sent - mock->delivered, MOCK_LETTERS);
    struct letter *letter = &mock->letters[mock->sent++ % MOCK_LETTERS];
    ck_assert_uint_le(size, sizeof letter->data);
    *letter = (struct letter){.from = view->id, .to = to, .size = size};
    memcpy(letter->data, data, size);
}

static void release(weft_worker *view, const weft_event *event)
{
    (void)event;
    mocked(view)->released++;
}

static void cap(weft_worker *view, uint32_t events)
{
    mocked(view)->cap = events;
}

static const weft_setup_api setup_api = {.size = sizeof setup_api, .get = get, .resize = resize};

static const weft_worker_api worker_api = {
    .size = sizeof worker_api,
    .alloc = alloc,
    .free = dealloc,
    .clock = clock_now,
    .publish = publish,
    .local_minimum = local_minimum,
    .control = control,
    .release = release,
    .cap = cap,
};

struct mock *mock_open(const char *plugin, uint32_t workers, const struct mock_option *options)
{
    const char *path = text("%s/plugins/.libs/%s.so", build_dir, plugin);
    if (access(path, F_OK) != 0)
        path = text("%s/tests/.libs/%s.so", build_dir, plugin);
    struct mock *mock = calloc(1, sizeof *mock);
    ck_assert_ptr_nonnull(mock);
    mock->library = dlopen(path, RTLD_NOW);
    ck_assert_msg(mock->library, "%s", dlerror());
    mock->descriptor = dlsym(mock->library, WEFT_PLUGIN_SYMBOL);
    mock->gvt = mock->descriptor->table;
    mock->options = options;
    mock->setup = (weft_setup){.api = &setup_api, .workers = workers, .processes = 1};
    void *shared = mock->gvt->setup ? mock->gvt->setup(&mock->setup) : NULL;
    for (uint32_t i = 0; i < workers; i++) {
        struct mock_worker *worker = &mock->workers[i];
        *worker = (struct mock_worker){
            .view = {&worker_api, i, workers, .horizon = WEFT_NEVER, .spare_bytes = 1 << 30},
            .mock = mock,
            .cap = WEFT_NO_CAP,
        };
        worker->plugin = mock->gvt->create(&worker->view, shared);
    }
    return mock;
}

void mock_close(struct mock *mock)
{
    for (int i = 0; i < mock->allocation_count; i++)
        free(mock->allocations[i]);
    dlclose(mock->library);
    free(mock);
}

void mock_step(struct mock *mock, uint32_t worker, uint32_t executed)
{
    mock->gvt->step(mock->workers[worker].plugin, executed);
}

void mock_urge(struct mock *mock, uint32_t worker)
{
    mock->gvt->urgent(mock->workers[worker].plugin);
    mock_step(mock, worker, 0);
}

bool mock_deliver(struct mock *mock)
{
    if (mock->delivered == mock->sent)
        return false;
    struct letter letter = mock->letters[mock->delivered++ % MOCK_LETTERS];
    mock->gvt->message(mock->workers[letter.to].plugin, letter.from, letter.data, letter.size);
    mock_step(mock, letter.to, 0);
    return true;
}

void mock_settle(struct mock *mock)
{
    for (uint32_t turn = 0; turn < 100; turn++)
        if (!mock_deliver(mock))
            mock_step(mock, turn % mock->setup.workers, 0);
}

weft_event mock_offer(struct mock *mock, uint32_t from, weft_event event, uint32_t verdict)
{
    ck_assert_uint_eq(mock->gvt->send(mock->workers[from].plugin, &event), verdict);
    return event;
}

weft_event mock_send(struct mock *mock, uint32_t from, weft_time time)
{
    weft_event event = {.time = time, .serial = ++mock->workers[from].serial};
    return mock_offer(mock, from, event, WEFT_PASS);
}

void mock_receive(struct mock *mock, uint32_t to, weft_event event)
{
    struct mock_worker *worker = &mock->workers[to];
    worker->minimum = weft_time_min(worker->minimum, event.time);
    mock->gvt->receive(worker->plugin, &event);
}
