#include "flow/curl_curl.h"

#include <string.h>

#include "base/memory.h"

/* Fields that hold the components of a vector from axis `first` on. */
typedef struct {
    Vec *const *fields;
    int first, count;
} Components;

static Components vorticity_of(const CurlCurl *curls)
{
    return curls->velocity->space->dim == 3 ? (Components){curls->vorticity, 0, 3}
                                            : (Components){curls->vorticity, 2, 1};
}

CurlCurl *curl_curl_create(const Transport *velocity, const Gradient *gradient,
                           const InverseMass *inverse_mass)
{
    const Space *space = velocity->space;
    CurlCurl *curls = NEW(CurlCurl);
    *curls = (CurlCurl){velocity, gradient, inverse_mass,
                        .local = NEW_ARRAY(Vec, (size_t)3 * space->points)};
    for (int c = 0; c < vorticity_of(curls).count; c++)
        curls->vorticity[c] = space_field(space);
    for (int c = 0; c < space->dim; c++)
        curls->values[c] = space_field(space);
    return curls;
}

void curl_curl_destroy(CurlCurl *curls)
{
    if (!curls)
        return;
    for (int c = 0; c < 3; c++) {
        free(curls->vorticity[c]);
        free(curls->values[c]);
    }
    free(curls->local);
    free(curls);
}

/* Local, and times the mass. */
static void curl_of_batch(const CurlCurl *curls, int batch, Components in, Components out)
{
    const int points = curls->gradient->points;
    const size_t first = (size_t)batch * points;
    Vec *const slopes[3] = {curls->local, curls->local + points, curls->local + 2 * points};
    for (int k = 0; k < out.count; k++)
        memset(out.fields[k] + first, 0, points * sizeof(Vec));
    for (int c = in.first; c < in.first + in.count; c++) {
        gradient_batch(curls->gradient, batch, in.fields[c - in.first] + first, slopes);
        for (int along = 0; along < curls->velocity->space->dim; along++) {
            if (along == c)
                continue;
            const double sign = (along + 1) % 3 == c ? 1 : -1;
            Vec *sum = out.fields[3 - c - along - out.first] + first;
            for (int p = 0; p < points; p++)
                sum[p] += sign * slopes[along][p];
        }
    }
}

static void take_curl(const CurlCurl *curls, Components in, Components out)
{
    const Space *space = curls->velocity->space;
    for (int batch = 0; batch < space->batch_count; batch++)
        curl_of_batch(curls, batch, in, out);
    constraints_assemble(curls->velocity->implicit.constraints, space, out.count, out.fields, false,
                         NULL);
    for (int k = 0; k < out.count; k++)
        inverse_mass_apply(curls->inverse_mass, out.fields[k]);
}

void curl_curl_find(CurlCurl *curls, const double *weights)
{
    const Transport *velocity = curls->velocity;
    const Components vector = {curls->values, 0, velocity->components};
    for (int c = 0; c < vector.count; c++)
        for (size_t i = 0; i < velocity->space->size; i++)
            curls->values[c][i] = weights[0] * velocity->u[0][c][i] +
                                  weights[1] * velocity->u[1][c][i] +
                                  weights[2] * velocity->u[2][c][i];
    take_curl(curls, vector, vorticity_of(curls));
    take_curl(curls, vorticity_of(curls), vector);
}
