/* With a unit fibre direction d, S = the given tensor + (ANISO - 1) d d'. */
#include "transport/material_fields.h"

#include "base/memory.h"
#include "mesh/place.h"

typedef struct {
    MaterialFields *material;
    const Session *session;
    const Space *space;
    int field;
    Error *error;
} Builder;

static bool is_node(const Space *space, int index)
{
    return ((const float *)space->share)[index] > 0;
}

bool trait_evaluate(Property *property, int which, const State *state, Vec *values, Error *error)
{
    const Space *space = property->space;
    const TraitInfo *info = trait_info(which);
    for (int batch = 0; batch < space->batch_count; batch++)
        property_on_batch(property, state, batch, false, values + (size_t)batch * space->points);
    if (!property_check(property, error))
        return false;
    bool ok = true;
    for (int index = 0; ok && index < (int)space->size * LANES; index++) {
        const double value = ((const double *)values)[index];
        if (!is_node(space, index) || (value > info->above && value <= info->at_most))
            continue;
        const Statement *statement = property_statement_at(property, index);
        char name[FORMULA_NAME_SIZE];
        double x[3];
        space_node_position(space, index, x);
        ok = error_input(error, statement->session->path, statement->value.line,
                         "%s is %.6g at %s; make it %s", trait_name(which, name), value,
                         place_of_point(space->dim, x).text, info->range);
    }
    return comm_agree(&space->domain->comm, ok, error);
}

/* Makes *values, also on failure. */
static bool make_field(const Builder *builder, int which, Vec **values)
{
    *values = space_field(builder->space);
    Property *property = property_create(builder->session, builder->space, builder->field, which,
                                         NULL, builder->error);
    const bool ok =
        property && trait_evaluate(property, which, &(State){0}, *values, builder->error);
    if (ok && which != TRAIT_DECAY && which != TRAIT_DRAG)
        builder->material->within_elements |= property->variables != 0;
    property_destroy(property);
    return ok;
}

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

static bool complete_tensors(const Builder *builder, const Vec *ratio, Vec *const *fibre)
{
    const Space *space = builder->space;
    const int entries = tensor_entry(space->dim, 0);
    Vec *const *tensor = builder->material->anisotropy;
    for (int index = 0; index < (int)space->size * LANES; index++) {
        if (!is_node(space, index))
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
        return error_input(builder->error, builder->session->path, 0, "at %s, %s",
                           place_of_point(space->dim, x).text, fault);
    }
    return true;
}

static bool make_anisotropy(const Builder *builder)
{
    const Space *space = builder->space;
    Vec *ratio = NULL, *fibre[3] = {NULL};
    bool ok = make_field(builder, TRAIT_ANISO, &ratio);
    for (int c = 0; ok && c < 3; c++)
        ok = make_field(builder, TRAIT_FIBRE + c, &fibre[c]);
    for (int k = 0; ok && k < tensor_entry(space->dim, 0); k++)
        ok = make_field(builder, TRAIT_TENSOR + k, &builder->material->anisotropy[k]);
    ok = ok &&
         comm_agree(&space->domain->comm, complete_tensors(builder, ratio, fibre), builder->error);
    builder->material->within_elements = true; /* the kernel for boxes has no mixed terms */
    free(ratio);
    for (int c = 0; c < 3; c++)
        free(fibre[c]);
    return ok;
}

static bool make_moduli(const Builder *builder)
{
    MaterialFields *material = builder->material;
    if (!make_field(builder, TRAIT_YOUNG, &material->lame) ||
        !make_field(builder, TRAIT_POISSON, &material->shear_share))
        return false;
    for (size_t i = 0; i < builder->space->size; i++) {
        const Vec poisson = material->shear_share[i];
        material->shear_share[i] = 0.5 / (1 + poisson);
        material->lame[i] *= poisson / ((1 + poisson) * (1 - 2 * poisson));
    }
    return true;
}

bool material_fields_set_up(MaterialFields *material, const Session *session, const Space *space,
                            int field, Error *error)
{
    const Builder builder = {material, session, space, field, error};
    const int loss = field == FIELD_VELOCITY ? TRAIT_DRAG : TRAIT_DECAY;
    if (session_has_trait(session, field, loss, 1) && !make_field(&builder, loss, &material->loss))
        return false;
    for (size_t i = 0; material->loss && i < space->size; i++)
        material->loss[i] *= space->mass[i];
    /* A loss of 0 must not seem to fix the level of a steady field. */
    if (material->loss && space_rms(space, 1, &material->loss) == 0) {
        free(material->loss);
        material->loss = NULL;
    }
    if (field == FIELD_VELOCITY)
        return !session->settings.elastic || make_moduli(&builder);
    return (!session_has_trait(session, field, TRAIT_FRACTION, 1) ||
            make_field(&builder, TRAIT_FRACTION, &material->fraction)) &&
           (!session_has_trait(session, field, TRAIT_ANISO, 1 + TENSOR_ENTRIES) ||
            make_anisotropy(&builder));
}

void material_fields_release(MaterialFields *material)
{
    for (int k = 0; k < TENSOR_ENTRIES; k++)
        free(material->anisotropy[k]);
    free(material->fraction);
    free(material->shear_share);
    free(material->lame);
    free(material->loss);
}

void material_fields_apply_anisotropy(const MaterialFields *material, const Space *space, int batch,
                                      Vec *gradient)
{
    const int dim = space->dim == 3 ? 3 : 2, points = space->points;
    for (int p = 0; material->anisotropy[0] && p < points; p++) {
        Vec turned[3] = {{0}};
        for (int k = 0; k < dim * dim; k++)
            turned[k / dim] +=
                material->anisotropy[tensor_entry(k / dim, k % dim)][(size_t)batch * points + p] *
                gradient[k % dim * points + p];
        for (int a = 0; a < dim; a++)
            gradient[a * points + p] = turned[a];
    }
}
