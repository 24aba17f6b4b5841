/* The formula that a profile is plotted against. */
#ifndef LOBATTO_POSTNEK_PLOTS_ABSCISSA_H
#define LOBATTO_POSTNEK_PLOTS_ABSCISSA_H

#include "postnek/plots/chart.h"

/* What only a profile can tell a formula. */
enum { GIVEN_DISTANCE, GIVEN_ANGLE, GIVEN_RADIUS, GIVEN_COUNT };

/* It must not be moved while it is open. */
typedef struct {
    const char *text;
    Quantity *quantity; /* NULL if the profile keeps its own x */
    double givens[GIVEN_COUNT];
    unsigned used;
    int count;
    double *values; /* [count], one for each row of the chart */
} Abscissa;

/* Borrows the text, which may be empty. Close it whether or not this succeeds. */
bool abscissa_open(Post *post, const char *text, Abscissa *abscissa, Error *error);
void abscissa_close(Abscissa *abscissa);

bool abscissa_uses(const Abscissa *abscissa, int given);

/* Whether the formula is just that name. */
bool abscissa_is(const Abscissa *abscissa, int given);
void abscissa_add(Abscissa *abscissa, double value);

/* Makes the values the chart's first column, if there is a formula. A row with none is a gap. */
bool abscissa_apply(const Abscissa *abscissa, Chart *chart, Error *error);

#endif
