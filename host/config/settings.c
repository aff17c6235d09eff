/* Keeps the list of given keys, and resolves the paths in them. */
#include "host/config/settings.h"

#include "host/config/text.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void entry_free(struct entry *entry)
{
    free((char *)entry->key);
    free((char *)entry->text);
    free((char *)entry->source);
    free((char *)entry->folder);
}

static size_t index_of(const struct settings *settings, const char *key)
{
    return names_find(&settings->index, key, strlen(key), settings->count);
}

const struct entry *settings_find(const struct settings *settings, const char *key)
{
    size_t i = index_of(settings, key);
    return i < settings->count ? &settings->entries[i] : NULL;
}

/* The list doubles whenever its count is a power of two. */
static bool make_room(struct settings *settings)
{
    if (settings->count & (settings->count - 1))
        return true;
    struct entry *entries = realloc(settings->entries, (2 * settings->count + 1) * sizeof *entries);
    if (entries)
        settings->entries = entries;
    return entries != NULL;
}

bool settings_put(struct settings *settings, const struct entry *entry, struct error *error)
{
    if (strlen(entry->key) > MAX_KEY)
        return bad_input(error, "%s: the key %.40s... is too long: the limit is %d bytes",
                         entry->source, entry->key, MAX_KEY);
    size_t i = index_of(settings, entry->key);
    if (i < settings->count && settings->entries[i].overrides && !entry->overrides)
        return true;
    if (i == settings->count && !make_room(settings))
        return out_of_memory(error);

    struct entry copy = *entry;
    copy.key = strdup(entry->key);
    copy.text = strdup(entry->text);
    copy.source = strdup(entry->source);
    copy.folder = entry->folder ? strdup(entry->folder) : NULL;
    if (!copy.key || !copy.text || !copy.source || (entry->folder && !copy.folder) ||
        !names_add(&settings->index, copy.key, strlen(copy.key), i)) {
        entry_free(&copy);
        return out_of_memory(error);
    }
    if (i < settings->count) {
        names_slot(&settings->index, copy.key, strlen(copy.key))->name = copy.key;
        entry_free(&settings->entries[i]);
    } else {
        settings->count++;
    }
    settings->entries[i] = copy;
    return true;
}

bool in_group(const char *key, const char *group)
{
    size_t length = strlen(group);
    return strncmp(key, group, length) == 0 && (!key[length] || key[length] == '.');
}

bool is_quoted(const char *text)
{
    return text[0] == '"' && text[1] && text[strlen(text) - 1] == '"';
}

bool starts_with_curly_quote(const char *text)
{
    /* U+2018 to U+201F */
    return strncmp(text, "\xe2\x80", 2) == 0 && ((unsigned char)text[2] & 0xf8) == 0x98;
}

bool settings_set(struct settings *settings, const char *key, const char *text, struct error *error)
{
    char *bare = is_quoted(text) ? strndup(text + 1, strlen(text) - 2) : strdup(text);
    if (!bare)
        return out_of_memory(error);
    char *folder = getcwd(NULL, 0);
    struct entry entry = {
        .key = key, .text = bare, .source = "--set", .folder = folder, .overrides = true};
    bool put = starts_with_curly_quote(text)
                   ? entry_error(&entry, error, "%s has curly quotes; leave them out", text)
                   : settings_put(settings, &entry, error);
    free(folder);
    free(bare);
    return put;
}

bool settings_note_file(struct settings *settings, const char *path, struct error *error)
{
    char **files = realloc(settings->files, (settings->file_count + 1) * sizeof *files);
    if (!files)
        return out_of_memory(error);
    settings->files = files;
    files[settings->file_count] = path_resolve(NULL, path, error);
    return files[settings->file_count++] != NULL;
}

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        entry_free(&settings->entries[i]);
    free(settings->entries);
    free(settings->index.slots);
    for (size_t i = 0; i < settings->file_count; i++)
        free(settings->files[i]);
    free(settings->files);
    *settings = (struct settings){0};
}

bool entry_error(const struct entry *entry, struct error *error, const char *format, ...)
{
    char message[sizeof error->message];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    return bad_input(error, "%s: %s: %s", entry->source, entry->key, message);
}

const char *path_home(const char *folder, const char *path)
{
    if (strncmp(path, "~/", 2) != 0)
        return NULL;
    char literal[PATH_MAX];
    snprintf(literal, sizeof literal, "%s/~", folder ? folder : ".");
    const char *home = secure_getenv("HOME");
    return home && *home == '/' && access(literal, F_OK) != 0 ? home : NULL;
}

char *path_resolve(const char *folder, const char *path, struct error *error)
{
    const char *home = path_home(folder, path);
    if (home)
        return text_format(error, "%s%s", home, path + 1);
    if (*path == '/')
        return text_format(error, "%s", path);
    while (strncmp(path, "./", 2) == 0)
        path += 1 + strspn(path + 1, "/");
    char *start = realpath(folder ? folder : ".", NULL);
    if (!start) {
        bad_input(error, "cannot find the folder of %s: %s", path, strerror(errno));
        return NULL;
    }
    char *whole = text_format(error, "%s/%s", start[1] ? start : "", path);
    free(start);
    return whole;
}

char *entry_path(const struct entry *entry, struct error *error)
{
    static const char controls[] = "\a\b\f\n\r\t\v";
    static const char letters[] = "abfnrtv";
    const char *control = entry->escaped ? strpbrk(entry->text, controls) : NULL;
    if (!control)
        return path_resolve(entry->folder, entry->text, error);
    entry_error(entry, error,
                "in quotes, the backslash of \\%c makes a control character, which does not belong "
                "in a path; write / between folders",
                letters[strchr(controls, *control) - controls]);
    return NULL;
}
