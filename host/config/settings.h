/* Settings as the user gave them: flat keys, such as "phold.lps", with unchecked text. */
#ifndef HOST_CONFIG_SETTINGS_H
#define HOST_CONFIG_SETTINGS_H

#include "base/error.h"
#include "host/value/names.h"

enum { MAX_KEY = 200 };

enum form {
    FORM_TEXT,
    FORM_LITERAL, /* a number or a boolean in a file, as written */
    FORM_LIST,    /* texts, joined by colons */
    FORM_GROUP    /* no text; its members are entries of their own */
};

struct entry {
    const char *key;
    const char *text;
    enum form form;
    const char *source; /* for messages: "FILE:LINE" or "--set" */
    const char *folder; /* where relative paths start; NULL for the current folder */
    bool overrides;     /* it wins over entries that do not, even later ones */
    bool saved;         /* it is from a checkpoint, and may belong to a plugin that is gone */
    bool escaped;       /* its text is from a file, where backslashes start escapes */
};

struct settings {
    struct entry *entries;
    size_t count;
    struct names index;
    char **files; /* that they were read from */
    size_t file_count;
};

/* Copies the entry, in place of an earlier one with its key. */
bool settings_put(struct settings *settings, const struct entry *entry, struct error *error);
/* As weft_set. */
bool settings_set(struct settings *settings, const char *key, const char *text,
                  struct error *error);
const struct entry *settings_find(const struct settings *settings, const char *key);
bool settings_note_file(struct settings *settings, const char *path, struct error *error);
void settings_free(struct settings *settings);

/* Bad input, as "SOURCE: KEY: message". Gives false. */
WEFT_PRINTF(3, 4)
bool entry_error(const struct entry *entry, struct error *error, const char *format, ...);

/* Whether the key is the group's name, or one of its members. */
bool in_group(const char *key, const char *group);

/* Whether weft_set would take quotes off this text. */
bool is_quoted(const char *text);
bool starts_with_curly_quote(const char *text);

/* The home folder, if `path` starts with "~/" and `folder` has nothing named "~"; or NULL. */
const char *path_home(const char *folder, const char *path);

/* The absolute form of `path`, which starts from `folder` or, if that is NULL, from the
 * current one. It is from malloc; NULL after an error. */
char *path_resolve(const char *folder, const char *path, struct error *error);
/* The same for the path that an entry names. */
char *entry_path(const struct entry *entry, struct error *error);

#endif
