/* Detects a text file's encoding and line ends, and converts it to UTF-8. */
#include "host/config/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };
enum { BYTE_ORDER_MARK = 0xfeff, NOT_TEXT = 0, NAP_MILLISECONDS = 20 };

struct input {
    const uint8_t *at, *end;
};

/* Bytes 0x80 to 0x9f. Latin-1 has only unused control codes there. */
static const uint16_t windows_1252[32] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};

static bool is_surrogate(uint32_t code)
{
    return code >= 0xd800 && code < 0xe000;
}

/* A byte that starts no UTF-8 sequence is Latin-1, so a file that two editors have
 * touched still reads well. */
static uint32_t next_utf8(struct input *in)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t first = *in->at++;
    if (first < 0x80)
        return first;
    int more = first >= 0xf8 ? 0 : (first >= 0xc0) + (first >= 0xe0) + (first >= 0xf0);
    uint32_t code = first & (0x3fU >> more);
    int got = 0;
    while (got < more && got < in->end - in->at && (in->at[got] & 0xc0) == 0x80)
        code = code << 6 | (in->at[got++] & 0x3fU);
    if (!more || got < more || code < least[more] || code > 0x10ffff || is_surrogate(code))
        return first < 0xa0 ? windows_1252[first - 0x80] : first;
    in->at += more;
    return code;
}

static uint32_t next_unit(struct input *in, bool big)
{
    if (in->end - in->at < 2)
        return NOT_TEXT;
    in->at += 2;
    return (uint32_t)in->at[big ? -2 : -1] << 8 | in->at[big ? -1 : -2];
}

static uint32_t next_utf16(struct input *in, bool big)
{
    uint32_t high = next_unit(in, big);
    if (!is_surrogate(high))
        return high;
    uint32_t low = next_unit(in, big);
    if (high >= 0xdc00 || low < 0xdc00 || !is_surrogate(low))
        return NOT_TEXT;
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

/* Without a mark, UTF-16 shows by the zero half of each ASCII character. */
static enum encoding detect(const uint8_t *bytes, size_t size)
{
    if (size >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe)
        return UTF16_LITTLE;
    if (size >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff)
        return UTF16_BIG;
    size_t zeroes[2] = {0, 0};
    size_t sample = size < 4096 ? size : 4096;
    for (size_t i = 0; i < sample; i++)
        zeroes[i % 2] += bytes[i] == 0;
    if (size % 2 || zeroes[0] + zeroes[1] <= sample / 16)
        return UTF8;
    return zeroes[1] > zeroes[0] ? UTF16_LITTLE : UTF16_BIG;
}

static char *put_utf8(char *out, uint32_t code)
{
    static const uint32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3f));
    return out;
}

char *text_decode(const char *path, const uint8_t *bytes, size_t size, size_t *length,
                  struct error *error)
{
    char *text = malloc(3 * size + 2);
    if (!text) {
        out_of_memory(error);
        return NULL;
    }
    enum encoding encoding = detect(bytes, size);
    struct input in = {bytes, bytes + size};
    char *out = text;
    size_t line = 1;
    for (uint32_t code = 0, previous = 0; in.at < in.end; previous = code) {
        code = encoding == UTF8 ? next_utf8(&in) : next_utf16(&in, encoding == UTF16_BIG);
        bool dos_end = code == 0x1a && in.at == in.end;
        if (code == BYTE_ORDER_MARK || dos_end || (code == '\n' && previous == '\r'))
            continue;
        if (code < '\t') {
            bad_input(error, "%s:%zu: this is binary data, not text in UTF-8, UTF-16 or Latin-1",
                      path, line);
            free(text);
            return NULL;
        }
        out = put_utf8(out, code == '\r' ? '\n' : code);
        line += out[-1] == '\n';
    }
    if (out > text && out[-1] != '\n')
        *out++ = '\n';
    *out = '\0';
    size_t used = (size_t)(out - text);
    if (length)
        *length = used;
    char *fitted = realloc(text, used + 1);
    return fitted ? fitted : text;
}

static bool too_large(const char *path, size_t limit, struct error *error)
{
    return bad_input(error, "%s is too large: the limit is %zu bytes", path, limit);
}

/* Relaxed: the request carries no data. */
static bool await_bytes(int file, const char *path, const atomic_bool *interrupt,
                        struct error *error)
{
    for (struct pollfd wanted = {.fd = file, .events = POLLIN};
         poll(&wanted, 1, NAP_MILLISECONDS) < 1;)
        if (interrupt && atomic_load_explicit(interrupt, memory_order_relaxed))
            return interrupted(error, "interrupted while waiting to read %s", path);
    return true;
}

/* A pipe has no size to ask for, so this reads until the end or the limit. */
static bool read_all(int file, const char *path, size_t limit, const atomic_bool *interrupt,
                     uint8_t **bytes, size_t *size, struct error *error)
{
    struct stat status = {0};
    if (fstat(file, &status) == 0 && S_ISDIR(status.st_mode))
        return bad_input(error, "cannot read %s: it is a folder (a directory), not a file", path);
    if ((uint64_t)status.st_size > limit)
        return too_large(path, limit, error);
    for (size_t room = 0; await_bytes(file, path, interrupt, error);) {
        if (*size == room) {
            room = room ? 2 * room : (size_t)status.st_size + 4096;
            uint8_t *grown = realloc(*bytes, room);
            if (!grown)
                return out_of_memory(error);
            *bytes = grown;
        }
        ssize_t got = read(file, *bytes + *size, (room > limit ? limit + 1 : room) - *size);
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return bad_input(error, "cannot read %s: %s", path, strerror(errno));
        *size += got < 0 ? 0 : (size_t)got;
        if (*size > limit)
            return too_large(path, limit, error);
    }
    return false;
}

/* The likely reason that a path names no file, or "". */
static const char *path_advice(const char *path)
{
    if (strchr(path, '\\'))
        return "; a backslash does not separate folders here, so write /";
    if (*path == '~' || strstr(path, "/~"))
        return "; only ~/ at the start of a path means the home folder, which HOME names";
    return strchr(path, '$') ? "; variables in a path are not expanded" : "";
}

char *text_read(const char *path, size_t limit, const atomic_bool *interrupt, size_t *length,
                struct error *error)
{
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        bad_input(error, "cannot read %s: %s%s", path, strerror(errno),
                  errno == ENOENT ? path_advice(path) : "");
        return NULL;
    }
    uint8_t *bytes = NULL;
    size_t size = 0;
    bool whole = read_all(file, path, limit, interrupt, &bytes, &size, error);
    close(file);
    char *text = whole ? text_decode(path, bytes, size, length, error) : NULL;
    free(bytes);
    return text;
}

char *text_format(struct error *error, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *text = NULL;
    int length = vasprintf(&text, format, args);
    va_end(args);
    if (length >= 0)
        return text;
    out_of_memory(error);
    return NULL;
}
