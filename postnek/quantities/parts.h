/* What compile.c makes of a text, and quantity.c evaluates. Private to those two. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_PARTS_H
#define LOBATTO_POSTNEK_QUANTITIES_PARTS_H

#include "postnek/quantities/expression.h"
#include "postnek/quantities/source.h"
#include "sem/basis/resolution.h"

typedef enum {
    INPUT_STORED,
    INPUT_WHOLE, /* held for the whole mesh */
    INPUT_DERIVATIVE,
    INPUT_OVER_RADIUS,
    INPUT_RESOLUTION,
    INPUT_NORMAL,
    INPUT_WALL_AVERAGE,
    INPUT_PROPERTY,
    INPUT_ELEMENT,
    INPUT_FLUID,
    INPUT_GIVEN,
    INPUT_SOURCE
} InputKind;

typedef struct {
    char *key; /* as written, so that it is made once */
    InputKind kind;
    int which, component; /* a stored quantity or a session's field; an axis */
    Quantity *argument;
    Source source;
    Quantity *invariants[2]; /* SI2 and SI3, if a property uses them */
    const double *whole;     /* [element][node]; or the one number that is given */
    double *own;             /* what `values` or `whole` points into */
    double *on_faces;        /* [element][face][face node] */
    const double *values;    /* [node] of the element in hand; NULL if they will not do */
    double *sampled;         /* [MAX_GRID_POINTS] */
} Input;

struct Quantity {
    Dataset *dataset;
    Snapshot *snapshot;
    const FormulaScope *constants; /* while it is being compiled */
    const Givens *givens;          /* likewise; or NULL */
    StringList definitions;        /* likewise; those that were made for it */
    Formula *formula;
    Cloud *cloud; /* if an input is a source */
    int input_count;
    Input inputs[MAX_SLOTS];
    bool needs_face;
    FaceRef place; /* that the inputs are for */
    double *work;  /* [node] */
    ResolutionGauge gauge;
};

#endif
