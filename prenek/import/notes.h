/* The lines in which an import tells the user what it did and found. */
#ifndef LOBATTO_PRENEK_IMPORT_NOTES_H
#define LOBATTO_PRENEK_IMPORT_NOTES_H

#include "base/phrase.h"
#include "base/string_list.h"

void notes_add(StringList *notes, const char *format, ...) PRINTF_LIKE(2, 3);

/* "1 side", "2 sides" */
Phrase counted(int count, const char *noun);

#endif
