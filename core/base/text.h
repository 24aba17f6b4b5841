/* Text files as people save them, read as clean lines; and the handling of words.
 *
 * A file may be UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and may end
 * its lines with LF, CRLF or CR. The lines are UTF-8, without their ends or trailing blanks. */
#ifndef LOBATTO_BASE_TEXT_H
#define LOBATTO_BASE_TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "base/phrase.h"

typedef struct {
    char *path;
    long line_count;
    char **lines; /* [line], into `bytes` */
    char *bytes;
    bool unended; /* the last line has no line end, so it may be cut off */
} Text;

Text *text_read(const char *path, Error *error);
void text_destroy(Text *text);

/* A note for a file whose last line ends in a number and has no line end, so that a cut may have
 * shortened the number; or an empty one. The second takes the whole of a decoded file. */
Phrase text_doubt(const Text *text);
Phrase text_doubt_bytes(const char *path, const char *bytes);

/* Whether the last line has no line end and is the beginning of `whole`, but for blanks before. */
bool text_ends_within(const Text *text, const char *whole);

/* A whole file undecoded, with a NUL after its `size` bytes. */
char *text_read_bytes(const char *path, size_t *size, Error *error);

/* Takes over such bytes, and returns them as UTF-8 with LF ends. */
char *text_decode(char *bytes, size_t *size);

/* Takes a character of UTF-8. A byte that begins none is taken as Latin-1. */
uint32_t text_next_character(const char **at);

/* These ignore the locale. */
static inline bool text_is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool text_is_letter(char c)
{
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
}

static inline char text_upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline const char *text_skip_blanks(const char *text)
{
    while (text_is_blank(*text))
        text++;
    return text;
}

/* The length of the Fortran name at the start, or 0. */
size_t text_name_length(const char *text);

/* The length up to the next comma outside parentheses. */
size_t text_item_length(const char *text);

/* Comparisons that ignore letter case. text_find returns where `word` first occurs, or NULL. */
bool text_equal(const char *a, const char *b);
bool text_span_equal(const char *span, size_t length, const char *word);
bool text_starts_with(const char *text, const char *word);
const char *text_find(const char *text, const char *word);

/* A copy of the span without blanks at either end. */
char *text_trimmed_copy(const char *span, size_t length);

/* Finds what a misspelt word was meant to be. Start as {.word = word}. */
typedef struct {
    const char *word;
    char best[64]; /* empty while no candidate is close */
    int distance;
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *candidate, size_t length);

/* Adds "; did you mean BEST?" to the message, or else "; " and the remedy. Returns false. */
bool suggestion_append(const Suggestion *suggestion, const char *remedy, Error *error);

#endif
