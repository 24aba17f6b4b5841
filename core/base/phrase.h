/* Short texts that are passed by value, so that nothing needs freeing. */
#ifndef LOBATTO_BASE_PHRASE_H
#define LOBATTO_BASE_PHRASE_H

#include "base/error.h"

typedef struct {
    char text[1024];
} Phrase;

/* What does not fit is dropped. */
Phrase phrase_format(const char *format, ...) PRINTF_LIKE(1, 2);

/* Word number `position` of "one|two|three". */
Phrase phrase_choice(const char *choices, int position);

#endif
