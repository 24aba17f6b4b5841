#include "sem/space.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/mapping.h"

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
            space->origin[batch * dim + c][lane] = x[c * count];
            for (int p = 0; p < count; p++)
                space->shape[batch][c * count + p][lane] = x[c * count + p] - x[c * count];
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
    const Vec constant = box_cofactors(space, batch, cofactor);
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
    const Domain *domain = space->domain;
    Vec volume = {0};
    gather_scatter(space->gather_scatter, 1, &positive, NULL);
    for (size_t i = 0; i < space->size; i++) {
        volume += space->mass[i];
        space->norm_weight[i] =
            vec_narrow(vec_widen(space->share[i]) * domain->unit_volume * vec_inverse(positive[i]));
    }
    space->volume = comm_sum_one(&domain->comm, vec_sum(volume));
    free(positive);
}

static void find_masses(Space *space)
{
    Vec *positive = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++)
        find_mass(space, batch, positive);
    for (size_t i = 0; i < space->size; i++)
        space->share[i] = vec_narrow(vec_select(positive[i] > 0, vec_all(1), (Vec){0}));
    gather_scatter_single(space->gather_scatter, 1, &space->share, NULL);
    for (size_t i = 0; i < space->size; i++)
        space->share[i] = vec_quotient_single(1 - (VecF){0}, space->share[i]);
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
                     .gather_scatter = gather_scatter_create(domain, n),
                     .origin = NEW_ARRAY(Vec, domain->batch_count * dim),
                     .shape = NEW_ARRAY(Vec *, domain->batch_count)};
    for (int batch = 0; batch < space->batch_count; batch++)
        space->shape[batch] =
            NEW_ARRAY(Vec, dim * (domain->kind[batch] == BATCH_CURVED ? points : 1 << dim));
    space->mapping = mapping_create(space, &space->rule);
    space->mass = space_field(space);
    space->radius = domain->axisymmetric ? space_field(space) : NULL;
    space->share = space_field_single(space);
    space->norm_weight = space_field_single(space);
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
        memcpy(space->origin + batch * dim, fine->origin + batch * dim, dim * sizeof(Vec));
        if (!curved)
            memcpy(space->shape[batch], fine->shape[batch], (dim << dim) * sizeof(Vec));
        for (int c = 0; curved && c < dim; c++)
            interpolator_apply(interpolator, fine->shape[batch] + c * fine->points,
                               space->shape[batch] + c * space->points);
    }
    interpolator_destroy(interpolator);
    find_masses(space);
    return space;
}

void space_move(Space *space, Vec *const *from, Vec *const *to,
                void (*moved)(void *context, int batch), void *context)
{
    Vec *positive = space_field(space);
    space->moves++;
    for (int batch = 0; batch < space->batch_count; batch++) {
        for (int c = 0; c < space->dim; c++) {
            const size_t first = (size_t)batch * space->points;
            Vec *x = space->shape[batch] + c * space->points;
            for (int p = 0; p < space->points; p++)
                x[p] += vec_select(vec_widen(space->share[first + p]) > 0,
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
    gather_scatter_destroy(space->gather_scatter);
    mapping_destroy(space->mapping);
    for (int batch = 0; batch < space->batch_count; batch++)
        free(space->shape[batch]);
    free(space->shape);
    free(space->origin);
    free(space->mass);
    free(space->radius);
    free(space->share);
    free(space->norm_weight);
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

void space_invert_mass(const Space *space, const Vec *mass, Vec *inverse)
{
    memmove(inverse, mass, space->size * sizeof(Vec));
    gather_scatter(space->gather_scatter, 1, &inverse, NULL);
    for (size_t i = 0; i < space->size; i++)
        inverse[i] = vec_inverse(inverse[i]);
}

void space_average(const Space *space, int count, Vec *const *fields)
{
    gather_scatter(space->gather_scatter, count, fields, NULL);
    for (size_t i = 0; i < space->size; i++) {
        const Vec share = space_exact_share(space, i);
        for (int c = 0; c < count; c++)
            fields[c][i] *= share;
    }
}

double space_norm_factor(const Space *space)
{
    return 1 / sqrt(space->domain->unit_volume * space->volume);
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
        x[k] = space->origin[batch * space->dim + k / space->points][lane] +
               space->shape[batch][k][lane];
}

void space_node_position(const Space *space, int index, double x[3])
{
    const int point = index / LANES % space->points;
    mapping_locate(space->mapping, index / LANES / space->points);
    for (int c = 0; c < 3; c++)
        x[c] =
            c < space->dim ? space->mapping->position[c * space->points + point][index % LANES] : 0;
}
