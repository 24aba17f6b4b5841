/* A term that a model adds to the right-hand side of one field's equation. */
#ifndef LOBATTO_TRANSPORT_TERM_H
#define LOBATTO_TRANSPORT_TERM_H

#include "transport/coefficients.h"

typedef struct Term {
    /* Adds its integrals with the test functions, at level 0 of the state, to
     * out[component][point] of one batch, which is local. */
    void (*add)(const struct Term *term, const State *state, int batch, Vec *const *out);
    void *context;                    /* the model's */
    const Coefficients *coefficients; /* of the field; borrowed */
    int field;
    VariableSet variables; /* that it depends on */
    bool convective;       /* it is a part of u . grad u, which a Stokes solve leaves out */
    double slope;          /* of a force per mass in those variables, if that limits the step */
} Term;

/* Zeroed, it is empty. */
typedef struct {
    int count;
    Term *items; /* [count] */
    VariableSet variables;
} Terms;

void terms_append(Terms *terms, Term term);

/* Adds them all, as Term.add does. */
void terms_add(const Terms *terms, const State *state, int batch, Vec *const *out);

#endif
