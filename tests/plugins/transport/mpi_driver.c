/* Runs one simulation for each line of a file of settings, and prints each one's digest or
 * error. One launch then serves many runs, as it would in a program that embeds Weft.
 * With "--flood PLUGIN", see flood.h. */
#include "flood.h"

#include <stdio.h>
#include <weft/weft.h>

static void run_line(char *line)
{
    weft_sim *sim = weft_new();
    for (char *word; (word = strtok_r(line, " \n", &line));) {
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        if (!value)
            weft_load(sim, word);
        else if (strcmp(word, "resume") == 0)
            weft_resume(sim, value);
        else
            weft_set(sim, word, value);
    }
    bool finished = weft_run(sim) == WEFT_OK;
    const weft_value *result = weft_result(sim);
    if (!weft_value_find(result, "rank"))
        puts(finished ? weft_value_text(weft_value_find(result, "digest")) : weft_error(sim));
    weft_free(sim);
}

int main(int count, char **words)
{
    if (count == 3 && strcmp(words[1], "--flood") == 0)
        return flood(words[2]);
    FILE *file = count == 2 ? fopen(words[1], "r") : NULL;
    if (!file)
        return 2;
    for (char line[4096]; fgets(line, sizeof line, file);)
        run_line(line);
    return fclose(file);
}
