/* A quantity that each material group gives by a number or a statement of its own. */
#ifndef LOBATTO_TRANSPORT_PROPERTY_H
#define LOBATTO_TRANSPORT_PROPERTY_H

#include "transport/statement.h"

typedef struct {
    const Space *space; /* borrowed */
    int count;
    Statement *statements; /* [count], one for each group in the space */
    int *choice;           /* [slot] which */
    VariableSet variables; /* that any of them uses */
    bool zero, uniform;    /* it is 0; it is one number */
    Vec *local;            /* [point] */
} Property;

/* `which` is a PROPERTY_ or a trait of the field's materials. If `everywhere` is given, it holds
 * instead. */
Property *property_create(const Session *session, const Space *space, int field, int which,
                          const Value *everywhere, Error *error);
void property_destroy(Property *property);

/* As statement_on_lanes. */
void property_on_batch(Property *property, const State *state, int batch, bool integrand, Vec *out);

/* The statement that holds at one of a field's scalars. */
const Statement *property_statement_at(const Property *property, int index);

/* Reports a value that was not a number. Collective. */
bool property_check(const Property *property, Error *error);

/* Evaluates a trait into a whole field, and refuses a value out of its range. Collective. */
bool property_evaluate_trait(Property *property, int which, const State *state, Vec *values,
                             Error *error);

/* The same for one that never changes, into a new field; NULL on failure. Sets *varies, if that is
 * given, where it depends on the position. Collective. */
Vec *property_trait_field(const Session *session, const Space *space, int field, int which,
                          bool *varies, Error *error);

#endif
