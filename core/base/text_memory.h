/* The lines of a text that is not in a file. */
#ifndef LOBATTO_BASE_TEXT_MEMORY_H
#define LOBATTO_BASE_TEXT_MEMORY_H

#include "base/text.h"

/* As text_read would give a file of that name and content. */
Text *text_from_string(const char *path, const char *string);

#endif
