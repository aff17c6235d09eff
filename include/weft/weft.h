/* The embedding API: configure a simulation, run it, read the result, free it.
 *
 * Simulations share nothing, so several may run side by side on different threads.
 * The library never prints, exits or installs a signal handler. */
#ifndef WEFT_WEFT_H
#define WEFT_WEFT_H

#include <weft/plugin.h>

#define WEFT_API WEFT_EXTERN WEFT_EXPORT

typedef struct weft_sim weft_sim;
typedef struct weft_value weft_value;

/* The first three are the `weft` command's exit statuses. */
typedef enum weft_status {
    WEFT_OK = 0,
    WEFT_FAILED = 1,    /* the run failed: a model error, no memory, a full disk */
    WEFT_BAD_INPUT = 2, /* bad config, input file or plugin */
    WEFT_INTERRUPTED = 3
} weft_status;

WEFT_API const char *weft_version(void);

/* The number of processes that an MPI launcher says it started; 1 without a launcher. */
WEFT_API uint32_t weft_launched(void);

/* Makes a simulation. Gives NULL if there is no memory. */
WEFT_API weft_sim *weft_new(void);
WEFT_API void weft_free(weft_sim *sim);

/* Reads a config file. */
WEFT_API weft_status weft_load(weft_sim *sim, const char *path);

/* Reads the settings from a checkpoint. weft_run then continues from that checkpoint. */
WEFT_API weft_status weft_resume(weft_sim *sim, const char *path);

/* As weft_resume, but the run may go on with another seed, other options of the model or a later
 * warmup. It writes only the checkpoint and outputs that are given new paths. */
WEFT_API weft_status weft_branch(weft_sim *sim, const char *path);

/* Sets one key, such as "phold.lps", as --set does. It wins over any file, read
 * before or after. Values are checked by weft_run. */
WEFT_API weft_status weft_set(weft_sim *sim, const char *key, const char *value);

/* The text that a file or weft_set gave for a key, unchecked; NULL if neither did. It
 * lasts until the key is set again. */
WEFT_API const char *weft_given(const weft_sim *sim, const char *key);

/* Reserves an open file, such as standard output, for the caller. A run is refused if one of its
 * outputs would go there, and the message names `purpose`. One file can be reserved. */
WEFT_API void weft_reserve_descriptor(weft_sim *sim, int descriptor, const char *purpose);

/* Checks the settings as weft_run does, but runs no plugin's set-up. Gives what a result's `config`
 * would be, or NULL after an error. It lasts as long as the simulation. */
WEFT_API const weft_value *weft_settings(weft_sim *sim);

/* Runs the simulation, once. After an error in an earlier call, it gives that error. */
WEFT_API weft_status weft_run(weft_sim *sim);

/* Asks the run to stop soon, in a consistent state (at rest). Safe to call from any thread,
 * and in a signal handler. */
WEFT_API void weft_interrupt(weft_sim *sim);

/* For a handler of SIGSEGV or a similar signal. Writes into `text` which plugin, LP and event
 * the calling thread is running. Gives false if the thread is in no plugin of this simulation. */
WEFT_API bool weft_describe_fault(const weft_sim *sim, char *text, size_t size);

/* The message of the first error, or "". */
WEFT_API const char *weft_error(const weft_sim *sim);

/* The result, as `weft run --json` prints it; NULL before weft_run. It lasts until weft_free.
 * In a run of several processes, the first has the result, and the others get a value with a
 * field `rank`. */
WEFT_API const weft_value *weft_result(const weft_sim *sim);

/* An array that describes the plugins found, or only the one with this name or
 * path; NULL after an error. It lasts until weft_free. */
WEFT_API const weft_value *weft_plugins(weft_sim *sim, const char *name);

/* ---- Callbacks during a run, on the thread that called weft_run ----
 * No exception or longjmp may leave these callbacks. To stop the run, call weft_interrupt. */

typedef struct weft_progress {
    double time;    /* the simulated time committed so far, in the model's unit */
    double start;   /* the simulated time at which the run began */
    double end;     /* negative if there is no end time */
    double seconds; /* wall-clock time so far */
    const char *unit;
    uint64_t processed;
    uint64_t rolled_back;
} weft_progress;

/* The progress callback is called about ten times a second. */
WEFT_API void weft_on_progress(weft_sim *sim, void (*hear)(void *context, const weft_progress *),
                               void *context);
WEFT_API void weft_on_warning(weft_sim *sim, void (*hear)(void *context, const char *message),
                              void *context);

/* ---- Values: a tree shaped like JSON. Every function accepts NULL. ---- */

typedef enum weft_type {
    WEFT_VALUE_NULL = 0,
    WEFT_VALUE_BOOLEAN,
    WEFT_VALUE_INTEGER,
    WEFT_VALUE_REAL,
    WEFT_VALUE_TEXT,
    WEFT_VALUE_ARRAY,
    WEFT_VALUE_OBJECT
} weft_type;

/* A member by its path, such as "events.committed"; NULL if there is none. */
WEFT_API const weft_value *weft_value_find(const weft_value *value, const char *path);
WEFT_API weft_type weft_value_type(const weft_value *value);
/* Integers, reals and booleans convert to either kind of number. A value of any other type
 * gives 0. weft_value_text gives "" for a value that is not text. */
WEFT_API int64_t weft_value_integer(const weft_value *value);
WEFT_API double weft_value_real(const weft_value *value);
WEFT_API const char *weft_value_text(const weft_value *value);
/* These count and index the items of an array or the members of an object, and give a
 * member's name. */
WEFT_API size_t weft_value_count(const weft_value *value);
WEFT_API const weft_value *weft_value_at(const weft_value *value, size_t index);
WEFT_API const char *weft_value_name(const weft_value *value);

#endif
