/* D is integrated on the Gauss points, except in an axisymmetric domain. There the nodes on the
 * axis have no mass, so the pressure must not act on them; integrating on the velocity's own nodes
 * makes that so by itself, exactly for straight elements and to spectral accuracy for others. */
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

static void weigh(Staggered *staggered, bool moved)
{
    const Space *space = staggered->space;
    Mapping *mapping = staggered->mapping ? staggered->mapping : staggered->gradient->mapping;
    for (int batch = 0; batch < space->batch_count; batch++) {
        if (moved)
            gradient_refresh(staggered->gradient, batch);
        if (moved && staggered->off_axis)
            gradient_refresh(staggered->off_axis, batch);
        mapping_differentiate(mapping, batch);
        if (space->radius)
            mapping_locate(mapping, batch);
        for (int p = 0; p < staggered->points; p++) {
            const size_t i = (size_t)batch * staggered->points + p;
            Vec mass = mapping->weights[p] * mapping->determinant[p];
            if (space->radius)
                mass *= mapping->position[staggered->points + p];
            staggered->mass[i] = mass;
            staggered->share[i] = vec_narrow(vec_select(mass > 0, vec_all(1), (Vec){0}));
            staggered->norm_weight[i] = vec_narrow(space->domain->unit_volume * vec_inverse(mass));
        }
    }
    space_invert_mass(space, staggered->momentum->parts->laplacian->mass, staggered->inverse_mass);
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
    *staggered =
        (Staggered){.space = space,
                    .momentum = momentum,
                    .work = work,
                    .points = points,
                    .size = size,
                    .to_nodes = sampler_create(space->dim, &gauss, &space->rule),
                    .gradient = gradient_create(space, space->radius ? &space->rule : &gauss),
                    .mass = NEW_ARRAY(Vec, size),
                    .inverse_mass = space_field(space),
                    .share = NEW_ARRAY(VecF, size),
                    .norm_weight = NEW_ARRAY(VecF, size),
                    .local = NEW_ARRAY(Vec, (classic ? 4 : 2) * space->points)};
    staggered->mapping = space->radius ? mapping_create(space, &gauss) : NULL;
    if (classic && space->radius) {
        staggered->off_axis = gradient_create(space, &gauss);
        staggered->on_axis = find_axis(space);
    }
    weigh(staggered, false);
    return staggered;
}

void staggered_refresh(Staggered *staggered)
{
    weigh(staggered, true);
}

void staggered_destroy(Staggered *staggered)
{
    if (!staggered)
        return;
    sampler_destroy(staggered->to_nodes);
    mapping_destroy(staggered->mapping);
    gradient_destroy(staggered->gradient);
    gradient_destroy(staggered->off_axis);
    free(staggered->on_axis);
    free(staggered->mass);
    free(staggered->inverse_mass);
    free(staggered->share);
    free(staggered->norm_weight);
    free(staggered->local);
    free(staggered);
}

/* Replaces the values of the elements that are not on the axis. */
static void take_off_axis(const Staggered *staggered, int batch, int count, const Vec *from,
                          Vec *to)
{
    for (int i = 0; i < count; i++)
        to[i] = vec_select(staggered->on_axis[batch] > 0, to[i], from[i]);
}

void staggered_force_batch(const Staggered *staggered, int batch, const Vec *p, Vec *const *out)
{
    const Space *space = staggered->space;
    if (space->radius)
        sampler_values(staggered->to_nodes, p, staggered->local);
    divergence_transpose_batch(staggered->gradient, batch, space->radius ? staggered->local : p,
                               out);
    for (int i = 0; space->radius && i < space->points; i++)
        out[0][i] =
            vec_select(space->radius[(size_t)batch * space->points + i] > 0, out[0][i], (Vec){0});
    if (!staggered->off_axis)
        return;
    Vec *const others[2] = {staggered->local + 2 * space->points,
                            staggered->local + 3 * space->points};
    divergence_transpose_batch(staggered->off_axis, batch, p, others);
    for (int c = 0; c < 2; c++)
        take_off_axis(staggered, batch, space->points, others[c], out[c]);
}

/* u is whole fields; out is one batch. */
static void divergence_of_batch(const Staggered *staggered, int batch, Vec *const *u, Vec *out)
{
    const Space *space = staggered->space;
    Vec *parts[MAX_COMPONENTS];
    space_batch_of(space, batch, space->dim, u, parts);
    divergence_batch(staggered->gradient, batch, parts, space->radius ? staggered->local : out);
    if (space->radius)
        sampler_values_transpose(staggered->to_nodes, staggered->local, out);
    if (!staggered->off_axis)
        return;
    divergence_batch(staggered->off_axis, batch, parts, staggered->local);
    take_off_axis(staggered, batch, staggered->points, staggered->local, out);
}

void staggered_divergence(const Staggered *staggered, double factor, Vec *const *u, Vec *out)
{
    for (int batch = 0; batch < staggered->space->batch_count; batch++, out += staggered->points) {
        divergence_of_batch(staggered, batch, u, out);
        for (int p = 0; p < staggered->points; p++)
            out[p] *= factor;
    }
}

static void push(void *context, int batch)
{
    const Product *product = context;
    const Staggered *staggered = product->staggered;
    const Space *space = staggered->space;
    const size_t first = (size_t)batch * staggered->points;
    Vec *widened = staggered->local + space->points, *force[MAX_COMPONENTS];
    for (int p = 0; product->p_single && p < staggered->points; p++)
        widened[p] = vec_widen(product->p_single[first + p]);
    space_batch_of(space, batch, space->dim, staggered->work, force);
    staggered_force_batch(staggered, batch, product->p ? product->p + first : widened, force);
}

/* Turns the assembled force into a velocity, and adds it to u or takes its divergence. */
static void respond(void *context, int batch)
{
    const Product *product = context;
    const Staggered *staggered = product->staggered;
    const int points = staggered->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *inverse_mass = staggered->inverse_mass + first;
    for (int c = 0; c < staggered->space->dim; c++) {
        Vec *force = staggered->work[c] + first, *u = product->u ? product->u[c] + first : NULL;
        mask_clear(staggered->momentum->parts[c].mask, batch, staggered->work[c]);
        for (int p = 0; u && p < points; p++)
            u[p] += inverse_mass[p] * force[p];
        for (int p = 0; !u && p < points; p++)
            force[p] *= inverse_mass[p];
    }
    if (product->out)
        divergence_of_batch(staggered, batch, staggered->work,
                            product->out + (size_t)batch * staggered->points);
}

static void run(Product product)
{
    coupled_assemble(product.staggered->momentum, product.staggered->work,
                     &(Pipeline){push, respond, &product});
}

void staggered_correct(const Staggered *staggered, const Vec *p, Vec *const *u)
{
    run((Product){.staggered = staggered, .p = p, .u = u});
}

void staggered_apply(const Staggered *staggered, const Vec *p, const VecF *p_single, Vec *out)
{
    run((Product){.staggered = staggered, .p = p, .p_single = p_single, .out = out});
}
