/* Copies between an LP's record and slots and their images. */
#include "kernel/lp/image.h"

#include "kernel/lp/execute.h"
#include "kernel/lp/records.h"

const void *lp_export(const struct executor *executor, weft_id lp, struct lp_image *image)
{
    const struct record *record = record_of(executor, lp);
    const struct store *store = executor->blocks.stores[lp];
    *image = (struct lp_image){
        .id = lp,
        .state_size = (uint32_t)state_size_of(&executor->spec->model, lp),
        .last_event = last_event_time(executor, lp),
        .rng = record->rng,
        .digest = record->digest,
        .next_sequence = record->head.next,
        .slots = store ? store->count : 0,
        .free_slot = store ? store->free : 0,
    };
    return record + 1;
}

const void *slot_export(const struct executor *executor, weft_id lp, uint32_t index,
                        struct slot_image *image)
{
    const struct slot *slot = &executor->blocks.stores[lp]->slots[index];
    *image = (struct slot_image){(enum slot_use)slot->use, slot->generation, slot->size};
    return slot->data;
}

void *lp_import(struct executor *executor, const struct lp_image *image)
{
    struct record *record = record_of(executor, image->id);
    record->head.last = image->last_event;
    record->head.next = image->next_sequence;
    record->rng = image->rng;
    record->digest = image->digest;
    if (image->slots)
        store_restore(executor, image->id, image->slots, image->free_slot);
    return record + 1;
}

static struct slot *import_bare_slot(struct executor *executor, weft_id lp, uint32_t index,
                                     const struct slot_image *image)
{
    struct slot *slot = &executor->blocks.stores[lp]->slots[index];
    *slot = (struct slot){
        .size = image->size, .generation = image->generation % GENERATIONS, .use = image->use % 4u};
    return slot;
}

void *slot_import(struct executor *executor, weft_id lp, uint32_t index,
                  const struct slot_image *image)
{
    struct slot *slot = import_bare_slot(executor, lp, index, image);
    if (image->use == SLOT_BLOCK)
        slot->data = pool_alloc_block(&executor->pool, image->size);
    return slot->data;
}

void lp_move(struct executor *to, const struct executor *from, weft_id lp)
{
    struct lp_image image;
    const void *state = lp_export(from, lp, &image);
    memcpy(lp_import(to, &image), state, image.state_size);
    for (uint32_t i = 0; i < image.slots; i++) {
        struct slot_image slot;
        void *data = (void *)slot_export(from, lp, i, &slot);
        import_bare_slot(to, lp, i, &slot)->data =
            data ? pool_adopt_block(&to->pool, data, slot.size) : NULL;
    }
}
