/* Lists the plugin files in each folder of the search path, and loads one by name. */
#include "host/config/catalog.h"

#include "host/config/loader.h"
#include "host/config/nearest.h"
#include "host/config/text.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char suffix[] = ".so";

static bool has_suffix(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, suffix) == 0;
}

bool is_plugin_path(const char *name)
{
    return strchr(name, '/') || has_suffix(name);
}

static const char *find(const struct catalog *catalog, const char *name,
                        int (*compare)(const char *, const char *))
{
    for (size_t i = 0; i < catalog->count; i++)
        if (compare(catalog->files[i].name, name) == 0)
            return catalog->files[i].path;
    return NULL;
}

const char *catalog_path(const struct catalog *catalog, const char *name)
{
    return find(catalog, name, strcmp);
}

static bool add_file(struct catalog *catalog, const char *folder, const char *file,
                     struct error *error)
{
    struct listing *files = realloc(catalog->files, (catalog->count + 1) * sizeof *files);
    if (!files)
        return out_of_memory(error);
    catalog->files = files;
    char *name = text_format(error, "%.*s", (int)(strlen(file) - strlen(suffix)), file);
    char *path = path_resolve(folder, file, error);
    bool good = name && path;
    if (good && !catalog_path(catalog, name)) {
        files[catalog->count++] = (struct listing){name, path};
    } else {
        free(name);
        free(path);
    }
    return good;
}

static bool add_folder(struct catalog *catalog, const char *folder, struct error *error)
{
    char *before = catalog->folders;
    catalog->folders =
        text_format(error, "%s%s%s", before ? before : "", before ? ":" : "", folder);
    free(before);
    bool good = catalog->folders != NULL;
    DIR *files = opendir(folder);
    if (!files)
        return good;
    for (const struct dirent *file; good && (file = readdir(files));)
        if (has_suffix(file->d_name) && file->d_name[0] != '.')
            good = add_file(catalog, folder, file->d_name, error);
    closedir(files);
    return good;
}

/* An empty item does not mean the current folder, as it would in PATH. */
static bool add_folders(struct catalog *catalog, const char *from, const char *list,
                        struct error *error)
{
    bool good = true;
    while (good && list && *(list += strspn(list, ":"))) {
        size_t length = strcspn(list, ":");
        char *item = text_format(error, "%.*s", (int)length, list);
        char *folder = item ? path_resolve(from, item, error) : NULL;
        good = folder && add_folder(catalog, folder, error);
        free(folder);
        free(item);
        list += length;
    }
    return good;
}

/* It lies beside this library, so an installed tree may be moved. Libtool keeps what is
 * not yet installed in folders named .libs. */
static bool add_built_in_folder(struct catalog *catalog, struct error *error)
{
    Dl_info library;
    char *home = dladdr(suffix, &library) ? realpath(library.dli_fname, NULL) : NULL;
    if (!home)
        return true;
    *strrchr(home, '/') = '\0';
    bool in_build_tree = strcmp(basename(home), ".libs") == 0;
    if (in_build_tree)
        *strrchr(home, '/') = '\0';
    char *folder = text_format(error, "%s/%s", home, in_build_tree ? "plugins/.libs" : "weft");
    bool good = folder && add_folder(catalog, folder, error);
    free(folder);
    free(home);
    return good;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct listing *)a)->name, ((const struct listing *)b)->name);
}

bool catalog_open(struct catalog *catalog, const struct settings *settings, struct error *error)
{
    *catalog = (struct catalog){0};
    const struct entry *entry = settings_find(settings, "plugin_path");
    if (entry && entry->form != FORM_TEXT && entry->form != FORM_LIST)
        return entry_error(entry, error, "expected a folder in quotes, or a list of them");
    if (entry && !add_folders(catalog, entry->folder, entry->text, error))
        return false;
    if (catalog->folders)
        catalog->configured = text_format(error, "%s", catalog->folders);
    if (!add_folders(catalog, NULL, secure_getenv("WEFT_PLUGIN_PATH"), error) ||
        !add_built_in_folder(catalog, error))
        return false;
    if (catalog->count)
        qsort(catalog->files, catalog->count, sizeof *catalog->files, by_name);
    return error->status == WEFT_OK;
}

void catalog_free(struct catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++) {
        free(catalog->files[i].name);
        free(catalog->files[i].path);
    }
    free(catalog->files);
    free(catalog->folders);
    free(catalog->configured);
}

static void refuse_unknown(const struct catalog *catalog, const struct entry *choice, uint32_t kind,
                           struct error *error)
{
    struct nearest nearest = {.wanted = choice->text};
    char found[1000] = "";
    for (size_t i = 0; i < catalog->count; i++) {
        struct error ignored = {0};
        struct plugin *plugin = plugin_load(catalog->files[i].path, &ignored);
        if (plugin && (!kind || plugin->descriptor.kind == kind)) {
            size_t used = strlen(found);
            snprintf(found + used, sizeof found - used, "%s%s", used ? ", " : "",
                     plugin->descriptor.name);
            nearest_offer(&nearest, "%s", plugin->descriptor.name);
        }
        plugin_free(plugin);
    }
    bad_input(error, "unknown %s%splugin \"%.100s\"%s%s%s\n  found: %s\n  looked in: %s",
              kind ? kind_name(kind) : "", kind ? " " : "", choice->text,
              *found ? "; the nearest is \"" : "", nearest.best, *found ? "\"" : "",
              *found ? found : "none", catalog->folders ? catalog->folders : "");
}

static struct plugin *load_named(const struct catalog *catalog, const struct entry *choice,
                                 uint32_t kind, struct error *error)
{
    if (is_plugin_path(choice->text)) {
        char *path = entry_path(choice, error);
        struct plugin *plugin = path ? plugin_load(path, error) : NULL;
        free(path);
        return plugin;
    }
    const char *path = catalog_path(catalog, choice->text);
    path = path ? path : find(catalog, choice->text, strcasecmp);
    if (path)
        return plugin_load(path, error);
    refuse_unknown(catalog, choice, kind, error);
    return NULL;
}

struct plugin *catalog_load(const struct catalog *catalog, const struct entry *choice,
                            uint32_t kind, struct error *error)
{
    struct error cause = {0};
    struct plugin *plugin = load_named(catalog, choice, kind, &cause);
    if (plugin && (!kind || plugin->descriptor.kind == kind))
        return plugin;
    if (plugin)
        bad_input(&cause, "%s is of the wrong kind: it is a %s plugin, not a %s plugin",
                  plugin->path, kind_name(plugin->descriptor.kind), kind_name(kind));
    plugin_free(plugin);
    if (cause.status == WEFT_BAD_INPUT && choice->source)
        bad_input(error, "%s: %s", choice->source, cause.message);
    else if (error->status == WEFT_OK)
        *error = cause;
    return NULL;
}
