#include "sem/space.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/validity.h"
#include "mesh/place.h"

Vec *space_field(const Space *space)
{
    const Domain *whole = space->domain->whole ? space->domain->whole : space->domain;
    return NEW_ARRAY(Vec, (size_t)whole->batch_count * space->points);
}

VecF *space_field_single(const Space *space)
{
    return NEW_ARRAY(VecF, space->size);
}

size_t *space_offsets(const Space *space, int for_boxes, int for_others)
{
    size_t *first = NEW_ARRAY(size_t, space->batch_count + 1);
    for (int batch = 0; batch < space->batch_count; batch++)
        first[batch + 1] =
            first[batch] + (space->domain->kind[batch] == BATCH_BOX ? for_boxes : for_others);
    return first;
}

static Rule shape_rule(const Space *space, int batch)
{
    return space->domain->kind[batch] == BATCH_CURVED ? space->rule : rule_gll(2);
}

static void place_batch(Space *space, int batch, double *x)
{
    const Domain *domain = space->domain;
    const Rule rule = shape_rule(space, batch);
    const int dim = space->dim, count = integer_power(rule.n, dim);
    for (int lane = 0; lane < LANES; lane++) {
        const int element = domain->element[batch * LANES + lane];
        if (element < 0)
            continue;
        shapes_evaluate(domain->shapes, element, rule.n, rule.points, x);
        for (int c = 0; c < dim; c++) {
            space->geometry.origin[batch * dim + c][lane] = x[c * count];
            for (int p = 0; p < count; p++)
                space->geometry.shape[batch][c * count + p][lane] = x[c * count + p] - x[c * count];
        }
    }
}

/* Nodes that a file's rounding has left beside the axis are put on it. */
static void find_radius(Space *space, int batch)
{
    mapping_locate(space->mapping, batch);
    const Vec *y = space->mapping->position + space->points;
    Vec largest = {0};
    for (int p = 0; p < space->points; p++)
        largest = vec_max(largest, y[p]);
    for (int p = 0; p < space->points; p++)
        space->radius[(size_t)batch * space->points + p] =
            vec_select(y[p] > 1e-5 * largest, y[p], (Vec){0});
}

/* Sets the mass, and `positive` to the same but with a small value on the axis. */
static void find_mass(Space *space, int batch, Vec *positive)
{
    Mapping *mapping = space->mapping;
    const size_t first = (size_t)batch * space->points;
    const bool box = space->domain->kind[batch] == BATCH_BOX;
    Vec cofactor[9];
    const Vec constant = box_cofactors(&space->geometry, batch, cofactor);
    if (!box)
        mapping_differentiate(mapping, batch);
    if (space->radius)
        find_radius(space, batch);
    for (int p = 0; p < space->points; p++) {
        /* The coarse image of a thin, curved element can be inverted; the finest is checked. */
        const Vec mass = mapping->weights[p] * vec_abs(box ? constant : mapping->determinant[p]);
        space->mass[first + p] = positive[first + p] = mass;
        if (space->radius) {
            const Vec radius = space->radius[first + p];
            space->mass[first + p] *= radius;
            positive[first + p] *= vec_select(radius > 0, radius, vec_sqrt(mass) / 4);
        }
    }
}

/* Takes the masses that find_mass left in `positive`, which it frees. */
static void set_norm(Space *space, Vec *positive)
{
    Vec volume = {0};
    for (size_t i = 0; i < space->size; i++)
        volume += space->mass[i];
    space->volume = comm_sum_one(&space->domain->comm, vec_sum(volume));
    restriction_set_norm(space->restriction, positive, space->volume);
    free(positive);
    ASSERT_VALID(space_is_valid(space));
}

static void find_masses(Space *space)
{
    Vec *positive = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++)
        find_mass(space, batch, positive);
    set_norm(space, positive);
}

/* All but the shapes and what follows from them. */
static Space *allocate(const Domain *domain, int n)
{
    Space *space = NEW(Space);
    const int dim = domain->dim, points = integer_power(n, dim);
    *space = (Space){.domain = domain,
                     .dim = dim,
                     .n = n,
                     .points = points,
                     .batch_count = domain->batch_count,
                     .size = (size_t)domain->batch_count * points,
                     .rule = rule_gll(n),
                     .restriction = restriction_create(domain, n),
                     .last_lanes = domain_lanes(domain, domain->batch_count - 1)};
    space->product = restriction_inner_product(space->restriction);
    space->geometry = (ElementGeometry){domain, dim, space->rule,
                                        .origin = NEW_ARRAY(Vec, domain->batch_count * dim),
                                        .shape = NEW_ARRAY(Vec *, domain->batch_count)};
    for (int batch = 0; batch < space->batch_count; batch++)
        space->geometry.shape[batch] =
            NEW_ARRAY(Vec, dim * (domain->kind[batch] == BATCH_CURVED ? points : 1 << dim));
    space->mapping = mapping_create(&space->geometry, &space->rule);
    space->mass = space_field(space);
    space->radius = domain->axisymmetric ? space_field(space) : NULL;
    return space;
}

Space *space_create(const Domain *domain, int n)
{
    Space *space = allocate(domain, n);
    double *x = NEW_ARRAY(double, (size_t)space->dim * space->points);
    for (int batch = 0; batch < space->batch_count; batch++)
        place_batch(space, batch, x);
    free(x);
    find_masses(space);
    return space;
}

Space *space_create_below(const Space *fine, int n)
{
    Space *space = allocate(fine->domain, n);
    const int dim = space->dim;
    Interpolator *interpolator = interpolator_create(dim, &fine->rule, &space->rule);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const bool curved = space->domain->kind[batch] == BATCH_CURVED;
        memcpy(space->geometry.origin + batch * dim, fine->geometry.origin + batch * dim,
               dim * sizeof(Vec));
        if (!curved)
            memcpy(space->geometry.shape[batch], fine->geometry.shape[batch],
                   (dim << dim) * sizeof(Vec));
        for (int c = 0; curved && c < dim; c++)
            interpolator_apply(interpolator, fine->geometry.shape[batch] + c * fine->points,
                               space->geometry.shape[batch] + c * space->points);
    }
    interpolator_destroy(interpolator);
    find_masses(space);
    return space;
}

void space_move(Space *space, Vec *const *from, Vec *const *to,
                void (*moved)(void *context, int batch), void *context)
{
    Vec *positive = space_field(space);
    space->geometry.moves++;
    for (int batch = 0; batch < space->batch_count; batch++) {
        for (int c = 0; c < space->dim; c++) {
            const size_t first = (size_t)batch * space->points;
            Vec *x = space->geometry.shape[batch] + c * space->points;
            for (int p = 0; p < space->points; p++)
                x[p] += vec_select(space_present(space, first),
                                   to[c][first + p] - from[c][first + p], (Vec){0});
        }
        find_mass(space, batch, positive);
        if (moved)
            moved(context, batch);
    }
    set_norm(space, positive);
}

void space_destroy(Space *space)
{
    if (!space)
        return;
    restriction_destroy(space->restriction);
    mapping_destroy(space->mapping);
    for (int batch = 0; batch < space->batch_count; batch++)
        free(space->geometry.shape[batch]);
    free(space->geometry.shape);
    free(space->geometry.origin);
    free(space->mass);
    free(space->radius);

    free(space);
}

bool space_check(const Space *space, Error *error)
{
    const Domain *domain = space->domain;
    int inverted = 0, element = domain->mesh->element_count, index = 0;
    for (int slot = 0; slot < domain->element_count; slot++) {
        if (domain->kind[slot / LANES] == BATCH_BOX)
            continue;
        if (slot % LANES == 0)
            mapping_differentiate(space->mapping, slot / LANES);
        int p = 0;
        while (p < space->points && space->mapping->determinant[p][slot % LANES] > 0)
            p++;
        inverted += p < space->points;
        if (p < space->points && domain->element[slot] < element) {
            element = domain->element[slot];
            index = space_index(space, slot, p);
        }
    }
    const double total = comm_sum_one(&domain->comm, inverted);
    if (total == 0)
        return true;
    const bool mine = comm_rank_of_max(&domain->comm, -element) == domain->comm.rank;
    if (mine) {
        double x[3];
        space_node_position(space, index, x);
        error_input(error, domain->mesh->path, domain->mesh->elements[element].line,
                    "element %d is inverted near %s, where its Jacobian is not positive (%.0f such "
                    "in all); check the sign of its radius, flatten its curved side, or make the "
                    "element thicker",
                    element + 1, place_of_point(space->dim, x).text, total);
    }
    return comm_agree(&domain->comm, !mine, error);
}

/* A mesh that has blown up has no volume; space_check and the time loop report that. */
bool space_is_valid(const Space *space)
{
    const Domain *domain = space->domain;
    bool valid = space->dim == domain->dim && space->n == space->rule.n &&
                 space->points == integer_power(space->n, space->dim) &&
                 space->batch_count == domain->batch_count &&
                 space->size == (size_t)space->batch_count * space->points &&
                 (space->radius != NULL) == domain->axisymmetric;
    double volume = 0;
    for (int index = 0; valid && index < (int)space->size * LANES; index++) {
        const double mass = ((const double *)space->mass)[index];
        valid = space_is_node(space, index) ? !(mass < 0) : mass == 0;
        volume += mass;
    }
    volume = comm_sum_one(&domain->comm, volume);
    valid &= !(fabs(volume - space->volume) > 1e-9 * volume);
    return !comm_any(&domain->comm, !valid) && restriction_is_valid(space->restriction);
}

double space_integral(const Space *space, const Vec *field)
{
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        sum += space->mass[i] * field[i];
    return comm_sum_one(&space->domain->comm, vec_sum(sum));
}

double space_rms(const Space *space, int count, Vec *const *fields)
{
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        for (int c = 0; c < count; c++)
            sum += space->mass[i] * fields[c][i] * fields[c][i];
    return sqrt(comm_sum_one(&space->domain->comm, vec_sum(sum)) / space->volume);
}

void space_get_element(const Space *space, const Vec *field, int slot, double *values)
{
    const double *first = (const double *)field + space_index(space, slot, 0);
    for (int p = 0; p < space->points; p++)
        values[p] = first[p * LANES];
}

void space_set_element(const Space *space, Vec *field, int slot, const double *values)
{
    double *first = (double *)field + space_index(space, slot, 0);
    for (int p = 0; p < space->points; p++)
        first[p * LANES] = values[p];
}

void space_element_positions(const Space *space, int slot, double *x)
{
    const Domain *domain = space->domain;
    const int batch = slot / LANES, lane = slot % LANES;
    if (domain->kind[batch] != BATCH_CURVED) {
        shapes_evaluate(domain->shapes, domain->element[slot], space->n, space->rule.points, x);
        return;
    }
    for (int k = 0; k < space->dim * space->points; k++)
        x[k] = space->geometry.origin[batch * space->dim + k / space->points][lane] +
               space->geometry.shape[batch][k][lane];
}

void space_node_position(const Space *space, int index, double x[3])
{
    const int point = index / LANES % space->points;
    mapping_locate(space->mapping, index / LANES / space->points);
    for (int c = 0; c < 3; c++)
        x[c] =
            c < space->dim ? space->mapping->position[c * space->points + point][index % LANES] : 0;
}
