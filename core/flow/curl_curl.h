/* curl curl u throughout the fluid, each curl being averaged over the copies of a node. */
#ifndef LOBATTO_FLOW_CURL_CURL_H
#define LOBATTO_FLOW_CURL_CURL_H

#include "sem/gradient.h"
#include "transport/transport.h"

typedef struct {
    const Transport *velocity; /* borrowed, as are the next two */
    const Gradient *gradient;  /* on the nodes */
    const InverseMass *inverse_mass;
    Vec *vorticity[3], *values[3]; /* fields; in 2-D the first is the only vorticity */
    Vec *local;                    /* [axis][point] */
} CurlCurl;

/* Not for an axisymmetric domain. */
CurlCurl *curl_curl_create(const Transport *velocity, const Gradient *gradient,
                           const InverseMass *inverse_mass);
void curl_curl_destroy(CurlCurl *curls);

/* Sets the values, for the velocity's levels summed with weights[LEVELS]. Collective. */
void curl_curl_find(CurlCurl *curls, const double *weights);

#endif
