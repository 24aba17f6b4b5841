/* An input of a formula that takes more than an element's own values to work out. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_SOURCE_H
#define LOBATTO_POSTNEK_QUANTITIES_SOURCE_H

#include "postnek/quantities/quantity.h"

typedef struct {
    void *self;
    bool needs_face;
    int order; /* the nodes along an element of what it is taken from, or 0 */
    /* Its values at the nodes, if they may be interpolated; or else NULL, and `on_cloud` is asked
     * for the very points. Either may be NULL if it is never needed. */
    const double *(*nodal)(void *self, FaceRef place);
    void (*on_cloud)(void *self, FaceRef place, const Cloud *cloud, double *values);
    void (*destroy)(void *self);
    double times[2]; /* of the first and the last dump that it sums up; equal if it is of one */
} Source;

typedef Quantity *QuantityMaker(Dataset *dataset, const char *text, const FormulaScope *constants,
                                Error *error);

/* A function's call in a formula. All of it is borrowed, and only the dataset may be kept. */
typedef struct {
    const char *name;
    int count;
    char **arguments; /* [count] */
    Dataset *dataset;
    const FormulaScope *constants;
    QuantityMaker *make;
} SourceCall;

/* On failure it leaves `source` as it is. */
typedef bool SourceMaker(const SourceCall *call, Source *source, Error *error);

#endif
