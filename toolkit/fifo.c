/* A ring that doubles when it is full. */
#include <string.h>
#include <weft/toolkit/fifo.h>

enum { FIRST_CAPACITY = 4 };

/* The ring's length in items, a power of two. */
static size_t capacity_of(weft_lp *lp, const weft_fifo *fifo, size_t size)
{
    return fifo->block && size ? weft_block_size(lp, fifo->block) / size : 0;
}

/* The items that had wrapped round move up behind the others. */
static void grow(weft_lp *lp, weft_fifo *fifo, size_t capacity, size_t size)
{
    if (!capacity) {
        fifo->block = weft_block_new(lp, FIRST_CAPACITY * size);
        return;
    }
    weft_block_resize(lp, fifo->block, 2 * capacity * size);
    size_t wrapped = fifo->head * size;
    const void *from = weft_block_read(lp, fifo->block, 0, wrapped);
    memmove(weft_block_write(lp, fifo->block, capacity * size, wrapped), from, wrapped);
}

static bool is_given(weft_lp *lp, const void *pointer, const char *what)
{
    if (!pointer)
        weft_fail(lp, "%s is NULL", what);
    return pointer != NULL;
}

void weft_fifo_push(weft_lp *lp, weft_fifo *fifo, const void *item, size_t size)
{
    if (!is_given(lp, fifo, "a FIFO") || !is_given(lp, item, "an item for a FIFO"))
        return;
    if (!size || size > WEFT_MAX_BLOCK / FIRST_CAPACITY) {
        weft_fail(lp, "a FIFO cannot hold items of %zu bytes", size);
        return;
    }
    size_t capacity = capacity_of(lp, fifo, size);
    if (fifo->count == capacity) {
        grow(lp, fifo, capacity, size);
        capacity = capacity ? 2 * capacity : FIRST_CAPACITY;
    }
    size_t at = ((size_t)fifo->head + fifo->count++) & (capacity - 1);
    memmove(weft_block_write(lp, fifo->block, at * size, size), item, size);
}

const void *weft_fifo_peek(weft_lp *lp, const weft_fifo *fifo, uint32_t index, size_t size)
{
    if (!is_given(lp, fifo, "a FIFO"))
        return weft_block_read(lp, 0, 0, size);
    if (index >= fifo->count) {
        weft_fail(lp, "a peek at item %u of a FIFO that holds %u", index, fifo->count);
        return weft_block_read(lp, 0, 0, size);
    }
    size_t at = ((size_t)fifo->head + index) & (capacity_of(lp, fifo, size) - 1);
    return weft_block_read(lp, fifo->block, at * size, size);
}

void weft_fifo_pop(weft_lp *lp, weft_fifo *fifo, void *item, size_t size)
{
    if (!is_given(lp, fifo, "a FIFO") || !fifo->count) {
        weft_fail(lp, "a pop from an empty FIFO");
        if (item)
            memset(item, 0, size);
        return;
    }
    if (item)
        memcpy(item, weft_block_read(lp, fifo->block, fifo->head * size, size), size);
    fifo->head = (uint32_t)((fifo->head + 1) & (capacity_of(lp, fifo, size) - 1));
    fifo->count--;
}

void weft_fifo_clear(weft_lp *lp, weft_fifo *fifo)
{
    if (!is_given(lp, fifo, "a FIFO"))
        return;
    weft_block_free(lp, fifo->block);
    *fifo = (weft_fifo){0};
}
