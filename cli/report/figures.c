#include "cli/report/figures.h"

#include "cli/common/fields.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { LONGEST_NAME = 60 };

struct name {
    char text[LONGEST_NAME + 16];
};

/* The title's letters and digits, with a number if an earlier figure has those. */
static struct name name_for(const char *title, json_t *taken)
{
    struct name name = {""};
    size_t length = 0;
    for (; *title && length < LONGEST_NAME; title++) {
        char letter = (char)(*title >= 'A' && *title <= 'Z' ? *title - 'A' + 'a' : *title);
        if (strchr("abcdefghijklmnopqrstuvwxyz0123456789_", letter))
            name.text[length++] = letter;
        else if (length && name.text[length - 1] != '-')
            name.text[length++] = '-';
    }
    length -= length && name.text[length - 1] == '-';
    name.text[length] = '\0';
    for (int number = 2; !*name.text || json_object_get(taken, name.text); number++)
        snprintf(name.text + length, sizeof name.text - length, "%s%d", length ? "-" : "plot-",
                 number);
    json_object_set_new(taken, name.text, json_true());
    return name;
}

struct path {
    char text[PATH_MAX];
};

static struct path path_of(const char *folder, const struct name *name, const char *ending)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%.4000s/%s.%s", folder, name->text, ending);
    return path;
}

static bool may_write(const char *folder, const struct name *name)
{
    char start[sizeof FIGURE_MARK] = "";
    struct stat status;
    FILE *file = fopen(path_of(folder, name, "svg").text, "re");
    if (!file)
        return errno == ENOENT && lstat(path_of(folder, name, "csv").text, &status) != 0;
    bool ours = fgets(start, sizeof start, file) && strcmp(start, FIGURE_MARK) == 0;
    fclose(file);
    return ours;
}

static int write_file(const struct args *args, const char *path, const char *text, json_t *written)
{
    FILE *file = fopen(path, "we");
    bool whole = file && fputs(text, file) >= 0;
    if ((file && fclose(file) != 0) || !whole)
        return fail(args, WEFT_FAILED, "cannot write %s: %s", path, strerror(errno));
    json_array_append_new(written, text_to_json(path));
    return 0;
}

/* The first pass only looks, so that a refusal writes nothing. */
int write_figures(const struct args *args, const char *folder, const json_t *figures,
                  json_t *written)
{
    static const char *const endings[] = {"svg", "csv"};
    struct stat made;
    if (mkdir(folder, 0777) != 0 &&
        (errno != EEXIST || stat(folder, &made) != 0 || !S_ISDIR(made.st_mode)))
        return fail(args, WEFT_BAD_INPUT, "cannot make the folder %s: %s", folder, strerror(errno));
    int status = 0;
    for (int writing = 0; writing < 2; writing++) {
        json_t *taken = json_object();
        for (size_t i = 0; !status && i < json_array_size(figures); i++) {
            const json_t *figure = json_array_get(figures, i);
            struct name name = name_for(json_text_at(figure, "title"), taken);
            if (!writing && !may_write(folder, &name))
                status = fail(
                    args, WEFT_BAD_INPUT,
                    "%s/%s.svg or .csv exists, and is no figure of Weft's; choose another folder",
                    folder, name.text);
            for (int part = 0; writing && !status && part < 2; part++)
                status = write_file(args, path_of(folder, &name, endings[part]).text,
                                    json_text_at(figure, endings[part]), written);
        }
        json_decref(taken);
    }
    return status;
}
