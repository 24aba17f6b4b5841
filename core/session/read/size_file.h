/* The Fortran statements of a Nek5000 SIZE file, with those of the files that it includes. */
#ifndef LOBATTO_SESSION_READ_SIZE_FILE_H
#define LOBATTO_SESSION_READ_SIZE_FILE_H

#include <stddef.h>

#include "base/error.h"
#include "base/string_list.h"

/* Without comments and, since fixed form gives them no meaning, without blanks. */
typedef struct {
    char *text;
    const char *path; /* one of the file's `paths` */
    long line;
} SizeStatement;

typedef struct {
    char *name, *value;
    double number; /* NaN if only a compiler can tell */
    const char *path;
    long line;
} SizeParameter;

typedef struct {
    StringList paths; /* SIZE itself, and then what it includes */
    bool standard;    /* it includes Nek5000's SIZE.inc, which is not read */
    long last_line;   /* of SIZE */
    int statement_count;
    SizeStatement *statements; /* [statement]: all but the includes and PARAMETER statements */
    int parameter_count;
    SizeParameter *parameters; /* [parameter], in the order of their definition */
} SizeFile;

/* An included file is looked for beside SIZE. */
SizeFile *size_file_read(const char *path, Error *error);
void size_file_destroy(SizeFile *size);

/* NULL if there is none of that name. */
const SizeParameter *size_file_find(const SizeFile *size, const char *name);

/* The length of the type with which a statement begins, such as "real*8"; or 0. */
size_t size_type_length(const char *statement);

#endif
