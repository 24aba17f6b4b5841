/* Reading numbers one after another from a file that may be text, binary or a mix of the two.
 *
 * The first failure is kept: later reads give 0, so a reader need only test `failed` in its loops.
 */
#ifndef LOBATTO_PRENEK_IMPORT_SCANNER_H
#define LOBATTO_PRENEK_IMPORT_SCANNER_H

#include <stdint.h>

#include "base/binary_number.h"
#include "base/text.h"

typedef struct {
    const char *path;
    char *bytes; /* with a NUL at `end` */
    const char *at, *end;
    bool binary, swapped; /* how numbers are read for now */
    bool failed;
    Error *error;
} Scanner;

/* Text is decoded as by text_read(); other files are left as they are. Close it only if it opens.
 */
bool scanner_open(Scanner *scanner, const char *path, Error *error);
void scanner_close(Scanner *scanner);

/* Reports at the present line, unless something failed before. Returns false. */
bool scanner_fail(Scanner *scanner, const char *format, ...) PRINTF_LIKE(2, 3);

/* `size` is the number's bytes where the file is binary. */
double scanner_real(Scanner *scanner, int size);
int64_t scanner_integer(Scanner *scanner, int size);

/* An integer that counts things still to come, each of which takes at least a byte. */
int scanner_count(Scanner *scanner, int size);

/* Skips white space, and says whether anything is left. */
bool scanner_has_more(Scanner *scanner);

/* Takes the rest of the line, trimmed. The caller frees it. */
char *scanner_line(Scanner *scanner);
void scanner_skip_line(Scanner *scanner);

/* Where `word` first occurs between two places, or NULL. */
const char *bytes_find(const char *from, const char *end, const char *word);

#endif
