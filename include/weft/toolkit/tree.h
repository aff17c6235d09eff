/* A complete tree over the workers, with worker 0 at its root, and waves of messages over it.
 * A wave is a broadcast and a reduction: a value goes down to every worker, and their answers
 * are combined on the way back up. Nothing blocks, and messages may arrive in any order. */
#ifndef WEFT_TOOLKIT_TREE_H
#define WEFT_TOOLKIT_TREE_H

#include <weft/worker.h>

typedef struct weft_tree {
    uint32_t parent; /* the root is its own parent */
    uint32_t first_child;
    uint32_t children; /* how many; they are numbered consecutively */
} weft_tree;

static inline weft_tree weft_tree_of(uint32_t worker, uint32_t workers, uint32_t fanout)
{
    uint64_t first = (uint64_t)worker * fanout + 1;
    uint64_t rest = first < workers ? workers - first : 0;
    weft_tree tree = {worker ? (worker - 1) / fanout : 0, (uint32_t)(rest ? first : workers),
                      (uint32_t)(rest < fanout ? rest : fanout)};
    return tree;
}

/* Gives the first worker that has no children. No later worker has any either. */
static inline uint32_t weft_tree_first_leaf(uint32_t workers, uint32_t fanout)
{
    return workers > 1 ? (workers - 2) / fanout + 1 : 0;
}

/* How a wave sends its messages: weft_control or weft_mark. */
typedef void weft_post(weft_worker *worker, uint32_t to, const void *data, size_t size);

/* A worker's state for waves. One wave is open at a time. */
typedef struct weft_wave {
    weft_worker *worker;
    weft_post *post;
    weft_tree tree;
    uint32_t answers; /* how many so far, from this worker and its children */
} weft_wave;

static inline weft_wave weft_wave_new(weft_worker *worker, weft_post *post, uint32_t fanout)
{
    weft_wave wave = {worker, post, weft_tree_of(worker->id, worker->count, fanout), 0};
    return wave;
}

/* Passes a message to each child, and gives their number. */
static inline uint32_t weft_wave_down(const weft_wave *wave, const void *data, size_t size)
{
    for (uint32_t i = 0; i < wave->tree.children; i++)
        wave->post(wave->worker, wave->tree.first_child + i, data, size);
    return wave->tree.children;
}

/* Counts one answer, this worker's or a child's. Gives true if it was the last one. The caller
 * then passes the combined answer up or, at the root, acts on it. */
static inline bool weft_wave_answered(weft_wave *wave)
{
    if (wave->answers++ < wave->tree.children)
        return false;
    wave->answers = 0;
    return true;
}

static inline void weft_wave_up(const weft_wave *wave, const void *data, size_t size)
{
    wave->post(wave->worker, wave->tree.parent, data, size);
}

#endif
