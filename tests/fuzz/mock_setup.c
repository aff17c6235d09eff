#include "tests/fuzz/mock_setup.h"

#include "host/config/text.h"

#include <stdio.h>
#include <stdlib.h>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION ASAN_POISON_MEMORY_REGION
#endif

static const size_t memory_limit = (size_t)256 << 20;

/* Comes before each allocation. Any room to spare is poisoned, so that ASan sees an overrun. */
struct mock_block {
    _Alignas(16) struct mock_block *next;
    struct mock_block **back; /* what points to this block */
    size_t size;
    size_t used;
};

static struct mock_setup *mock_of(weft_setup *view)
{
    return (struct mock_setup *)view;
}

static const weft_setting *get(weft_setup *view, const char *name)
{
    static const weft_setting absent = {.word = -1};
    for (const struct mock_option *at = mock_of(view)->options; at && at->name; at++)
        if (strcmp(at->name, name) == 0)
            return &at->setting;
    return &absent;
}

WEFT_PRINTF(2, 0) static void refuse(weft_setup *view, const char *format, va_list args)
{
    struct mock_setup *mock = mock_of(view);
    if (!mock->refused)
        vsnprintf(mock->message, sizeof mock->message, format, args);
    mock->refused = true;
}

WEFT_PRINTF(2, 0) static void warn(weft_setup *view, const char *format, va_list args)
{
    char message[sizeof mock_of(view)->message];
    vsnprintf(message, sizeof message, format, args);
}

static void release(struct mock_setup *mock, struct mock_block *block)
{
    *block->back = block->next;
    if (block->next)
        block->next->back = block->back;
    mock->allocated -= block->size;
    free(block);
}

static void *allocate(struct mock_setup *mock, size_t count, size_t size)
{
    if (size && count > (memory_limit - mock->allocated) / size)
        longjmp(mock->out_of_memory, 1);
    struct mock_block *block = calloc(1, sizeof *block + count * size);
    if (!block)
        abort();
    *block = (struct mock_block){mock->blocks, &mock->blocks, count * size, count * size};
    if (block->next)
        block->next->back = &block->next;
    mock->blocks = block;
    mock->allocated += block->size;
    return block + 1;
}

static void *use(struct mock_block *block, size_t bytes)
{
    char *memory = (char *)(block + 1);
    if (bytes > block->used)
        ASAN_UNPOISON_MEMORY_REGION(memory + block->used, bytes - block->used);
    else
        ASAN_POISON_MEMORY_REGION(memory + bytes, block->used - bytes);
    block->used = bytes;
    return memory;
}

/* As in the kernel, growing by one item at a time takes linear time. */
static void *resize(weft_setup *view, void *memory, size_t count, size_t size)
{
    if (!memory)
        return count ? allocate(mock_of(view), count, size) : NULL;
    struct mock_block *old = (struct mock_block *)memory - 1;
    size_t bytes = count * size;
    if (count && bytes >= old->used && bytes <= old->size)
        return use(old, bytes);
    void *fresh = count ? allocate(mock_of(view), count + count / 2, size) : NULL;
    if (fresh) {
        memcpy(fresh, memory, old->used < bytes ? old->used : bytes);
        use((struct mock_block *)fresh - 1, bytes);
    }
    release(mock_of(view), old);
    return fresh;
}

static char *read_text(weft_setup *view, const char *path, size_t *length)
{
    const struct mock_file *file = mock_of(view)->files;
    while (!file->path || strcmp(file->path, path) != 0)
        if (++file == mock_of(view)->files + MOCK_FILES)
            return weft_refuse(view, "%s: no such file", path);
    struct error error = {0};
    size_t size = 0;
    char *decoded = text_decode(path, file->bytes, file->size, &size, &error);
    if (!decoded)
        return weft_refuse(view, "%s", error.message);
    char *text = memcpy(allocate(mock_of(view), size + 1, 1), decoded, size);
    free(decoded);
    if (length)
        *length = size;
    return text;
}

static void set_lps(weft_setup *view, uint64_t lps)
{
    mock_of(view)->lps = lps;
}

static void add_link(weft_setup *view, weft_id from, weft_id to, weft_time delay)
{
    uint64_t lps = mock_of(view)->lps;
    if (from >= lps || to >= lps || delay < 0 || delay > WEFT_TIME_MAX)
        abort();
}

static void link_all(weft_setup *view, weft_time delay)
{
    add_link(view, 0, 0, weft_time_min(delay, WEFT_TIME_MAX));
}

static uint32_t declare(weft_setup *view, const char *name)
{
    (void)view, (void)name;
    return 1;
}

static uint32_t histogram(weft_setup *view, const char *name, double per_unit)
{
    (void)per_unit;
    return declare(view, name);
}

static const weft_setup_api api = {
    .size = sizeof api,
    .get = get,
    .refuse = refuse,
    .warn = warn,
    .resize = resize,
    .read_text = read_text,
    .set_lps = set_lps,
    .link = add_link,
    .link_all = link_all,
    .counter = declare,
    .histogram = histogram,
    .stream = declare,
};

void mock_split(struct mock_setup *mock, const uint8_t *data, size_t size)
{
    for (struct mock_file *file = mock->files; file < mock->files + MOCK_FILES; file++) {
        bool last = file + 1 == mock->files + MOCK_FILES || !file[1].path;
        const uint8_t *feed = last || !size ? NULL : memchr(data, '\f', size);
        file->bytes = data;
        file->size = feed ? (size_t)(feed - data) : size;
        data += file->size + (feed != NULL);
        size -= file->size + (feed != NULL);
    }
}

void mock_run(struct mock_setup *mock, const void *(*body)(weft_setup *setup))
{
    mock->view.api = &api;
    if (setjmp(mock->out_of_memory))
        weft_refuse(&mock->view, "out of memory");
    else if (!body(&mock->view) && !mock->refused)
        abort();
    for (struct mock_block *block = mock->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    mock->blocks = NULL;
    mock->allocated = 0;
}
