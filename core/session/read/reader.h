/* Reading a .rea line by line. pre reads .box files with it too. */
#ifndef LOBATTO_SESSION_READ_READER_H
#define LOBATTO_SESSION_READ_READER_H

#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "session/record.h"

typedef struct {
    Session *session;
    const Text *text;
    long line; /* the last one taken, from 1 */
    Error *error;
    bool unfinished; /* the mesh may be empty */
} Reader;

/* The next line that is not empty, without taking it; NULL at the end. */
const char *reader_peek(const Reader *reader);

/* Takes that line. At the end it reports that `what` is missing, and returns NULL. */
const char *reader_take(Reader *reader, const char *what);

/* Report at the last line taken, and return false. */
bool reader_fail(const Reader *reader, const char *format, ...) PRINTF_LIKE(2, 3);
bool reader_expected(const Reader *reader, const char *what);

/* True if `fault`, from base/typed_number.h, is NULL; else reports it of the last line taken. */
bool reader_accept(const Reader *reader, const char *fault);

/* Once the last value of that line is read: refuses what follows, if it belongs to the value. */
bool reader_end_values(const Reader *reader, FreeValues values);

/* Takes a line that begins with the number of lines to come. */
bool reader_count(Reader *reader, const char *what, int *count);

/* The same where the count is not needed, and so may be wrong. */
bool reader_skip_count(Reader *reader, const char *what);

/* Takes a section's title: a line of asterisks and words, or any with `keyword`. */
bool reader_title(Reader *reader, const char *keyword);

/* Takes a line of exactly `count` numbers, and perhaps a comment. */
bool reader_numbers(Reader *reader, const char *what, int count, double *numbers);

/* The statement from `start` to the end of the last line taken, which it borrows. */
Value reader_statement(const Reader *reader, const char *start);

/* The same with a copy of the text. */
Value reader_owned_statement(const Reader *reader, const char *start);

void keep_line(KeptLine **lines, int *count, const Reader *reader);

#endif
