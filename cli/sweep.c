#include "cli/commands.h"
#include "cli/common/fields.h"
#include "cli/study/document.h"
#include "cli/study/tables.h"
#include "cli/sweep/csv.h"
#include "cli/sweep/grid.h"
#include "cli/sweep/prepare.h"

static const struct flag flags[] = {
    {"--vary", "KEY=A,B,C", "one key's values, or a range such as 1..9:2; may be repeated"},
    {"--seeds", "N", "replications at each point, for means with 95% intervals"},
    {"--jobs", "N", "runs at once, which share the cores and the memory (default 1)"},
    {"--branch", NULL, "FILE is a checkpoint, and each run is a branch of it"},
    {"--repeat", "N", "runs at each point (default 1)"},
    {"--show", "FIELD", "add a field of the result to the table; may be repeated"},
    {"--timeout", "SECONDS", "stop a run that takes longer, and skip its point"},
    {"--csv", NULL, "print a row for each point, with the median of every measure"},
    {0},
};

static void put_names(const struct args *args, json_t *document, json_t *axes)
{
    json_t *keys = json_array();
    const char *key = NULL;
    json_t *values = NULL;
    json_object_foreach (axes, key, values)
        json_array_append_new(keys, json_string(key));
    json_object_set_new(document, "keys", keys);

    json_t *show = json_array();
    json_t *measured = points_with(document, "median");
    for (int i = 0; args_nth(args, "--show", i); i++) {
        char path[256];
        snprintf(path, sizeof path, "median.%s", args_nth(args, "--show", i));
        if (column_is_used(&(struct column){.path = path}, measured))
            json_array_append_new(show, json_string(args_nth(args, "--show", i)));
        else if (json_array_size(measured) && !args->quiet)
            fprintf(stderr, "weft: warning: no run has the field %s; --csv lists them all\n",
                    args_nth(args, "--show", i));
    }
    json_decref(measured);
    json_object_set_new(document, "show", show);
}

static int sweep_over(const struct args *args, json_t *axes)
{
    struct study study;
    int status = study_open(&study, args);
    if (status)
        return status;
    status = read_axes(&study, axes);
    if (!status) {
        add_grid(&study, axes);
        status = prepare_sweep(&study, axes);
    }
    if (status) {
        study_close(&study);
        return status;
    }
    study_run_rest(&study, 0);
    json_t *document = study_conclude(&study);
    study_close(&study);
    put_names(args, document, axes);
    if (args_value(args, "--csv"))
        print_csv(document);
    else if (!args->json && !args->quiet)
        print_study(document);
    return study_finish(args, document);
}

static int sweep(const struct args *args)
{
    if (args->json && args_value(args, "--csv"))
        return fail(args, WEFT_BAD_INPUT, "choose one of --json and --csv");
    if (args_value(args, "--branch") && !args_operand(args, 0))
        return fail_for_lack_of(args, "FILE");
    json_t *axes = json_object();
    int status = sweep_over(args, axes);
    json_decref(axes);
    return status;
}

const struct command sweep_command = {
    .name = "sweep",
    .operand = "[FILE]",
    .max_operands = 1,
    .needs_config = true,
    .summary = "Runs a grid of settings, each in its own process.",
    .flags = flags,
    .run = sweep,
};
