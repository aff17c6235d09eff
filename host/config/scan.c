/* Splits a config file into tokens, splices in its includes, and explains common slips. */
#include "host/config/scan.h"

#include "host/config/number.h"
#include "host/config/settings.h"
#include "host/config/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-*"

static bool scan_source(struct scan *scan, const char *path, const struct token *from, int depth);

bool token_error(const struct token *token, struct error *error, const char *format, ...)
{
    char message[sizeof error->message];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    return bad_input(error, "%s:%d: %s", token->source->path, token->line, message);
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_mark(const struct token *token, const char *marks)
{
    return token->kind == TOKEN_MARK && strchr(marks, *token->text);
}

static bool follows(const struct scan *scan, const char *marks)
{
    return scan->count && is_mark(&scan->tokens[scan->count - 1], marks);
}

static bool in_list(const struct scan *scan)
{
    return scan->nesting && is_mark(&scan->tokens[scan->open[scan->nesting - 1]], "([");
}

/* Moves an empty token past blanks and comments. */
static bool skip_blanks(struct token *token, struct error *error)
{
    for (;;) {
        const char *end = token->text + strspn(token->text, " \t\n\f\v");
        if (*token->text == '#' || starts_with(token->text, "//")) {
            end = strchrnul(token->text, '\n');
        } else if (starts_with(token->text, "/*")) {
            end = strstr(token->text + 2, "*/");
            if (!end)
                return token_error(token, error, "this /* comment is never closed");
            end += 2;
        }
        if (end == token->text)
            return true;
        while (token->text < end)
            token->line += *token->text++ == '\n';
    }
}

/* Whether a name that ends here goes on as a key does. */
static bool ends_key(const struct token *token, const char *end)
{
    struct error ignored = {0};
    struct token next = {.text = end, .source = token->source};
    return *end == '.' || !skip_blanks(&next, &ignored) ||
           (*next.text && strchr("=:@", *next.text));
}

/* Fails if a key and its = came last, and `next` starts no value. It is NULL at the end. */
static bool check_value(const struct scan *scan, const struct token *next)
{
    if (scan->count < 2 || !follows(scan, "=:") || scan->tokens[scan->count - 2].kind != TOKEN_NAME)
        return true;
    const struct token *key = &scan->tokens[scan->count - 2];
    if (next && isalpha((unsigned char)*next->text)) {
        /* On the key's own line, C:/x and a.blif are text without its quotes. */
        const char *end = next->text + strspn(next->text, NAME_CHARACTERS);
        if (next->line == key->line ? end[strspn(end, " \t")] != '=' : !ends_key(next, end))
            return true;
    } else if (next && !strchr(";,}", *next->text)) {
        return true;
    }
    return token_error(key, scan->error, "%.*s has no value", key->length, key->text);
}

static bool take_string(struct token *token, struct error *error)
{
    const char *advice = "";
    const char *at = token->text + 1;
    for (; *at != '"'; at += at[0] == '\\' && at[1] != '\n' ? 2 : 1) {
        if (*at == '\n')
            return token_error(token, error, "this line has a quote that is never closed%s",
                               advice);
        if (strncasecmp(at, "\\x00", 4) == 0)
            return token_error(token, error, "text cannot hold \\x00");
        if (starts_with_curly_quote(at))
            advice = "; a curly quote does not close it";
        else if (starts_with(at, "\\\""))
            advice = "; one after a backslash does not close it, so write / between folders";
    }
    token->kind = TOKEN_STRING;
    token->length = (int)(at + 1 - token->text);
    return true;
}

/* libconfig leaks a string at which it finds a syntax error. */
static bool check_string(const struct scan *scan, const struct token *token)
{
    bool continues = scan->count && scan->tokens[scan->count - 1].kind == TOKEN_STRING;
    if (continues || follows(scan, "=:") || (in_list(scan) && follows(scan, "([,")))
        return true;
    return token_error(token, scan->error, "syntax error at %.*s: no quoted text belongs here",
                       token->length, token->text);
}

/* The length of the blanks and the unit that follow a number, or 0 if there is no unit. */
static int unit_length(const struct token *token, const char *end)
{
    const char *unit = end + blanks_at(end);
    if (!isalpha((unsigned char)*unit) && *unit != '%' && !starts_with(unit, "\u00b5") &&
        !starts_with(unit, "\u03bc"))
        return 0;
    size_t name = strspn(unit, NAME_CHARACTERS);
    if (name && ends_key(token, unit + name))
        return 0;
    return (int)(unit + strcspn(unit, " \t\n;,})]#") - end);
}

static bool take_number(const struct scan *scan, struct token *token)
{
    const char *text = token->text;
    int length = (int)strspn(text, NAME_CHARACTERS "+.");
    token->kind = TOKEN_NUMBER;
    token->length = length;
    int split = 0;
    const char *problem = in_list(scan) ? NULL : number_separator_problem(text, &split);
    if (problem)
        return token_error(token, scan->error, "%.*s %s", split, text, problem);
    struct number number;
    const char *end = number_scan(text, &number);
    if (!end)
        return token_error(token, scan->error, "\"%.*s\" is not a number%s", length, text,
                           text[length] == '/' ? "; a path needs double quotes" : "");
    length += unit_length(token, text + length);
    if (end != text + length)
        return token_error(token, scan->error,
                           "%.*s is not a number; a value with a unit needs quotes: \"%.*s\"",
                           length, text, length, text);
    uint64_t magnitude = 0;
    double real = 0;
    if (number.plain && number_round(&number, &magnitude) == NUMBER_OVERFLOWS)
        return token_error(token, scan->error, "%.*s does not fit in 64 bits", length, text);
    if (!number_real(text, &number, &real))
        return token_error(token, scan->error, "%.*s is out of range for a number", length, text);
    return true;
}

static bool take_name(const struct scan *scan, struct token *token)
{
    const char *text = token->text;
    int length = (int)strspn(text, NAME_CHARACTERS);
    token->kind = TOKEN_NAME;
    token->length = length;
    bool boolean = (length == 4 && strncasecmp(text, "true", 4) == 0) ||
                   (length == 5 && strncasecmp(text, "false", 5) == 0);
    if (follows(scan, "=:") && !boolean)
        return token_error(token, scan->error, "syntax error at %.*s: text needs double quotes",
                           length, text);
    if (text[length] == '.')
        return token_error(token, scan->error,
                           "a key in a file has no dots; write a group: %.*s = { ... };", length,
                           text);
    return true;
}

static bool take_mark(struct scan *scan, struct token *token)
{
    token->length = 1;
    if (is_mark(token, "})]") && scan->nesting)
        scan->nesting--;
    if (!is_mark(token, "{(["))
        return true;
    if (scan->nesting == MAX_NESTING)
        return token_error(token, scan->error, "groups nest too deeply: the limit is %d",
                           MAX_NESTING);
    scan->open[scan->nesting++] = scan->count;
    return true;
}

static bool refuse_character(const struct token *token, struct error *error)
{
    if (starts_with_curly_quote(token->text))
        return token_error(token, error, "%.3s is a curly quote; write a straight one: \"",
                           token->text);
    if (*token->text == '\'')
        return token_error(token, error, "text needs double quotes, not single ones");
    if (starts_with(token->text, "\xc2\xa0"))
        return token_error(token, error, "this line has a no-break space; write a plain one");
    if (iscntrl((unsigned char)*token->text))
        return token_error(token, error, "syntax error at the control code %d", *token->text);
    int length = 1;
    while ((token->text[length] & 0xc0) == 0x80)
        length++;
    return token_error(token, error, "syntax error at the character %.*s", length, token->text);
}

static bool take_token(struct scan *scan, struct token *token)
{
    unsigned char first = (unsigned char)*token->text;
    if (scan->count == MAX_TOKENS)
        return token_error(token, scan->error, "too many settings: the limit is %d tokens",
                           MAX_TOKENS);
    if (!check_value(scan, token))
        return false;
    if (strchr("/~$\\", first) && follows(scan, "=:"))
        return token_error(token, scan->error, "syntax error at %c: a path needs double quotes",
                           first);
    if (first == '"')
        return take_string(token, scan->error) && check_string(scan, token);
    if (isdigit(first) || strchr("+-.", first))
        return take_number(scan, token);
    if (isalpha(first))
        return take_name(scan, token);
    if (strchr("=:;,{}()[]", first))
        return take_mark(scan, token);
    return refuse_character(token, scan->error);
}

/* The path that a string token names, from the folder of its own file. */
static char *included_path(const struct token *token, struct error *error)
{
    const char *folder = token->source->folder;
    const char *home = path_home(folder, token->text + 1);
    bool as_written = !home && (token->text[1] == '/' || strcmp(folder, ".") == 0);
    int skipped = home ? 2 : 1; /* the quote, and the ~ */
    folder = home ? home : folder;
    size_t start = as_written ? 0 : strlen(folder);
    char *path = text_format(error, "%.*s%.*s", (int)start, folder, token->length - 1 - skipped,
                             token->text + skipped);
    if (!path)
        return NULL;
    char *out = path + start;
    for (const char *in = out; *in; in++) {
        in += in[0] == '\\' && (in[1] == '\\' || in[1] == '"');
        *out++ = *in;
    }
    *out = '\0';
    return path;
}

static bool take_include(struct scan *scan, struct token *token, int depth)
{
    token->text += strlen("@include");
    token->text += strspn(token->text, " \t");
    if (*token->text != '"')
        return token_error(token, scan->error, "@include needs a path in straight double quotes");
    if (!take_string(token, scan->error))
        return false;
    if (depth == MAX_INCLUDE_DEPTH)
        return token_error(token, scan->error,
                           "includes nest too deeply: the limit is %d; does a file include itself?",
                           MAX_INCLUDE_DEPTH);
    if (scan->files == MAX_CONFIG_FILES)
        return token_error(token, scan->error, "too many includes: the limit is %d files",
                           MAX_CONFIG_FILES);
    char *path = included_path(token, scan->error);
    bool scanned = path && scan_source(scan, path, token, depth + 1);
    free(path);
    return scanned;
}

/* With its last slash, or ".". A config that comes through a descriptor has no folder. */
static char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    bool descriptor = strcmp(path, "/dev/stdin") == 0 || starts_with(path, "/dev/fd/") ||
                      starts_with(path, "/proc/self/fd/");
    return slash && !descriptor ? strndup(path, (size_t)(slash + 1 - path)) : strdup(".");
}

static bool read_source(struct scan *scan, const char *path, const struct token *from)
{
    struct source *source = malloc(sizeof *source);
    if (!source)
        return out_of_memory(scan->error);
    *source = (struct source){scan->sources, strdup(path), folder_of(path), NULL};
    scan->sources = source;
    scan->files++;
    if (!source->path || !source->folder)
        return out_of_memory(scan->error);
    struct error cause = {0};
    size_t length = 0;
    source->text = text_read(path, MAX_CONFIG_BYTES, NULL, &length, from ? &cause : scan->error);
    scan->bytes += length;
    if (!from)
        return source->text != NULL;
    if (!source->text)
        return token_error(from, scan->error, "@include: %s", cause.message);
    return scan->bytes <= MAX_CONFIG_BYTES ||
           token_error(from, scan->error,
                       "the includes are too large: the limit is %d bytes in all",
                       MAX_CONFIG_BYTES);
}

static bool scan_source(struct scan *scan, const char *path, const struct token *from, int depth)
{
    if (!read_source(scan, path, from) || !scan->sources->text)
        return false;
    struct token token = {.text = scan->sources->text, .line = 1, .source = scan->sources};
    while (skip_blanks(&token, scan->error)) {
        if (!*token.text)
            return true;
        bool include = starts_with(token.text, "@include");
        if (!(include ? take_include(scan, &token, depth) : take_token(scan, &token)))
            break;
        if (!include)
            scan->tokens[scan->count++] = token;
        token.text += token.length;
        token.kind = TOKEN_MARK;
    }
    return false;
}

bool scan_file(struct scan *scan, const char *path, struct error *error)
{
    *scan = (struct scan){.tokens = malloc(MAX_TOKENS * sizeof(struct token)), .error = error};
    if (!scan->tokens)
        return out_of_memory(error);
    if (!scan_source(scan, path, NULL, 0) || !check_value(scan, NULL))
        return false;
    if (!scan->nesting)
        return true;
    const struct token *open = &scan->tokens[scan->open[scan->nesting - 1]];
    return token_error(open, error, "this %c is never closed", *open->text);
}

char *scan_text(const struct scan *scan)
{
    enum { INDEX_ROOM = 12 };
    char *text = malloc(scan->bytes + (size_t)scan->count * INDEX_ROOM + 1);
    if (!text) {
        out_of_memory(scan->error);
        return NULL;
    }
    char *out = text;
    for (int i = 0; i < scan->count; i++) {
        const struct token *token = &scan->tokens[i];
        if (token->kind == TOKEN_NUMBER)
            out += snprintf(out, INDEX_ROOM, "%d", i);
        else
            out = mempcpy(out, token->text, (size_t)token->length);
        *out++ = '\n';
    }
    *out = '\0';
    return text;
}

void scan_free(struct scan *scan)
{
    while (scan->sources) {
        struct source *source = scan->sources;
        scan->sources = source->next;
        free(source->path);
        free(source->folder);
        free(source->text);
        free(source);
    }
    free(scan->tokens);
}
