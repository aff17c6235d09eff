/* What every plugin has: a descriptor, declared options and a set-up phase.
 *
 * A plugin exports one symbol, made by WEFT_PLUGIN. Structs and tables of functions only grow
 * at their ends, and whoever fills one in states its size, so an old binary keeps loading. A
 * plugin must keep no mutable globals, because several simulations may use it at once in one
 * process. It must not leave a callback by an exception or a longjmp of its own. */
#ifndef WEFT_PLUGIN_H
#define WEFT_PLUGIN_H

#include <stdarg.h>
#include <weft/event.h>

/* The version of the binary interface, which rises whenever a table grows. Weft loads plugins
 * of its own version or older. */
#define WEFT_ABI 2u

#ifdef __cplusplus
#define WEFT_EXTERN extern "C"
#else
#define WEFT_EXTERN extern
#endif
#define WEFT_EXPORT __attribute__((visibility("default")))
#define WEFT_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* ---- Options ---- */

enum weft_option_type {
    WEFT_INTEGER = 1, /* .integer */
    WEFT_REAL,        /* .real */
    WEFT_BOOLEAN,     /* .integer, 0 or 1 */
    WEFT_TEXT,        /* .text */
    WEFT_CHOICE,      /* .word: one of `words` */
    WEFT_TIME,        /* .integer, in ticks of simulated time */
    WEFT_DURATION,    /* .integer, in nanoseconds of wall-clock time; a bare number is seconds */
    WEFT_BYTES,       /* .integer */
    WEFT_INPUT,       /* .text, the absolute path of a file to read */
    WEFT_OUTPUT       /* .text, the absolute path of a file to write */
};

/* In place of an option's default: a run that does not give the option is refused. */
#define WEFT_REQUIRED "\001required"

typedef struct weft_option {
    const char *name;
    uint32_t type;
    /* The default and the inclusive range, written as a user would write them:
     * "16", "0.25", "50us", "1ticks". NULL for none. Times, durations and bytes
     * are never negative. */
    const char *fallback;
    const char *min;
    const char *max;
    /* Words joined by "|", such as "auto|off". For a WEFT_CHOICE they are its values. An
     * option of any other type accepts them as well as its usual values. */
    const char *words;
    const char *help;
} weft_option;

/* An option's validated value. It lasts as long as the simulation. */
typedef struct weft_setting {
    int64_t integer;
    double real;
    const char *text; /* the word, text or path; NULL for a number or no value */
    int32_t word;     /* the index among `words`, or -1 */
    bool present;     /* it has a value, if only its default */
    bool given;       /* the user set it */
} weft_setting;

/* ---- The descriptor ---- */

enum weft_kind {
    WEFT_KIND_MODEL = 1,
    WEFT_KIND_SYNC,
    WEFT_KIND_GVT,
    WEFT_KIND_PARTITION,
    WEFT_KIND_TRANSPORT,
    WEFT_KIND_POLICY
};

/* Bits for weft_plugin.needs. Weft refuses a plugin that sets a bit that it does not know. */
enum weft_need {
    WEFT_NEEDS_GVT = 1,           /* sync: runs beside a GVT plugin */
    WEFT_NEEDS_LOOKAHEAD = 2,     /* sync: no zero-delay link may cross workers */
    WEFT_NEEDS_SHARED_MEMORY = 4, /* all workers are in one process */
    WEFT_NEEDS_ONE_WORKER = 8     /* sync: one worker, whatever `workers` says */
};

typedef struct weft_plugin {
    uint32_t abi;
    uint32_t size;
    uint32_t kind;
    uint32_t table_size;
    const void *table;   /* a weft_model, weft_sync, ..., as `kind` says */
    const char *name;    /* lower case; the file is NAME.so, and NAME its config group */
    const char *summary; /* one line */
    const weft_option *options;
    uint32_t option_count;
    uint32_t option_size;
    uint64_t needs;
} weft_plugin;

/* WEFT_PLUGIN = {WEFT_MODEL(table), .name = "x", .summary = "...", WEFT_OPTIONS(options)}; */
#define WEFT_PLUGIN_SYMBOL "weft_descriptor"
#define WEFT_PLUGIN                                                                                \
    WEFT_EXTERN WEFT_EXPORT const weft_plugin weft_descriptor;                                     \
    const weft_plugin weft_descriptor
#define WEFT_TABLE(its_kind, its_table)                                                            \
    .abi = WEFT_ABI, .size = sizeof(weft_plugin), .kind = (its_kind),                              \
    .table_size = sizeof(its_table), .table = &(its_table)
#define WEFT_OPTIONS(array)                                                                        \
    .options = (array), .option_count = sizeof(array) / sizeof(weft_option),                       \
    .option_size = sizeof(weft_option)

/* ---- The model as other plugins see it ---- */

typedef struct weft_link {
    weft_id from;
    weft_id to;
    weft_time delay;
} weft_link;

typedef struct weft_graph {
    uint32_t lps;
    uint32_t link_size;
    /* If this is not negative, there are no links, and every LP may send to every other with a
     * delay of at least this many ticks. It is 0 for a model that declares nothing, and
     * WEFT_NEVER for one whose LPs never send to each other. */
    weft_time all_to_all;
    /* The links are sorted by (from, to). Each pair appears once, and none leads from an LP to
     * itself. Those from LP i have the indices from first_link[i] up to, but not including,
     * first_link[i + 1]. Read them with weft_graph_link. */
    uint64_t link_count;
    const weft_link *links;
    const uint64_t *first_link;
    /* Each LP's worker. NULL until the partition plugin has run. */
    const uint16_t *owner;
} weft_graph;

static inline const weft_link *weft_graph_link(const weft_graph *graph, uint64_t index)
{
    return (const weft_link *)(const void *)((const char *)graph->links + index * graph->link_size);
}

/* ---- Set-up ----
 *
 * Each plugin's `setup` runs once in each process, on the thread that called
 * weft_run, before any worker exists. It must give the same result in every
 * process. The services below are for that call alone. */

typedef struct weft_setup weft_setup;

typedef struct weft_setup_api {
    uint32_t size;
    const weft_setting *(*get)(weft_setup *setup, const char *option);
    void (*refuse)(weft_setup *setup, const char *format, va_list args);
    void (*warn)(weft_setup *setup, const char *format, va_list args);
    void *(*resize)(weft_setup *setup, void *memory, size_t count, size_t size);
    char *(*read_text)(weft_setup *setup, const char *path, size_t *length);
    /* For models; see model.h. */
    void (*set_lps)(weft_setup *setup, uint64_t lps);
    void (*link)(weft_setup *setup, weft_id from, weft_id to, weft_time delay);
    void (*link_all)(weft_setup *setup, weft_time delay);
    uint32_t (*counter)(weft_setup *setup, const char *name);
    uint32_t (*histogram)(weft_setup *setup, const char *name, double per_unit);
    uint32_t (*stream)(weft_setup *setup, const char *option);
    uint32_t (*statistic)(weft_setup *setup, const char *name, uint32_t kind, uint64_t entries);
    void (*unit)(weft_setup *setup, const char *name, const char *unit);
    weft_time (*warmup)(weft_setup *setup);
    void (*allow_stop)(weft_setup *setup, weft_time period);
    void (*allow_change)(weft_setup *setup, const char *option);
} weft_setup_api;

struct weft_setup {
    const weft_setup_api *api;
    uint64_t seed;
    int64_t ticks_per_unit;
    /* The next three are 0, 0 and NULL for a model, whose answer may not depend on them, and
     * for a transport. The graph lasts as long as the simulation. */
    uint32_t workers; /* in all processes together */
    uint32_t processes;
    const weft_graph *graph;
    const char *model_path; /* the model's shared object, for plugins that examine it */
};

/* Gives the value of one of this plugin's options. Asking for an undeclared one refuses the run. */
static inline const weft_setting *weft_get(weft_setup *setup, const char *option)
{
    return setup->api->get(setup, option);
}

/* Refuses the run as bad input, and gives NULL for `setup` to return. Only the first message
 * is shown, and the kernel puts the plugin's name before it. */
WEFT_PRINTF(2, 3) static inline void *weft_refuse(weft_setup *setup, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    setup->api->refuse(setup, format, args);
    va_end(args);
    return NULL;
}

WEFT_PRINTF(2, 3) static inline void weft_warn(weft_setup *setup, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    setup->api->warn(setup, format, args);
    va_end(args);
}

/* Allocates set-up memory: `count` zeroed items of `size` bytes, aligned to 64 bytes and
 * freed with the simulation. It never gives NULL: past the memory limit it ends the run and
 * does not return. */
static inline void *weft_setup_alloc(weft_setup *setup, size_t count, size_t size)
{
    return setup->api->resize(setup, NULL, count ? count : 1, size);
}

/* Grows or shrinks set-up memory, which may move. Added bytes are zeroed. Growing by one item
 * at a time takes linear time in total. */
static inline void *weft_setup_resize(weft_setup *setup, void *memory, size_t count, size_t size)
{
    return setup->api->resize(setup, memory, count ? count : 1, size);
}

/* Frees set-up memory early. */
static inline void weft_setup_free(weft_setup *setup, void *memory)
{
    setup->api->resize(setup, memory, 0, 0);
}

/* Reads a whole text file, saved as UTF-8, UTF-16 or Latin-1 with any line ends. Gives it as
 * UTF-8, with "\n" ending every line and a NUL at the end. The text is set-up memory, and may
 * be changed. A checkpoint remembers what was read. Gives NULL if the file cannot be read, and
 * the run is then refused with the reason. For a NULL path, that names the input options that
 * were left out. */
static inline char *weft_read_text(weft_setup *setup, const char *path, size_t *length)
{
    return setup->api->read_text(setup, path, length);
}

#endif
