/* What a model declares in its set-up: LPs, links, results and output streams. */
#ifndef HOST_SETUP_DECLARE_H
#define HOST_SETUP_DECLARE_H

#include "host/setup/setup.h"

/* The set-up services for models. */
void declare_lps(weft_setup *view, uint64_t lps);
void declare_link(weft_setup *view, weft_id from, weft_id to, weft_time delay);
void declare_all_links(weft_setup *view, weft_time delay);
uint32_t declare_counter(weft_setup *view, const char *name);
uint32_t declare_histogram(weft_setup *view, const char *name, double per_unit);
uint32_t declare_statistic(weft_setup *view, const char *name, uint32_t kind, uint64_t entries);
void declare_unit(weft_setup *view, const char *name, const char *unit);
weft_time read_warmup(weft_setup *view);
void declare_stop(weft_setup *view, weft_time period);
void declare_change(weft_setup *view, const char *option);
uint32_t declare_stream(weft_setup *view, const char *option);

/* The index of the item with this name, or list->count if there is none. It takes constant time. */
uint32_t declared_find(const struct declarations *list, const char *name);

/* Ends the model's set-up, and builds the graph. */
void declarations_close(struct setup *setup);

#endif
