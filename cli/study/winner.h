/* Says which pair of a comparison was fastest, and which others noise could have put first. */
#ifndef CLI_STUDY_WINNER_H
#define CLI_STUDY_WINNER_H

#include <jansson.h>

/* Adds `winner` and `tied` to a comparison whose points are ranked, unless one has failed. */
void name_winner(json_t *document);
/* A new string: the sentences that lead up to the winner's settings. */
json_t *winner_verdict(const json_t *document);

#endif
