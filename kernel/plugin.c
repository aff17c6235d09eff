/* Loads one plugin with dlopen, and trusts nothing in its descriptor. */
#include "kernel/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    KNOWN_NEEDS =
        WEFT_NEEDS_GVT | WEFT_NEEDS_LOOKAHEAD | WEFT_NEEDS_SHARED_MEMORY | WEFT_NEEDS_ONE_WORKER,
    MAX_NAME = 64
};

static const struct {
    const char *name;
    size_t table_size;
} kinds[] = {
    [WEFT_KIND_MODEL] = {"model", sizeof(weft_model)},
    [WEFT_KIND_SYNC] = {"sync", sizeof(weft_sync)},
    [WEFT_KIND_GVT] = {"gvt", sizeof(weft_gvt)},
    [WEFT_KIND_PARTITION] = {"partition", sizeof(weft_partition)},
    [WEFT_KIND_TRANSPORT] = {"transport", sizeof(weft_transport)},
    [WEFT_KIND_POLICY] = {"policy", sizeof(weft_policy)},
};

const char *kind_name(uint32_t kind)
{
    return kinds[kind].name;
}

bool is_plain_name(const char *name)
{
    return name && *name >= 'a' && *name <= 'z' && strlen(name) <= MAX_NAME &&
           !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-")];
}

/* The first member that a plugin of its kind must have and this one lacks, or NULL. */
static const char *missing_member(const struct plugin *p)
{
    const struct {
        uint32_t kind;
        bool present;
        const char *name;
    } required[] = {
        {WEFT_KIND_MODEL, p->model.setup, "`setup` callback"},
        {WEFT_KIND_MODEL, p->model.event, "`event` callback"},
        {WEFT_KIND_MODEL, p->model.unit, "`unit`"},
        {WEFT_KIND_MODEL, p->model.ticks_per_unit > 0, "positive `ticks_per_unit`"},
        {WEFT_KIND_MODEL, p->model.ticks_per_second >= 0, "valid `ticks_per_second`"},
        {WEFT_KIND_SYNC, p->sync.create, "`create` callback"},
        {WEFT_KIND_SYNC, p->sync.receive, "`receive` callback"},
        {WEFT_KIND_SYNC, p->sync.step, "`step` callback"},
        {WEFT_KIND_SYNC, p->sync.minimum, "`minimum` callback"},
        {WEFT_KIND_SYNC, p->sync.pending, "`pending` callback"},
        {WEFT_KIND_GVT, p->gvt.create, "`create` callback"},
        {WEFT_KIND_GVT, p->gvt.step, "`step` callback"},
        {WEFT_KIND_GVT, p->gvt.urgent, "`urgent` callback"},
        {WEFT_KIND_PARTITION, p->partition.assign, "`assign` callback"},
        {WEFT_KIND_TRANSPORT, p->transport.open, "`open` callback"},
        {WEFT_KIND_POLICY, p->policy.setup, "`setup` callback"},
        {WEFT_KIND_POLICY, p->policy.start, "`start` callback"},
        {WEFT_KIND_POLICY, p->policy.review, "`review` callback"},
    };
    for (size_t i = 0; i < sizeof required / sizeof *required; i++)
        if (required[i].kind == p->descriptor.kind && !required[i].present)
            return required[i].name;
    return NULL;
}

static bool take_table(struct plugin *plugin, struct error *error)
{
    const weft_plugin *descriptor = &plugin->descriptor;
    if (descriptor->kind < WEFT_KIND_MODEL || descriptor->kind > WEFT_KIND_POLICY)
        return bad_input(error, "%s is of an unknown kind (%u)", plugin->path, descriptor->kind);
    if (descriptor->table)
        copy_sized(&plugin->model, kinds[descriptor->kind].table_size, descriptor->table,
                   descriptor->table_size);
    const char *missing = missing_member(plugin);
    return !missing || bad_input(error, "%s has no %s, which a %s plugin must have", plugin->path,
                                 missing, kind_name(descriptor->kind));
}

static bool take_descriptor(struct plugin *plugin, struct error *error)
{
    const char *path = plugin->path;
    const weft_plugin *theirs = dlsym(plugin->library, WEFT_PLUGIN_SYMBOL);
    if (!theirs)
        return bad_input(error, "%s is not a Weft plugin: it does not export %s", path,
                         WEFT_PLUGIN_SYMBOL);
    if (theirs->abi > WEFT_ABI)
        return bad_input(error,
                         "%s was built for a newer ABI (%u, and this Weft has %u); "
                         "rebuild it or upgrade Weft",
                         path, theirs->abi, WEFT_ABI);
    weft_plugin *ours = &plugin->descriptor;
    copy_sized(ours, sizeof *ours, theirs, theirs->size);
    if (!ours->abi || !is_plain_name(ours->name))
        return bad_input(error,
                         "%s has a bad descriptor: it needs an ABI version, its size and a "
                         "name of lower-case letters, digits, _ and -",
                         path);
    const char *file = basename(path);
    size_t length = strlen(ours->name);
    if (strncmp(file, ours->name, length) != 0 || strcmp(file + length, ".so") != 0)
        return bad_input(error, "%s calls itself \"%s\", so its file must be named %s.so", path,
                         ours->name, ours->name);
    if (ours->needs & ~(uint64_t)KNOWN_NEEDS)
        return bad_input(error, "%s needs a feature that this Weft lacks (bits %#llx)", path,
                         (unsigned long long)(ours->needs & ~(uint64_t)KNOWN_NEEDS));
    ours->summary = ours->summary ? ours->summary : "";
    return true;
}

/* dlopen dies of SIGBUS on a file that a failed copy left too short. Linkers put the table of
 * sections last. */
static bool is_cut_short(const char *path, off_t size)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    ElfW(Ehdr) header;
    bool is_elf = fread(&header, sizeof header, 1, file) == 1 &&
                  memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_ehsize == sizeof header;
    fclose(file);
    return is_elf && header.e_shoff > (uint64_t)size;
}

static bool open_library(struct plugin *plugin, struct error *error)
{
    const char *path = plugin->path;
    struct stat status;
    if (stat(path, &status) != 0)
        return bad_input(error, "cannot load %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return bad_input(error, "cannot load %s: it is not a file", path);
    if (is_cut_short(path, status.st_size))
        return bad_input(error, "cannot load %s: it is cut short", path);
    plugin->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (plugin->library)
        return true;
    const char *cause = dlerror();
    size_t length = strlen(path);
    if (strncmp(cause, path, length) == 0 && cause[length] == ':')
        cause += length + 2;
    return bad_input(error, "cannot load %s: %s", path, cause);
}

bool plugin_open(struct plugin *plugin, const char *path, struct error *error)
{
    plugin->path = strdup(path);
    if (!plugin->path)
        return out_of_memory(error);
    return open_library(plugin, error) && take_descriptor(plugin, error) &&
           take_table(plugin, error);
}

void plugin_close(struct plugin *plugin)
{
    free(plugin->path);
    if (plugin->library)
        dlclose(plugin->library);
}
