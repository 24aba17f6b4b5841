#include "models/pores/anisotropy.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "session/traits.h"
#include "transport/property.h"

/* Adds the fibres' part to the tensor s. Returns what is wrong with the result, or NULL. */
static const char *complete_tensor(int dim, double ratio, const double *d, double *s)
{
    const double square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    if (ratio != 1 && square == 0)
        return "ANISO has no fibre direction; give FIBREX, FIBREY or FIBREZ";
    for (int a = 0; ratio != 1 && a < dim; a++)
        for (int b = 0; b <= a; b++)
            s[tensor_entry(a, b)] += (ratio - 1) * d[a] * d[b] / square;
    const double minor = s[0] * s[2] - s[1] * s[1];
    const double determinant =
        dim == 2 ? minor
                 : minor * s[5] - s[0] * s[4] * s[4] - s[2] * s[3] * s[3] + 2 * s[1] * s[3] * s[4];
    return s[0] > 0 && minor > 0 && determinant > 0
               ? NULL
               : "the anisotropy is not positive definite; make ANISOXY and its like smaller";
}

static bool complete_tensors(const Session *session, const Space *space, const Vec *ratio,
                             Vec *const *fibre, Vec *const *tensor, Error *error)
{
    const int entries = tensor_entry(space->dim, 0);
    for (int index = 0; index < (int)space->size * LANES; index++) {
        if (!space_is_node(space, index))
            continue;
        double s[TENSOR_ENTRIES] = {0}, d[3], x[3];
        for (int k = 0; k < entries; k++)
            s[k] = ((const double *)tensor[k])[index];
        for (int c = 0; c < 3; c++)
            d[c] = ((const double *)fibre[c])[index];
        const char *fault = complete_tensor(space->dim, ((const double *)ratio)[index], d, s);
        for (int k = 0; k < entries; k++)
            ((double *)tensor[k])[index] = s[k];
        if (!fault)
            continue;
        space_node_position(space, index, x);
        return error_input(error, session->path, 0, "at %s, %s", place_of_point(space->dim, x).text,
                           fault);
    }
    return true;
}

bool anisotropy_evaluate(const Session *session, const Space *space, int field, Vec **tensor,
                         Error *error)
{
    Vec *ratio =
        property_trait_field(session, space, field, trait_named(session, "ANISO"), NULL, error);
    Vec *fibre[3] = {NULL};
    bool ok = ratio != NULL;
    for (int c = 0; ok && c < 3; c++)
        ok = (fibre[c] = property_trait_field(session, space, field,
                                              trait_named(session, "FIBREX") + c, NULL, error));
    for (int k = 0; ok && k < tensor_entry(space->dim, 0); k++)
        ok = (tensor[k] = property_trait_field(session, space, field,
                                               trait_named(session, "ANISOXX") + k, NULL, error));
    ok = ok && comm_agree(&space->domain->comm,
                          complete_tensors(session, space, ratio, fibre, tensor, error), error);
    free(ratio);
    for (int c = 0; c < 3; c++)
        free(fibre[c]);
    return ok;
}
