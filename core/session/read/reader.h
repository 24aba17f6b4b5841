/* Reading a .rea line by line, and the readers of its parts. pre reads .box files with it too. */
#ifndef LOBATTO_SESSION_READ_READER_H
#define LOBATTO_SESSION_READ_READER_H

#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "session/record.h"

/* The heading of our own section, and the version of its layout. */
#define OWN_HEADING "LOBATTO DATA"
enum { OWN_VERSION = 1 };

/* On the version line of a file that we wrote. */
#define OWN_MARK "written by Lobatto"

/* In the header of a .re2 that we wrote, before a number. */
#define OWN_BLOCKS OWN_MARK ", boundary blocks:"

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

/* Adds letters such as U or XUP to the choice, or a scalar as P1, PS1 or S1. */
bool choose_fields(FieldChoice *choice, const char *word, size_t length);

/* What follows the file's name in a restart line. Unless `name` is NULL it receives a copy of that
 * name, without quotes. */
const char *restart_options(const char *line, char **name);

/* Adds the restart that `text`, on the last line taken, describes. */
bool read_restart(Reader *reader, const char *text);

/* A whole Nek5000 .par, and its .re2. */
bool read_par(Reader *reader);

/* The list of probes that a Nek5000 case keeps in NAME.his. */
bool read_probe_list(Reader *reader);

/* The parts of the file, in order. */
bool read_settings(Reader *reader, int *dim);
bool read_mesh(Reader *reader, int dim);
bool read_restart_section(Reader *reader);
bool read_statements_and_packets(Reader *reader);
bool read_output(Reader *reader);
bool read_own_section(Reader *reader);

/* Gives the session its mesh and boundary conditions. The first block is that of `first_field`. */
bool read_re2(Session *session, const char *path, int first_field, Error *error);

#endif
