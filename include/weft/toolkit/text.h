/* Reads an input file during set-up, by lines and words. weft_read_text deals with encodings
 * and line ends, and the locale has no effect.
 *
 *     weft_text text = {.comment = '#'};
 *     if (!weft_text_open(&text, setup, path))
 *         return NULL;
 *     while (weft_text_line(&text))
 *         add(weft_text_integer(&text, weft_text_word(&text), "the node", 1, nodes));
 *     return text.failed ? NULL : shared;
 *
 * Once the run has been refused, the reader gives no more lines or words, so loops end by
 * themselves.
 *
 * For CSV, use <weft/toolkit/csv.h>. This reader knows no quotes, and takes a run of separators
 * as one, so an empty field would shift the columns after it. */
#ifndef WEFT_TOOLKIT_TEXT_H
#define WEFT_TOOLKIT_TEXT_H

#include <weft/plugin.h>

typedef struct weft_text {
    /* The format. Set these at any time; 0 and NULL mean none. */
    char comment;           /* starts a comment, which runs to the end of its line */
    char continuation;      /* at the end of a line, joins the next line to it */
    const char *separators; /* characters that separate words, as blanks do */

    uint32_t line; /* the current line's first line number, from 1; kept at end of file */
    bool failed;   /* the run has been refused */

    weft_setup *setup;
    const char *path;
    char *contents; /* set-up memory that words point into; free it once they are not needed */
    char *cursor;   /* in the current line */
    char *next;     /* the line after it */
    uint32_t lines_read;
} weft_text;

/* Opens a file, and keeps the format fields as they are. Gives false if the file cannot be
 * read, and the run is then refused. */
WEFT_EXTERN bool weft_text_open(weft_text *text, weft_setup *setup, const char *path);

/* Moves to the next line that holds a word. False at the end of the file. */
WEFT_EXTERN bool weft_text_line(weft_text *text);

/* Takes the line's next word. NULL if none is left. */
WEFT_EXTERN char *weft_text_word(weft_text *text);

/* Gives the rest of the line, without blanks and separators at its ends; it may be empty. This
 * consumes nothing: to skip some of it, advance `cursor`. */
WEFT_EXTERN char *weft_text_rest(weft_text *text);

/* Each parses `word` as a decimal number from `min` to `max`. An integer may be written as
 * "100.0" or "1e2" too. Anything else, NULL included, refuses the run and gives `min`. The
 * message names `what`, such as "the capacity". */
WEFT_EXTERN int64_t weft_text_integer(weft_text *text, const char *word, const char *what,
                                      int64_t min, int64_t max);
WEFT_EXTERN double weft_text_real(weft_text *text, const char *word, const char *what, double min,
                                  double max);

/* Each refuses the run with "FILE:LINE: message", and gives false. The first uses the
 * current line. Print words of the file as "%.80s": they may have any length. */
WEFT_EXTERN WEFT_PRINTF(2, 3) bool weft_text_refuse(weft_text *text, const char *format, ...);
WEFT_EXTERN WEFT_PRINTF(3, 4) bool weft_text_refuse_at(weft_text *text, uint32_t line,
                                                       const char *format, ...);

#endif
