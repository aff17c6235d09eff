#include "cli/compare/pairs.h"

#include "cli/common/child.h"
#include "cli/common/fields.h"
#include "cli/study/point.h"

#include <string.h>

static const char baseline[] = "sequential";

static bool needs(const json_t *plugin, const char *need)
{
    const json_t *list = json_at(plugin, "needs");
    for (size_t i = 0; i < json_array_size(list); i++)
        if (strcmp(json_string_value(json_array_get(list, i)), need) == 0)
            return true;
    return false;
}

static bool is_path(const char *name)
{
    return name && (strchr(name, '/') || strstr(name, ".so"));
}

static bool is_listed(const json_t *plugins, const char *member, const char *text)
{
    for (size_t i = 0; i < json_array_size(plugins); i++)
        if (json_text_is(json_array_get(plugins, i), member, text))
            return true;
    return false;
}

/* Its group stays in the config while other plugins run, and is known only if its folder is
 * searched. The other files there join no pair, since `plugins` is already made. */
static void adopt(weft_sim *sim, json_t *plugins, const char *path, json_t *folders)
{
    const weft_value *described = weft_value_at(weft_plugins(sim, path), 0);
    if (!described || is_listed(plugins, "path", path))
        return;
    json_t *plugin = value_to_json(described);
    if (!is_listed(plugins, "name", json_text_at(plugin, "name"))) {
        append_text(folders, "%s%.*s", json_string_length(folders) ? ":" : "",
                    (int)(strrchr(path, '/') - path), path);
        weft_set(sim, "plugin_path", json_string_value(folders));
    }
    json_object_set_new(plugin, "name", text_to_json(path));
    json_array_append_new(plugins, plugin);
}

/* Only a run says where a path in a file leads, so this makes an empty one. */
static void adopt_named_files(weft_sim *sim, json_t *plugins)
{
    if (!is_path(weft_given(sim, "sync")) && !is_path(weft_given(sim, "gvt")))
        return;
    static const char *const kinds[] = {"config.sync", "config.gvt"};
    const char *const settings[] = {"end_time=0", NULL};
    const struct child_plan plan = {.settings = settings, .quiet = true, .expendable = true};
    json_t *result = child_run(sim, &plan).result;
    json_t *folders = json_string(json_text_at(result, "config.plugin_path"));
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strchr(json_text_at(result, kinds[i]), '/'))
            adopt(sim, plugins, json_text_at(result, kinds[i]), folders);
    json_decref(folders);
    json_decref(result);
}

static json_t *add_pair(struct study *study, const char *sync, const char *gvt, bool ranked)
{
    json_t *point = study_add(study, json_pack("{s:s, s:s*}", "sync", sync, "gvt", gvt));
    json_object_set_new(point, "ranked", json_boolean(ranked));
    return point;
}

static void add_protocol(struct study *study, const json_t *sync, const json_t *plugins)
{
    const char *name = json_text_at(sync, "name");
    bool ranked = !needs(sync, "one_worker");
    if (!needs(sync, "gvt")) {
        add_pair(study, name, NULL, ranked);
        return;
    }
    for (size_t i = 0; i < json_array_size(plugins); i++)
        if (json_text_is(json_array_get(plugins, i), "kind", "gvt"))
            add_pair(study, name, json_text_at(json_array_get(plugins, i), "name"), ranked);
    if (!is_listed(plugins, "kind", "gvt"))
        point_end(add_pair(study, name, NULL, ranked), "skipped", "no GVT plugin was found");
}

int add_pairs(struct study *study)
{
    const weft_value *found = weft_plugins(study->sim, NULL);
    if (!found)
        return fail(study->args, WEFT_BAD_INPUT, "%s", weft_error(study->sim));
    json_t *plugins = value_to_json(found);
    adopt_named_files(study->sim, plugins);
    add_pair(study, baseline, NULL, true);
    if (!is_listed(plugins, "name", "auto"))
        add_pair(study, "auto", NULL, false);
    for (size_t i = 0; i < json_array_size(plugins); i++) {
        const json_t *plugin = json_array_get(plugins, i);
        if (json_text_is(plugin, "kind", "sync") && !json_text_is(plugin, "name", baseline))
            add_protocol(study, plugin, plugins);
        else if (json_at(plugin, "error"))
            point_end(study_add(study, json_pack("{s:O}", "plugin", json_at(plugin, "name"))),
                      "skipped", "%s", json_text_at(plugin, "error"));
    }
    json_decref(plugins);
    return 0;
}
