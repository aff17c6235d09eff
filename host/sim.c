/* The embedding API. */
#include "config.h"
#include "host/checkpoint/locate.h"
#include "host/config/describe.h"
#include "host/config/file.h"
#include "host/config/machine.h"
#include "host/run/fault.h"
#include "host/run/run.h"
#include "host/value/value.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

struct weft_sim {
    struct settings settings;
    struct run_hooks hooks;
    struct error error;
    locale_t locale;   /* "C", which the calling thread takes on while it is in here */
    weft_value *lists; /* all that weft_plugins and weft_settings gave */
    weft_value *result;
    bool ran;
};

const char *weft_version(void)
{
    return PACKAGE_VERSION;
}

uint32_t weft_launched(void)
{
    return machine_launched_processes();
}

weft_sim *weft_new(void)
{
    weft_sim *sim = calloc(1, sizeof *sim);
    if (!sim)
        return NULL;
    sim->hooks.reserved = -1;
    sim->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    sim->lists = value_new(WEFT_VALUE_ARRAY);
    sim->result = value_new(WEFT_VALUE_OBJECT);
    if (sim->locale && sim->lists && sim->result)
        return sim;
    weft_free(sim);
    return NULL;
}

void weft_free(weft_sim *sim)
{
    if (!sim)
        return;
    settings_free(&sim->settings);
    checkpoint_close(sim->hooks.resumed);
    value_free(sim->lists);
    value_free(sim->result);
    if (sim->locale)
        freelocale(sim->locale);
    free(sim);
}

/* Whether a call has its simulation and this argument. If not, status_of gives an error. */
static bool is_given(weft_sim *sim, const char *argument, const char *what)
{
    if (sim && !argument)
        bad_input(&sim->error, "%s is NULL", what);
    return sim && argument;
}

static weft_status status_of(const weft_sim *sim)
{
    return sim ? sim->error.status : WEFT_BAD_INPUT;
}

weft_status weft_load(weft_sim *sim, const char *path)
{
    if (!is_given(sim, path, "the path of weft_load"))
        return status_of(sim);
    locale_t callers = uselocale(sim->locale);
    settings_load(&sim->settings, path, &sim->error);
    uselocale(callers);
    return sim->error.status;
}

static weft_status open_checkpoint(weft_sim *sim, const char *path, bool branch)
{
    if (!is_given(sim, path, branch ? "the path of weft_branch" : "the path of weft_resume"))
        return status_of(sim);
    checkpoint_close(sim->hooks.resumed);
    sim->hooks.resumed = checkpoint_open(path, &sim->error);
    if (!sim->hooks.resumed)
        return sim->error.status;
    sim->hooks.resumed->branch = branch;
    checkpoint_settings(sim->hooks.resumed, &sim->settings, &sim->error);
    return sim->error.status;
}

weft_status weft_resume(weft_sim *sim, const char *path)
{
    return open_checkpoint(sim, path, false);
}

weft_status weft_branch(weft_sim *sim, const char *path)
{
    return open_checkpoint(sim, path, true);
}

weft_status weft_set(weft_sim *sim, const char *key, const char *value)
{
    if (is_given(sim, key, "the key of weft_set") && is_given(sim, value, "the value of weft_set"))
        settings_set(&sim->settings, key, value, &sim->error);
    return status_of(sim);
}

const char *weft_given(const weft_sim *sim, const char *key)
{
    const struct entry *entry = sim && key ? settings_find(&sim->settings, key) : NULL;
    return entry ? entry->text : NULL;
}

const weft_value *weft_settings(weft_sim *sim)
{
    if (status_of(sim) != WEFT_OK)
        return NULL;
    locale_t callers = uselocale(sim->locale);
    weft_value *config = value_object(sim->lists, NULL);
    struct plan plan = {0};
    if (plan_make(&plan, &sim->settings, &sim->error))
        describe_plan(&plan, config);
    plan_free(&plan);
    uselocale(callers);
    if (value_broken(sim->lists))
        out_of_memory(&sim->error);
    return sim->error.status == WEFT_OK ? config : NULL;
}

static weft_status plan_and_run(weft_sim *sim)
{
    struct plan plan = {0};
    weft_status status = WEFT_OK;
    if (sim->error.status == WEFT_OK && plan_make(&plan, &sim->settings, &sim->error)) {
        status = run_plan(&plan, &sim->hooks, sim->result, &sim->error);
        value_text(sim->result, "unit", plan.model->model.unit);
        describe_plan(&plan, value_object(sim->result, "config"));
    } else {
        plan_free(&plan);
        if (plan_refusal(&plan, &sim->settings))
            run_refusal(&plan, &sim->hooks, sim->result, &sim->error);
    }
    plan_free(&plan);
    return status;
}

weft_status weft_run(weft_sim *sim)
{
    if (!sim)
        return status_of(sim);
    if (sim->ran) {
        bad_input(&sim->error, "a simulation runs only once; make another with weft_new");
        return sim->error.status;
    }
    locale_t callers = uselocale(sim->locale);
    weft_status status = plan_and_run(sim);
    uselocale(callers);
    sim->ran = true;
    if (value_broken(sim->result))
        out_of_memory(&sim->error);
    if (sim->error.status != WEFT_OK) {
        status = sim->error.status;
        value_text(sim->result, "status", status == WEFT_INTERRUPTED ? "interrupted" : "error");
        value_text(sim->result, "error", sim->error.message);
    }
    value_text(sim->result, "version", weft_version());
    return status;
}

void weft_reserve_descriptor(weft_sim *sim, int descriptor, const char *purpose)
{
    sim->hooks.reserved = descriptor;
    snprintf(sim->hooks.reserved_for, sizeof sim->hooks.reserved_for, "%s",
             purpose ? purpose : "the program's own output");
}

void weft_interrupt(weft_sim *sim)
{
    /* Relaxed: the flag carries no data. */
    if (sim)
        atomic_store_explicit(&sim->hooks.interrupt, true, memory_order_relaxed);
}

bool weft_describe_fault(const weft_sim *sim, char *text, size_t size)
{
    return sim && describe_fault(&sim->hooks, text, text ? size : 0);
}

const char *weft_error(const weft_sim *sim)
{
    return sim ? sim->error.message : "the simulation is NULL";
}

const weft_value *weft_result(const weft_sim *sim)
{
    return sim && sim->ran ? sim->result : NULL;
}

const weft_value *weft_plugins(weft_sim *sim, const char *name)
{
    if (!sim)
        return NULL;
    locale_t callers = uselocale(sim->locale);
    weft_value *list = value_array(sim->lists, NULL);
    struct catalog catalog;
    if (catalog_open(&catalog, &sim->settings, &sim->error))
        describe_plugins(&catalog, name, list, &sim->error);
    catalog_free(&catalog);
    uselocale(callers);
    if (value_broken(sim->lists))
        out_of_memory(&sim->error);
    return sim->error.status == WEFT_OK ? list : NULL;
}

void weft_on_progress(weft_sim *sim, void (*hear)(void *context, const weft_progress *),
                      void *context)
{
    if (sim)
        sim->hooks.progress = (struct progress_hook){hear, context};
}

void weft_on_warning(weft_sim *sim, void (*hear)(void *context, const char *message), void *context)
{
    if (sim)
        sim->hooks.warnings = (struct warnings){hear, context};
}
