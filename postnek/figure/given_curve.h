/* Curves that come from no run: a user's measurements, and formulas. The caller destroys them. */
#ifndef LOBATTO_POSTNEK_FIGURE_GIVEN_CURVE_H
#define LOBATTO_POSTNEK_FIGURE_GIVEN_CURVE_H

#include "postnek/plots/post.h"

enum { GIVEN_COLUMNS = 4 };

/* `columns` are those of x, y, and their errors: each a heading, a name, a number, a formula of the
 * names, or NULL. Then x and y are the first that have numbers. */
HeldCurve *curve_of_file(Post *post, const char *path, const char *const columns[GIVEN_COLUMNS],
                         bool *by_formula, Error *error);

/* The formula may call its variable x, or `variable`. */
HeldCurve *curve_of_formula(Post *post, const char *text, const char *variable,
                            const double limits[2], Error *error);

#endif
