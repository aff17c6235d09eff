/* The files behind the model's output streams. */
#ifndef HOST_RESULTS_FILES_H
#define HOST_RESULTS_FILES_H

#include "host/files/outfile.h"
#include "host/setup/context.h"

struct stream {
    const char *path;
    struct outfile file; /* closed if the output is discarded */
    uint64_t length;
    uint64_t hash;
    /* Of a stream that a checkpoint continues. */
    uint64_t tail_hash;
    const char *saved_path; /* the file with its bytes; empty if that is not known */
};

struct files {
    struct context *context;
    struct stream *streams; /* as the model declared them */
    uint32_t count;
};

/* What the caller of a run has to say about its files. */
struct file_guards {
    const char *resumed; /* the checkpoint's path, or NULL */
    int reserved;        /* a descriptor that no output may share, or -1 */
    const char *reserved_for;
};

void files_new(struct files *files, struct context *context);

/* These abort if a file cannot be used. */

/* Opens, checks and locks the files. It changes none that exists. */
void files_claim(struct files *files, const struct file_guards *guards);
/* The stream whose own file this is, or NULL. */
struct stream *files_find(const struct files *files, const char *path);
/* Gives what a stream's own file now holds the name `kept`, which must be free. */
void files_keep_contents(const struct files *files, struct stream *stream, const char *kept);
/* Cuts each claimed file back to its stream's length. */
void files_begin(struct files *files);
void files_write(struct files *files, uint32_t index, const void *bytes, size_t size);
void files_flush(struct files *files);

/* These two set the run's error if a file cannot be written. */
bool files_sync(struct files *files);
void files_close(struct files *files);

/* Of the last bytes that a stream should have in its file, by which a resumed run knows the
 * file again. */
uint64_t stream_tail_hash(const struct stream *stream);
/* The same for a file's first `length` bytes. 0 if it is shorter. */
uint64_t file_tail_hash(const char *path, uint64_t length);

/* Where output that memory has no room for can wait: beside an output file, if possible. */
const char *files_temporary_folder(struct context *context);

#endif
