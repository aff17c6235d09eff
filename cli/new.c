/* weft new: a working plugin from the files of cli/new/templates, which are built into the program.
 */
#include "cli/commands.h"
#include "cli/common/json.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define EMBED(symbol, file)                                                                        \
    __asm__(".pushsection .rodata\n" #symbol ":\n.incbin \"" SOURCE_DIR "/cli/new/templates/" file \
            "\"\n.byte 0\n.popsection");                                                           \
    extern __attribute__((visibility("hidden"))) const char(symbol)[]
EMBED(model_code, "model.c");
EMBED(model_config, "model.cfg");
EMBED(sync_code, "sync.c");
EMBED(sync_config, "sync.cfg");
EMBED(gvt_code, "gvt.c");
EMBED(gvt_config, "gvt.cfg");
EMBED(policy_code, "policy.c");
EMBED(policy_config, "policy.cfg");
EMBED(makefile, "plugin.mk");

enum { FILES = 3, LONGEST_NAME = 64, PATH_BYTES = 2 * LONGEST_NAME + 16 };

static const struct kind {
    const char *name;
    const char *templates[FILES];
} kinds[] = {
    {"model", {model_code, model_config, makefile}},
    {"sync", {sync_code, sync_config, makefile}},
    {"gvt", {gvt_code, gvt_config, makefile}},
    {"policy", {policy_code, policy_config, makefile}},
    {0},
};

/* Installing the new plugin would replace that one. */
static bool is_a_plugin(const char *name)
{
    weft_sim *sim = weft_new();
    bool found = sim && weft_plugins(sim, name);
    weft_free(sim);
    return found;
}

/* The name is also that of the plugin's group in a config. */
static const char *fault_of(const char *name)
{
    static const char taken[] =
        " model sync gvt partition transport workers max_threads end_time "
        "seed pin memory_limit discard_output trace plugin_path checkpoint "
        "schedule policy balance warmup sample_every series_csv statistics_csv auto true false ";
    if (*name < 'a' || *name > 'z' || strlen(name) > LONGEST_NAME ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-")])
        return "it takes up to 64 lower-case letters, digits, _ and -, and starts with a letter";
    char word[LONGEST_NAME + 3];
    snprintf(word, sizeof word, " %s ", name);
    if (strstr(taken, word))
        return "that word has a meaning in its config already";
    return is_a_plugin(name) ? "`weft plugins` lists one of that name already" : NULL;
}

/* The folder of weft.pc lies beside the library; in a build tree, it is the tree. It is
 * written as one word of sh, in a Makefile. */
static void put_pkg_config_folder(FILE *file)
{
    Dl_info library;
    char home[PATH_MAX] = "";
    if (dladdr(weft_version(), &library) && realpath(library.dli_fname, home))
        *strrchr(home, '/') = '\0';
    fputc('\'', file);
    for (const char *at = home; *at; at++)
        if (*at == '\'')
            fputs("'\\''", file);
        else
            fprintf(file, "%s%c", *at == '$' ? "$" : *at == '#' ? "\\" : "", *at);
    fputs(strcmp(basename(home), ".libs") == 0 ? "/..'" : "/pkgconfig'", file);
}

static bool skip(const char **text, const char *word)
{
    bool found = strncmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

static bool write_template(const char *path, const char *text, const char *name)
{
    FILE *file = fopen(path, "wxe");
    if (!file)
        return false;
    while (*text)
        if (skip(&text, "@NAME@"))
            fputs(name, file);
        else if (skip(&text, "@PKG_CONFIG_FOLDER@"))
            put_pkg_config_folder(file);
        else
            fputc(*text++, file);
    bool written = !ferror(file);
    return fclose(file) == 0 && written;
}

/* After an error it leaves nothing, so that the command can be given again. */
static int write_folder(const struct args *args, const struct kind *kind, const char *name)
{
    char paths[FILES][PATH_BYTES];
    snprintf(paths[0], PATH_BYTES, "%s/%s.c", name, name);
    snprintf(paths[1], PATH_BYTES, "%s/%s.cfg", name, name);
    snprintf(paths[2], PATH_BYTES, "%s/Makefile", name);
    for (size_t i = 0; i < FILES; i++) {
        if (write_template(paths[i], kind->templates[i], name))
            continue;
        int status = fail(args, WEFT_FAILED, "cannot write %s: %s", paths[i], strerror(errno));
        for (size_t written = 0; written <= i; written++)
            unlink(paths[written]);
        rmdir(name);
        return status;
    }
    if (args->json)
        print_json(json_pack("{s:s, s:s, s:[s, s, s]}", "kind", kind->name, "name", name, "files",
                             paths[0], paths[1], paths[2]));
    else if (!args->quiet)
        printf("Wrote %s, %s and %s. Next:\n  cd %s && make && make check && make run\n", paths[0],
               paths[1], paths[2], name);
    return 0;
}

static int run(const struct args *args)
{
    const struct kind *kind = kinds;
    while (kind->name && strcmp(kind->name, args_operand(args, 0)) != 0)
        kind++;
    if (!kind->name)
        return fail(args, WEFT_BAD_INPUT, "KIND is model, sync, gvt or policy, not \"%s\"",
                    args_operand(args, 0));
    const char *name = args_operand(args, 1);
    if (!name)
        return fail_for_lack_of(args, "NAME");
    const char *fault = fault_of(name);
    if (fault)
        return fail(args, WEFT_BAD_INPUT, "\"%s\" cannot be a plugin's name: %s", name, fault);
    if (mkdir(name, 0777) == 0)
        return write_folder(args, kind, name);
    if (errno == EEXIST)
        return fail(args, WEFT_BAD_INPUT, "./%s exists already, and is left as it is", name);
    return fail(args, WEFT_FAILED, "cannot make the folder ./%s: %s", name, strerror(errno));
}

const struct command new_command = {
    .name = "new",
    .operand = "KIND NAME",
    .max_operands = 2,
    .summary = "Writes a working model, sync, gvt or policy plugin into ./NAME.",
    .without_set = true,
    .run = run,
};
