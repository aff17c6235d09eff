/* Its three streams are files in memory, so neither side can wait on the other. */
#include "cli/report/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3 };

static char *contents(int file)
{
    off_t size = lseek(file, 0, SEEK_END);
    char *text = size < 0 ? NULL : calloc((size_t)size + 1, 1);
    if (text && pread(file, text, (size_t)size, 0) != size) {
        free(text);
        return NULL;
    }
    return text;
}

/* Gives 0 or an errno. */
static int run_on(const int files[static STREAMS], int *status)
{
    /* A user's ~/.gnuplot must not change the page. */
    char *const words[] = {"gnuplot", "--default-settings", NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STREAMS; i++)
        posix_spawn_file_actions_adddup2(&actions, files[i], i);
    pid_t child = 0;
    int error = posix_spawnp(&child, *words, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error || waitpid(child, status, 0) == child ? error : errno;
}

static void tell_complaint(int file, char *error, size_t size)
{
    char *complaint = contents(file);
    size_t length = complaint ? strlen(complaint) : 0;
    while (length && complaint[length - 1] == '\n')
        complaint[--length] = '\0';
    const char *last = length ? strrchr(complaint, '\n') : NULL;
    last = last ? last + 1 : length ? complaint : "it gave no reason";
    snprintf(error, size, "gnuplot failed: %s", last + strspn(last, " "));
    free(complaint);
}

char *gnuplot_run(const char *script, char *error, size_t size)
{
    int files[STREAMS];
    int problem = 0;
    for (int i = 0; i < STREAMS; i++) {
        files[i] = memfd_create("gnuplot", MFD_CLOEXEC);
        problem = files[i] < 0 ? errno : problem;
    }
    if (!problem && pwrite(files[STDIN_FILENO], script, strlen(script), 0) < 0)
        problem = errno;
    int status = 0;
    problem = problem ? problem : run_on(files, &status);
    char *output = problem || status ? NULL : contents(files[STDOUT_FILENO]);
    if (problem == ENOENT)
        snprintf(error, size, "the plots need gnuplot, which is not on PATH (Debian: gnuplot-nox)");
    else if (problem)
        snprintf(error, size, "cannot run gnuplot: %s", strerror(problem));
    else if (!output)
        tell_complaint(files[STDERR_FILENO], error, size);
    for (int i = 0; i < STREAMS; i++)
        if (files[i] >= 0)
            close(files[i]);
    return output;
}
