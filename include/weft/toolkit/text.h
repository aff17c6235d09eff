/* Reads an input file during set-up, by lines and words. Encodings and line ends
 * are weft_read_text's work, and the locale changes nothing.
 *
 *     weft_text text = {.comment = '#'};
 *     if (!weft_text_open(&text, setup, path))
 *         return NULL;
 *     while (weft_text_line(&text))
 *         add(weft_text_integer(&text, weft_text_word(&text), "the node", 1, nodes));
 *     return text.failed ? NULL : shared;
 *
 * After a refusal no line or word is left, so loops end by themselves. */
#ifndef WEFT_TOOLKIT_TEXT_H
#define WEFT_TOOLKIT_TEXT_H

#include <weft/plugin.h>

typedef struct weft_text {
    /* The format. Set these at any time; 0 and NULL mean none. */
    char comment;           /* starts a comment, which runs to the end of its line */
    char continuation;      /* last on a line, joins the next line to it */
    const char *separators; /* characters that part words as blanks do */

    uint32_t line; /* where the current line starts, from 1; at the end, the last such line */
    bool failed;   /* the run has been refused */

    weft_setup *setup;
    const char *path;
    char *contents; /* set-up memory that words point into; free it once they are not needed */
    char *cursor;   /* in the current line */
    char *next;     /* the line after it */
    uint32_t lines_read;
} weft_text;

/* False if the file cannot be read: the run is then refused. Keeps the format. */
WEFT_EXTERN bool weft_text_open(weft_text *text, weft_setup *setup, const char *path);

/* Moves to the next line that holds a word. False at the end of the file. */
WEFT_EXTERN bool weft_text_line(weft_text *text);

/* Takes the line's next word. NULL if none is left. */
WEFT_EXTERN char *weft_text_word(weft_text *text);

/* What is left of the line, without blanks and separators at its ends; it may be
 * empty. This takes nothing: add to `cursor` to pass over some of it. */
WEFT_EXTERN char *weft_text_rest(weft_text *text);

/* `word` as a decimal number from `min` to `max`. An integer may be written as
 * "100.0" or "1e2" too. Anything else, NULL included, refuses the run with a message
 * that names `what`, such as "the capacity", and gives `min`. */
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
