/* A reference quantity, and the values of a session's statements from which one is found. */
#ifndef LOBATTO_PRENEK_NUMBERS_SCALE_H
#define LOBATTO_PRENEK_NUMBERS_SCALE_H

#include <math.h>

#include "base/phrase.h"
#include "session/session.h"

typedef struct {
    double value;  /* NAN if it cannot be known */
    Phrase source; /* where it comes from, or else why it is unknown */
} Scale;

static inline bool scale_is_known(const Scale *scale)
{
    return !isnan(scale->value);
}

static inline Scale scale_unknown(const char *reason)
{
    return (Scale){NAN, phrase_format("%s", reason)};
}

/* The option of that name if the user has set it; else `found`, with the advice to do so if that is
 * unknown. */
Scale scale_or_given(const Session *session, const char *option, Scale found);

/* The statements that a survey meets, each compiled once. Start as {session}. */
typedef struct {
    const Session *session;
    int count;
    struct Compiled *items; /* [count] */
    VariableSet used;       /* by those that have been evaluated */
    double period;          /* of the last periodic table among them, or 0 */
} Evaluator;

void evaluator_clear(Evaluator *evaluator);

/* Fills result[count]. False if a value is not finite, or needs what only a run can give: a user
 * routine, or a variable beyond `known`. */
bool evaluator_apply(Evaluator *evaluator, const Value *value, VariableSet known,
                     const FormulaInput *input, int count, double *result);

/* The time at which the run ends, counted from 0; else `period` if that is not 0; else NAN. */
double run_duration(const Settings *settings, double period);

/* The time from 0 to `end` at which a function is largest. */
double time_of_peak(double (*size)(void *context, double time), void *context, double end);

#endif
