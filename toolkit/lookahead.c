#include <weft/toolkit/lookahead.h>

#define NO_LP UINT32_MAX

struct survey {
    weft_setup *setup;
    weft_lookahead *found;
    uint32_t most_outputs;
    weft_id *first_lp; /* by worker; its LPs are chained through next_lp */
    weft_id *next_lp;
    size_t *latest; /* by receiver: one past the index of the last channel to it */
    size_t count;
    size_t capacity;
};

static void chain_lps(struct survey *survey)
{
    const weft_graph *graph = survey->setup->graph;
    for (uint32_t worker = 0; worker < survey->setup->workers; worker++)
        survey->first_lp[worker] = NO_LP;
    for (weft_id lp = graph->lps; lp-- > 0;) {
        survey->next_lp[lp] = survey->first_lp[graph->owner[lp]];
        survey->first_lp[graph->owner[lp]] = lp;
    }
}

/* Links come by their sender's worker. */
static void note_link(struct survey *survey, weft_link link)
{
    weft_lookahead *found = survey->found;
    const uint16_t *owner = survey->setup->graph->owner;
    weft_channel channel = {owner[link.from], owner[link.to], link.delay};
    if (channel.from == channel.to || link.delay == WEFT_NEVER)
        return;
    if (link.delay < found->limit.delay)
        found->limit = link;
    size_t first = found->first_output[channel.from];
    size_t *latest = &survey->latest[channel.to];
    if (*latest > first) {
        weft_time *lookahead = &found->outputs[*latest - 1].lookahead;
        *lookahead = weft_time_min(*lookahead, link.delay);
        return;
    }
    found->crowded |= survey->count - first == survey->most_outputs;
    if (found->crowded)
        return;
    if (survey->count == survey->capacity) {
        survey->capacity *= 2;
        found->outputs =
            weft_setup_resize(survey->setup, found->outputs, survey->capacity, sizeof channel);
    }
    found->outputs[survey->count] = channel;
    *latest = ++survey->count;
}

static void note_worker(struct survey *survey, uint32_t worker)
{
    const weft_graph *graph = survey->setup->graph;
    weft_id first = survey->first_lp[worker];
    if (graph->all_to_all < 0) {
        for (weft_id lp = first; lp != NO_LP; lp = survey->next_lp[lp])
            for (uint64_t i = graph->first_link[lp]; i < graph->first_link[lp + 1]; i++)
                note_link(survey, *weft_graph_link(graph, i));
        return;
    }
    for (uint32_t to = 0; first != NO_LP && to < survey->setup->workers; to++)
        if (survey->first_lp[to] != NO_LP && !survey->found->crowded)
            note_link(survey, (weft_link){first, survey->first_lp[to], graph->all_to_all});
}

static void list_inputs(weft_setup *setup, weft_lookahead *found)
{
    size_t count = found->first_output[setup->workers];
    size_t *first = found->first_input = weft_setup_alloc(setup, setup->workers + 1, sizeof *first);
    found->inputs = weft_setup_alloc(setup, count, sizeof(weft_channel));
    for (size_t i = 0; i < count; i++)
        first[found->outputs[i].to]++;
    for (uint32_t worker = 0; worker < setup->workers; worker++)
        first[worker + 1] += first[worker];
    while (count-- > 0)
        found->inputs[--first[found->outputs[count].to]] = found->outputs[count];
}

weft_lookahead *weft_lookahead_new(weft_setup *setup, uint32_t most_outputs)
{
    uint32_t workers = setup->workers;
    weft_lookahead *found = weft_setup_alloc(setup, 1, sizeof *found);
    *found = (weft_lookahead){
        .limit.delay = WEFT_NEVER,
        .ticks_per_unit = setup->ticks_per_unit,
        .outputs = weft_setup_alloc(setup, workers, sizeof(weft_channel)),
        .first_output = weft_setup_alloc(setup, workers + 1, sizeof(size_t)),
    };
    struct survey survey = {
        .setup = setup,
        .found = found,
        .most_outputs = most_outputs,
        .first_lp = weft_setup_alloc(setup, workers, sizeof(weft_id)),
        .next_lp = weft_setup_alloc(setup, setup->graph->lps, sizeof(weft_id)),
        .latest = weft_setup_alloc(setup, workers, sizeof(size_t)),
        .capacity = workers,
    };
    chain_lps(&survey);
    for (uint32_t worker = 0; worker < workers; worker++) {
        note_worker(&survey, worker);
        found->first_output[worker + 1] = survey.count;
    }
    if (found->crowded)
        memset(found->first_output, 0, (workers + 1) * sizeof(size_t));
    list_inputs(setup, found);
    weft_setup_free(setup, survey.first_lp);
    weft_setup_free(setup, survey.next_lp);
    weft_setup_free(setup, survey.latest);
    return found;
}
