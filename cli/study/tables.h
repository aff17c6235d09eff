/* A study's tables and remarks, for the terminal and the report alike. */
#ifndef CLI_STUDY_TABLES_H
#define CLI_STUDY_TABLES_H

#include "cli/common/table.h"

/* One for each of the study's `keys`. */
struct columns key_columns(const json_t *study);
/* Those, and then the chief measures and the ones that the study is to `show`. */
struct columns study_columns(const json_t *study);

/* A new array of the points that have figures, or of those that have a reason. */
json_t *points_with(const json_t *study, const char *member);

/* What the reader must know to trust the figures, as a new array of sentences. */
json_t *study_remarks(const json_t *study);
/* A new string that says these settings in a config file. */
json_t *config_lines(json_t *settings);
void print_study(const json_t *study);

#endif
