/* Balances the load and avoids cutting short links, with METIS (Karypis and Kumar).
 *
 * METIS is only ever asked for two parts. Its own recursion prints to stdout when a part
 * comes out empty, as one does beside a heavy LP. */
#include "mesh.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <weft/toolkit/blocks.h>

static const weft_option options[] = {
    {"imbalance", WEFT_REAL, "0.05", "0", "10",
     .help = "how far a worker's load may exceed the mean, as a fraction of it"},
    {"tries", WEFT_INTEGER, "4", "1", "1000", .help = "bisections of which the best is taken"},
};

struct job {
    weft_setup *setup;
    idx_t options[METIS_NOPTIONS];
};

/* METIS seeds and draws from rand(), and handles these signals while it runs. Both
 * belong to the whole process, so calls take turns and put back what they found. A
 * SIGTERM waits for the host's handler. */
static int call_metis(struct job *job, struct mesh mesh, real_t share, idx_t *side)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&turn);
    sigset_t terminate;
    sigset_t blocked;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &blocked);
    struct sigaction on_abort;
    struct sigaction on_terminate;
    sigaction(SIGABRT, NULL, &on_abort);
    sigaction(SIGTERM, NULL, &on_terminate);
    int32_t generator[32];
    char *hosts_generator = initstate(1, (char *)generator, sizeof generator);

    idx_t constraints = 1;
    idx_t parts = 2;
    idx_t cut;
    real_t shares[] = {share, 1 - share};
    int status = METIS_PartGraphRecursive(&mesh.vertices, &constraints, mesh.first, mesh.neighbour,
                                          mesh.load, NULL, mesh.cost, &parts, shares, NULL,
                                          job->options, &cut, side);

    setstate(hosts_generator);
    sigaction(SIGABRT, &on_abort, NULL);
    sigaction(SIGTERM, &on_terminate, NULL);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    pthread_mutex_unlock(&turn);
    return status;
}

/* Gives each vertex a worker below `workers`. False if the run was refused. */
static bool divide(struct job *job, const struct mesh *mesh, idx_t workers, idx_t *owner)
{
    if (workers == 1 || mesh->vertices <= workers) {
        for (idx_t v = 0; v < mesh->vertices; v++)
            owner[v] = v % workers;
        return true;
    }
    weft_setup *setup = job->setup;
    const idx_t bounds[] = {0, workers / 2, workers};
    idx_t *side = weft_setup_alloc(setup, (size_t)mesh->vertices, sizeof *side);
    int status = call_metis(job, *mesh, (real_t)bounds[1] / (real_t)workers, side);
    bool done = status == METIS_OK;
    if (!done)
        weft_refuse(setup, "METIS %s; partition = \"model\" does without it",
                    status == METIS_ERROR_MEMORY ? "ran out of memory" : "failed");
    for (idx_t half = 0; done && half < 2; half++) {
        struct mesh part = mesh_side(setup, mesh, side, half);
        idx_t *within = weft_setup_alloc(setup, (size_t)part.vertices, sizeof *within);
        done = divide(job, &part, bounds[half + 1] - bounds[half], within);
        for (idx_t v = 0, next = 0; v < mesh->vertices; v++)
            if (side[v] == half)
                owner[v] = bounds[half] + within[next++];
        weft_setup_free(setup, within);
        mesh_free(setup, &part);
    }
    weft_setup_free(setup, side);
    return done;
}

/* The levels of bisection share the imbalance, which METIS counts in thousandths. */
static struct job job_new(weft_setup *setup)
{
    struct job job = {.setup = setup};
    int levels = 32 - __builtin_clz(setup->workers - 1);
    idx_t slack = (idx_t)(weft_get(setup, "imbalance")->real * 1000 / levels);
    METIS_SetDefaultOptions(job.options);
    job.options[METIS_OPTION_SEED] = 1;
    job.options[METIS_OPTION_UFACTOR] = slack > 1 ? slack : 1;
    job.options[METIS_OPTION_NCUTS] = (idx_t)weft_get(setup, "tries")->integer;
    return job;
}

static void assign(weft_setup *setup, const weft_placement *placement)
{
    const weft_graph *graph = setup->graph;
    if (setup->workers == 1 || !graph->link_count) {
        weft_place_in_blocks(setup, placement);
        return;
    }
    if (graph->lps > MESH_LIMIT || graph->link_count > MESH_LIMIT) {
        weft_refuse(setup, "it takes at most %d LPs and as many links", MESH_LIMIT);
        return;
    }
    struct job job = job_new(setup);
    idx_t *vertex = weft_setup_alloc(setup, graph->lps, sizeof *vertex);
    struct mesh mesh = mesh_of_model(setup, placement, vertex);
    idx_t *owner = weft_setup_alloc(setup, (size_t)mesh.vertices, sizeof *owner);
    if (divide(&job, &mesh, (idx_t)setup->workers, owner))
        for (weft_id lp = 0; lp < graph->lps; lp++)
            placement->owner[lp] = (uint16_t)owner[vertex[lp]];
    weft_setup_free(setup, owner);
    mesh_free(setup, &mesh);
    weft_setup_free(setup, vertex);
}

static const weft_partition metis = {.assign = assign};

WEFT_PLUGIN = {WEFT_PARTITION(metis), .name = "metis",
               .summary = "METIS balances the load and avoids cutting short links",
               WEFT_OPTIONS(options)};
