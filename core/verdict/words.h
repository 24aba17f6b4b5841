/* Parts of the warnings' sentences. */
#ifndef LOBATTO_VERDICT_WORDS_H
#define LOBATTO_VERDICT_WORDS_H

#include "base/phrase.h"
#include "base/text.h"

/* To begin a sentence: "The temperature", or "Scalar 2". */
static inline Phrase field_subject(const char *name)
{
    return text_starts_with(name, "scalar") ? phrase_format("S%s", name + 1)
                                            : phrase_format("The %s", name);
}

#endif
