/* A small session as text, and ways to vary it. */
#ifndef LOBATTO_TESTS_SAMPLE_SESSION_H
#define LOBATTO_TESTS_SAMPLE_SESSION_H

#include "session/session.h"

/* Flow and heat in the channel [0, 2] x [0, 1], on two elements, with every section in use. */
extern const char sample_text[];

/* Up to four pairs: a piece of the text, and what takes the place of its first occurrence. */
typedef struct {
    const char *pieces[8];
} Edits;

/* Saves the edited sample as case.rea and reads it. */
Session *sample_read(Edits edits, Error *error);

/* The same, for a sample that must read. */
Session *sample_open(Edits edits);

/* The value at X = 2, Y = 0.25, with all else 0. */
double sample_evaluate(const Session *session, const Value *value);

/* By the manual's numbers. */
const Condition *sample_condition(const Session *session, int field, int element, int face);

#endif
