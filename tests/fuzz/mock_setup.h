/* A weft_setup without a kernel, so that a fuzzer can call a plugin's readers or its `setup`.
 * A harness that uses it links tests/fuzz/mock_setup.c host/config/text.c base/error.c. */
#ifndef TESTS_FUZZ_MOCK_SETUP_H
#define TESTS_FUZZ_MOCK_SETUP_H

#include <setjmp.h>
#include <weft/model.h>

enum { MOCK_FILES = 4 };

struct mock_file {
    const char *path;
    const uint8_t *bytes;
    size_t size;
};

struct mock_option {
    const char *name;
    weft_setting setting;
};

struct mock_setup {
    weft_setup view;
    /* The harness fills these in. Options end at a NULL name; any other has no value. */
    struct mock_file files[MOCK_FILES];
    const struct mock_option *options;

    bool refused;
    char message[2048]; /* the first refusal */
    uint64_t lps;

    struct mock_block *blocks;
    size_t allocated;
    jmp_buf out_of_memory;
};

/* Deals the input out to the files that have a path, parting it at each form feed. */
void mock_split(struct mock_setup *mock, const uint8_t *data, size_t size);

/* Calls `body` as the kernel calls a `setup`, with 256 MiB at most, then frees all. Aborts
 * if it gives NULL without a refusal, or declares a link that the kernel would refuse. */
void mock_run(struct mock_setup *mock, const void *(*body)(weft_setup *setup));

#endif
