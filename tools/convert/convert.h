/* The two halves of nekconvert. Each prints what it has written. */
#ifndef LOBATTO_TOOLS_CONVERT_H
#define LOBATTO_TOOLS_CONVERT_H

#include "base/error.h"
#include "base/program.h"

typedef enum { TO_SUIT_NAME, TO_STD, TO_TEXT, TO_OLD_BINARY } Target;

typedef struct {
    int input_count;
    const char **inputs; /* [input_count] */
    const char *output;
    Target target;
    int norder, dump, word_size; /* each 0 unless given */
} Conversion;

bool convert_mesh(const char *input, const char *output, Error *error);
bool convert_fields(const Conversion *conversion, Error *error);

/* Refuses to write to `output` if that is the file `input`. */
static inline bool convert_spares(const char *input, const char *output, Error *error)
{
    return !program_same_file(input, output) ||
           error_input(error, output, 0, "is also being read; give the result another name");
}

#endif
