/* Integrals over the sections of a mesh, or of its walls, by parallel planes or by cylinders about
 * an axis. They are as accurate as the fields, on any mesh. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_SECTION_H
#define LOBATTO_POSTNEK_QUANTITIES_SECTION_H

#include "postnek/quantities/quantity.h"

/* A section's level is direction . x; or, if `round`, the distance from the axis through `centre`.
 * In 2-D the planes are lines and the cylinders are circles, with the direction z. */
typedef struct {
    bool round;
    Vector direction; /* of unit length */
    Vector centre;
    int place_count;
    const FaceRef *places; /* [place_count]: elements, with the face -1, or faces; NULL for all */
} Sections;

/* With w the weight and f the quantity, and about an axis all the way round. On walls, a section is
 * the strip between two levels, per unit of level. Where f or w has no value, nothing is added. */
typedef struct {
    double size;                /* the integral of 1 */
    double weight, gross;       /* of w and of |w| */
    double integral;            /* of w f */
    double pivot, drift, power; /* a value of f; the integrals of w (f - pivot) and of its square */
    double minimum, maximum;    /* of f, at the points of the quadrature */
} Moments;

void moments_add(Moments *moments, double value, double weight, double size);

/* NaN if there is nothing, or if the weights cancel. */
double moments_mean(const Moments *moments);

/* Of the departure from that mean. */
double moments_rms(const Moments *moments);

typedef struct {
    Quantity *quantity, *weight; /* the latter may be NULL */
    double *level;               /* unless NULL, is set to a section's before they are evaluated */
    int points;                  /* of Gauss along a line; 0 for full accuracy */
} Integrand;

/* Fills moments[count] for the rising levels[count]. A section along the faces of elements is taken
 * from the side of the higher levels, if there is one. */
void sections_integrate(Dataset *dataset, const Sections *sections, const Integrand *integrand,
                        int count, const double *levels, Moments *moments);

/* Rising levels, from the lowest to the highest, between which the mesh has about one element or
 * less. Returns their number, and the caller frees them. Needs the dataset's sides. */
int sections_find_layers(const Dataset *dataset, const Sections *sections, double **levels);

#endif
