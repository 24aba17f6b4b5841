/* With an enthalpy H, each node solves sum of volume (H(u) - H(old u)) = heat over its copies, by
 * Newton's method within a bracket, since a latent heat puts steps in H. */
#include "solve/heat_store.h"

#include <string.h>

#include "base/memory.h"
#include "solve/stage_state.h"

#define AXIS_VOLUME 1e-9 /* of the element's: a node on the axis has none, and just follows */
#define SLOWEST 0.1      /* of the fastest in its element: a node at rest could take nothing */
#define PRECISION 1e-10  /* of the field's range */

enum { ITERATION_LIMIT = 60 };

static Vec *find_movable(const Transport *transport)
{
    const Space *space = transport->space;
    Vec *movable = space_field(space);
    for (size_t i = 0; i < space->size; i++)
        movable[i] = vec_select(space_present(space, i), vec_all(1), (Vec){0});
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear(transport->conditions->masks[0], batch, movable);
    return movable;
}

/* The change in the field that an assembled heat makes at the present masses. */
static Vec change_by(const HeatStore *store, size_t i, Vec heat)
{
    return store->movable[i] * inverse_mass_times(store->inverse_mass, i, heat);
}

/* Finds the masses at the values `to`, and sets what the nodes have gained, assembled. */
static void weigh(const HeatStore *store, const Vec *from, const Vec *to, Vec *gained)
{
    const Space *space = store->transport->space;
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        enthalpy_rise(store->enthalpy, &store->state, batch, from, to, gained + first,
                      store->mass + first);
    }
    for (size_t i = 0; i < space->size; i++) {
        const Vec volume =
            store->volume[i] * coefficients_fraction(store->transport->coefficients, i);
        gained[i] *= volume;
        store->mass[i] *= volume;
    }
    restriction_assemble(space->restriction, 1, &gained, NULL);
    inverse_mass_set(store->inverse_mass, store->mass);
}

/* A steady state stores nothing. What must be kept is what passes through a node. */
static void weigh_by_flow(const HeatStore *store, Vec *const *velocity)
{
    const Coefficients *coefficients = store->transport->coefficients;
    const Space *space = coefficients->space;
    Vec *speed = NEW_ARRAY(Vec, space->points);
    for (size_t first = 0; first < space->size; first += space->points) {
        Vec fastest = {0};
        for (int p = 0; store->transport->convected && p < space->points; p++) {
            Vec square = {0};
            for (int axis = 0; axis < space->dim; axis++)
                square += velocity[axis][first + p] * velocity[axis][first + p];
            speed[p] =
                vec_sqrt(square) * vec_inverse(coefficients_fraction(coefficients, first + p));
            fastest = vec_max(fastest, speed[p]);
        }
        for (size_t p = 0, i = first; p < (size_t)space->points; p++, i++)
            store->mass[i] = store->mass[i] * vec_max(speed[p], SLOWEST * fastest) +
                             store->volume[i] * coefficient_on(&coefficients->diffusivity, i) /
                                 space->domain->unit_length;
    }
    free(speed);
}

/* Where a wall's flux follows the field, a change there would upset the steady balance. So only
 * those of its nodes that are out of bounds may move. */
static void hold_exchanging_walls(const HeatStore *store, Interval bounds)
{
    const Conditions *conditions = store->transport->conditions;
    const Space *space = conditions->space;
    Vec *held = space_field(space);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const BoundaryKind kind = boundary->condition->kind;
        const bool exchanges = kind == BOUNDARY_CONVECTION || kind == BOUNDARY_RADIATION ||
                               (kind == BOUNDARY_FLUX && boundary->statements->changes);
        for (int k = 0; exchanges && k < boundary->patch->count; k++)
            ((double *)held)[boundary->patch->index[k]] = 1;
    }
    restriction_sum_copies(space->restriction, 1, &held);
    for (size_t i = 0; i < space->size; i++) {
        const Vec u = store->transport->u[0][0][i];
        const VecBits inside = (u >= bounds.low) & (u <= bounds.high);
        store->movable[i] = vec_select((held[i] > 0) & inside, (Vec){0}, store->movable[i]);
    }
    free(held);
}

HeatStore *heat_store_create(Simulation *simulation, Transport *transport)
{
    const Space *space = transport->space;
    HeatStore *store = NEW(HeatStore);
    *store = (HeatStore){.transport = transport,
                         .enthalpy = simulation->session->settings.transient
                                         ? transport->coefficients->enthalpy
                                         : NULL,
                         .volume = space_field(space),
                         .mass = space_field(space),
                         .inverse_mass = inverse_mass_create(space->restriction, NULL),
                         .movable = find_movable(transport)};
    for (size_t first = 0; first < space->size; first += space->points) {
        Vec largest = {0};
        for (size_t i = first; i < first + space->points; i++)
            largest = vec_max(largest, space->mass[i]);
        for (size_t i = first; i < first + space->points; i++) {
            store->volume[i] = vec_max(space->mass[i], AXIS_VOLUME * largest);
            store->mass[i] =
                store->volume[i] * coefficient_on(&transport->coefficients->capacity, i);
        }
    }
    if (!simulation->session->settings.transient) {
        weigh_by_flow(store, simulation_field(simulation, FIELD_VELOCITY));
        inverse_mass_set(store->inverse_mass, store->mass);
        hold_exchanging_walls(store, simulation->bounds[transport->field]);
    } else if (store->enthalpy) {
        Vec *nothing = space_field(space);
        store->state = stage_present(simulation, AHEAD);
        weigh(store, transport->u[0][0], transport->u[0][0], nothing);
        free(nothing);
    } else {
        inverse_mass_set(store->inverse_mass, store->mass);
    }
    return store;
}

void heat_store_destroy(HeatStore *store)
{
    if (!store)
        return;
    free(store->volume);
    free(store->mass);
    inverse_mass_destroy(store->inverse_mass);
    free(store->movable);
    free(store);
}

/* Replaces the heat by the change in the field. */
static void invert_enthalpy(const HeatStore *store, Vec *heat)
{
    const Space *space = store->transport->space;
    const Vec *old = store->transport->u[0][0];
    const Interval extremes = extremes_at_nodes(space, old);
    const double tolerance = PRECISION * (extremes.high - extremes.low);
    Vec *u = NEW_ARRAY(Vec, 4 * space->size), *gained = u + space->size;
    Vec *below = gained + space->size, *above = below + space->size;
    memcpy(u, old, space->size * sizeof(Vec));
    for (size_t i = 0; i < space->size; i++) {
        below[i] = vec_all(extremes.low);
        above[i] = vec_all(extremes.high);
    }
    for (int iteration = 0; iteration < ITERATION_LIMIT; iteration++) {
        Vec largest = {0};
        for (size_t i = 0; i < space->size; i++) {
            const Vec step = change_by(store, i, heat[i] - gained[i]), next = u[i] + step;
            below[i] = vec_select(step > 0, u[i], below[i]);
            above[i] = vec_select(step < 0, u[i], above[i]);
            const VecBits fits =
                ((next > below[i]) & (next < above[i])) | (vec_abs(step) <= tolerance);
            const Vec taken = vec_select(fits, next, (below[i] + above[i]) / 2);
            largest = vec_max(largest, vec_abs(taken - u[i]));
            u[i] = taken;
        }
        if (comm_max_one(&space->domain->comm, vec_largest(largest)) <= tolerance)
            break;
        weigh(store, old, u, gained);
    }
    for (size_t i = 0; i < space->size; i++)
        heat[i] = u[i] - old[i];
    free(u);
}

void heat_store_add(HeatStore *store, Vec *heat)
{
    const Space *space = store->transport->space;
    if (store->enthalpy)
        invert_enthalpy(store, heat);
    for (size_t i = 0; !store->enthalpy && i < space->size; i++)
        heat[i] = change_by(store, i, heat[i]);
    for (size_t i = 0; i < space->size; i++)
        store->transport->u[0][0][i] += heat[i];
}
