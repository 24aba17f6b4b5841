/* D is taken in conservative form: with U the interpolant of the contravariant fluxes (piola.h),
 *
 *     q' D u = the exact integral over the reference element of q (dU_r/dr + dU_s/ds + dU_t/dt)
 *
 * (Kopriva, J. Sci. Comput. 26, 2006). For q = 1 that is the GLL quadrature of u . n over the
 * element's faces, so each element conserves mass, whatever its shape. Summed by parts, D' p is
 * -B grad p and the jumps of p, so a pressure that the space holds balances its force exactly.
 *
 * In 3-D or round an axis, the interpolant of a uniform flow's fluxes has a slight divergence if
 * the element's shape has a degree above N / 2 + 1. That of the element's mean flow is taken off.
 * Its integral is zero, so mass is still conserved.
 *
 * The classic D is Nek5000's quadrature on the Gauss points, which has neither property on a
 * deformed element. It would also act on the nodes of an axis, which have no mass. */
#include "sem/staggered.h"

#include "base/memory.h"
#include "sem/mapping.h"

typedef struct {
    const Staggered *staggered;
    const Vec *p;
    const VecF *p_single;
    Vec *out;
    Vec *const *u;
} Product;

static void conservative_divergence(const Staggered *staggered, int batch, const Vec *factor,
                                    Vec *const *u, Vec *out)
{
    for (int plane = 0; plane < interpolator_planes(staggered->weak); plane++) {
        piola_fluxes(staggered->piola, batch, plane, factor, u, staggered->fluxes);
        interpolator_plane_derivatives_transpose(staggered->weak, plane, staggered->fluxes, out);
    }
}

/* Keeps none that are only round-off. */
static void find_defects(Staggered *staggered, int batch)
{
    const Space *space = staggered->space;
    const int axes = piola_inexact_axes(space, batch), points = space->points;
    if (axes == 0)
        return;
    Vec *defects = NEW_ARRAY(Vec, (size_t)axes * staggered->points), excess = {0};
    Vec *zero = NEW_ARRAY(Vec, (size_t)2 * points), *one = zero + points;
    for (int p = 0; p < points; p++)
        one[p] = vec_all(1);
    for (int c = 0; c < axes; c++) {
        Vec *const unit[3] = {c == 0 ? one : zero, c == 1 ? one : zero, c == 2 ? one : zero};
        conservative_divergence(staggered, batch, NULL, unit, defects + c * staggered->points);
        piola_fluxes(staggered->piola, batch, ALL_PLANES, NULL, unit, staggered->fluxes);
        for (int k = 0; k < space->dim * points; k++)
            excess -= 1e-14 / points * vec_abs(staggered->fluxes[k]);
    }
    for (int k = 0; k < axes * staggered->points; k++)
        excess += vec_abs(defects[k]);
    free(staggered->defects[batch]);
    staggered->defects[batch] = vec_largest(excess) > 0 ? defects : NULL;
    if (!staggered->defects[batch])
        free(defects);
    free(zero);
}

static void find_masses(Staggered *staggered, bool moved)
{
    const Space *space = staggered->space;
    Mapping *mapping = staggered->mapping;
    for (int batch = 0; batch < space->batch_count; batch++) {
        if (moved && staggered->piola)
            piola_refresh(staggered->piola, batch);
        if (staggered->piola)
            find_defects(staggered, batch);
        if (moved && staggered->classic)
            gradient_refresh(staggered->classic, batch);
        mapping_differentiate(mapping, batch);
        if (space->radius)
            mapping_locate(mapping, batch);
        for (int p = 0; p < staggered->points; p++) {
            const size_t i = (size_t)batch * staggered->points + p;
            Vec mass = mapping->weights[p] * mapping->determinant[p];
            if (space->radius)
                mass *= mapping->position[staggered->points + p];
            staggered->mass[i] = mass;
        }
    }
    restriction_set_norm(staggered->restriction, staggered->mass, space->volume);
    inverse_mass_set(staggered->inverse_mass, staggered->momentum->parts->laplacian->mass);
}

static Vec *find_axis(const Space *space)
{
    Vec *on_axis = NEW_ARRAY(Vec, space->batch_count);
    for (size_t i = 0; i < space->size; i++)
        on_axis[i / space->points] =
            vec_select(space->radius[i] > 0, on_axis[i / space->points], vec_all(1));
    return on_axis;
}

Staggered *staggered_create(const Coupled *momentum, Vec *const *work, bool classic)
{
    const Space *space = momentum->parts->laplacian->space;
    Staggered *staggered = NEW(Staggered);
    const Rule gauss = rule_gauss(space->n - 2);
    const int points = integer_power(gauss.n, space->dim);
    const size_t size = (size_t)space->batch_count * points;
    *staggered = (Staggered){.space = space,
                             .momentum = momentum,
                             .work = work,
                             .points = points,
                             .size = size,
                             .to_nodes = interpolator_create(space->dim, &gauss, &space->rule),
                             .mapping = mapping_create(&space->geometry, &gauss),
                             .piola = !classic || space->radius ? piola_create(space, true) : NULL,
                             .weak = interpolator_create_weak(space->dim, &gauss, &space->rule),
                             .defects = NEW_ARRAY(Vec *, space->batch_count),
                             .classic = classic ? gradient_create(space, &gauss) : NULL,
                             .on_axis = classic && space->radius ? find_axis(space) : NULL,
                             .mass = NEW_ARRAY(Vec, size),
                             .inverse_mass = inverse_mass_create(space->restriction, NULL),
                             .restriction = restriction_create_discontinuous(space->domain, points),
                             .fluxes = NEW_ARRAY(Vec, (size_t)space->dim * space->points),
                             .widened = NEW_ARRAY(Vec, points)};
    find_masses(staggered, false);
    return staggered;
}

void staggered_refresh(Staggered *staggered)
{
    find_masses(staggered, true);
}

void staggered_destroy(Staggered *staggered)
{
    if (!staggered)
        return;
    interpolator_destroy(staggered->to_nodes);
    mapping_destroy(staggered->mapping);
    piola_destroy(staggered->piola);
    interpolator_destroy(staggered->weak);
    for (int batch = 0; batch < staggered->space->batch_count; batch++)
        free(staggered->defects[batch]);
    free(staggered->defects);
    gradient_destroy(staggered->classic);
    free(staggered->on_axis);
    free(staggered->mass);
    inverse_mass_destroy(staggered->inverse_mass);
    restriction_destroy(staggered->restriction);
    free(staggered->fluxes);
    free(staggered->widened);
    free(staggered);
}

/* Replaces the values of the elements that are not on the axis. */
static void take_off_axis(const Staggered *staggered, int batch, int count, const Vec *from,
                          Vec *to)
{
    for (int i = 0; i < count; i++)
        to[i] = vec_select(staggered->on_axis[batch] > 0, to[i], from[i]);
}

static void subtract_defects(const Staggered *staggered, int batch, const Vec *factor,
                             Vec *const *u, Vec *out)
{
    const Vec *defects = staggered->defects[batch];
    if (!defects)
        return;
    Vec means[3];
    piola_means(staggered->space, batch, factor, u, means);
    for (int c = 0; c < piola_inexact_axes(staggered->space, batch); c++)
        for (int q = 0; q < staggered->points; q++)
            out[q] -= means[c] * defects[c * staggered->points + q];
}

static void subtract_defects_transpose(const Staggered *staggered, int batch, const Vec *p,
                                       Vec *const *out)
{
    const Space *space = staggered->space;
    const Vec *defects = staggered->defects[batch];
    const Vec *mass = space->mass + (size_t)batch * space->points;
    Vec volume = {0};
    for (int i = 0; defects && i < space->points; i++)
        volume += mass[i];
    for (int c = 0; defects && c < piola_inexact_axes(space, batch); c++) {
        Vec force = {0};
        for (int q = 0; q < staggered->points; q++)
            force += p[q] * defects[c * staggered->points + q];
        force *= vec_inverse(volume);
        for (int i = 0; i < space->points; i++)
            out[c][i] -= force * mass[i];
    }
}

void staggered_force_batch(const Staggered *staggered, int batch, const Vec *p, Vec *const *out)
{
    if (!staggered->piola) {
        divergence_transpose_batch(staggered->classic, batch, p, out);
        return;
    }
    for (int plane = 0; plane < interpolator_planes(staggered->weak); plane++) {
        interpolator_plane_derivatives(staggered->weak, plane, p, staggered->fluxes, out);
        piola_fluxes_transpose(staggered->piola, batch, plane, staggered->fluxes, out);
    }
    subtract_defects_transpose(staggered, batch, p, out);
    if (!staggered->classic)
        return;
    const int points = staggered->space->points;
    Vec *const others[2] = {staggered->fluxes, staggered->fluxes + points};
    divergence_transpose_batch(staggered->classic, batch, p, others);
    for (int c = 0; c < 2; c++)
        take_off_axis(staggered, batch, points, others[c], out[c]);
}

/* u is whole fields; out is one batch, as is the factor of u, which the classic D does not take. */
static void divergence_of_batch(const Staggered *staggered, int batch, const Vec *factor,
                                Vec *const *u, Vec *out)
{
    Vec *parts[MAX_COMPONENTS];
    space_batch_of(staggered->space, batch, staggered->space->dim, u, parts);
    if (!staggered->piola) {
        divergence_batch(staggered->classic, batch, parts, out);
        return;
    }
    conservative_divergence(staggered, batch, factor, parts, out);
    subtract_defects(staggered, batch, factor, parts, out);
    if (!staggered->classic)
        return;
    divergence_batch(staggered->classic, batch, parts, staggered->fluxes);
    take_off_axis(staggered, batch, staggered->points, staggered->fluxes, out);
}

void staggered_divergence(const Staggered *staggered, double factor, Vec *const *u, Vec *out)
{
    for (int batch = 0; batch < staggered->space->batch_count; batch++, out += staggered->points) {
        divergence_of_batch(staggered, batch, NULL, u, out);
        for (int p = 0; p < staggered->points; p++)
            out[p] *= factor;
    }
}

static void form_force(void *context, int batch)
{
    const Product *product = context;
    const Staggered *staggered = product->staggered;
    const Space *space = staggered->space;
    const size_t first = (size_t)batch * staggered->points;
    Vec *widened = staggered->widened, *force[MAX_COMPONENTS];
    for (int p = 0; product->p_single && p < staggered->points; p++)
        widened[p] = vec_widen(product->p_single[first + p]);
    space_batch_of(space, batch, space->dim, staggered->work, force);
    staggered_force_batch(staggered, batch, product->p ? product->p + first : widened, force);
}

/* Turns the assembled force into a velocity, and adds it to u or takes its divergence. */
static void apply_inverse_mass(void *context, int batch)
{
    const Product *product = context;
    const Staggered *staggered = product->staggered;
    const int points = staggered->space->points;
    const size_t first = (size_t)batch * points;
    const InverseMass inverse_mass = *staggered->inverse_mass;
    for (int c = 0; c < staggered->space->dim; c++) {
        Vec *force = staggered->work[c] + first, *u = product->u ? product->u[c] + first : NULL;
        mask_clear(staggered->momentum->parts[c].mask, batch, staggered->work[c]);
        for (int p = 0; u && p < points; p++)
            u[p] += inverse_mass_times(&inverse_mass, first + p, force[p]);
        for (int p = 0; !u && staggered->classic && p < points; p++)
            force[p] = inverse_mass_times(&inverse_mass, first + p, force[p]);
    }
    if (product->out)
        divergence_of_batch(staggered, batch,
                            staggered->classic ? NULL : inverse_mass_factors(&inverse_mass, batch),
                            staggered->work, product->out + (size_t)batch * staggered->points);
}

static void run(Product product)
{
    coupled_assemble(product.staggered->momentum, product.staggered->work,
                     &(Pipeline){form_force, apply_inverse_mass, &product});
}

void staggered_correct(const Staggered *staggered, const Vec *p, Vec *const *u)
{
    run((Product){.staggered = staggered, .p = p, .u = u});
}

void staggered_correct_as_applied(const Staggered *staggered, Vec *const *u)
{
    for (int c = 0; c < staggered->space->dim; c++) {
        const Vec *force = staggered->work[c];
        const InverseMass inverse_mass = *staggered->inverse_mass;
        Vec *restrict out = u[c];
        for (size_t i = 0, size = staggered->space->size; i < size; i++)
            out[i] +=
                staggered->classic ? force[i] : inverse_mass_times(&inverse_mass, i, force[i]);
    }
}

void staggered_apply(const Staggered *staggered, const Vec *p, const VecF *p_single, Vec *out)
{
    run((Product){.staggered = staggered, .p = p, .p_single = p_single, .out = out});
}
