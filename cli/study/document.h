/* What a study comes to. docs/comparing.md describes the document. */
#ifndef CLI_STUDY_DOCUMENT_H
#define CLI_STUDY_DOCUMENT_H

#include "cli/study/study.h"

/* A new document with all runs, and each point summed up. */
json_t *study_conclude(struct study *study);

/* Prints the document with --json, and reports what failed on stderr. Gives the exit status. */
int study_finish(const struct args *args, json_t *document);

#endif
