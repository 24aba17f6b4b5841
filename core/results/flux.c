#include "results/flux.h"

#include <string.h>

#include "base/memory.h"
#include "results/residual.h"
#include "sem/derivatives.h"
#include "sem/mapping.h"

typedef enum {
    FACE_BOUNDING, /* of the object, with nothing beyond */
    FACE_CUTTING,  /* of the object, within the domain */
    FACE_GIVEN,    /* of the object, where a scalar's condition gives the flux itself */
    FACE_OTHER,    /* a boundary beside the object */
    FACE_SEAM,     /* periodic: what leaves comes back, but at another lever */
    FACE_ROLES     /* none of these */
} FaceRole;

struct Flux {
    const Simulation *simulation; /* borrowed */
    const Transport *transport;   /* borrowed */
    const Object *object;         /* borrowed */
    double centre[3];
    int moments;
    Vec **test; /* [batch] -> [point] w; NULL where the batch takes no part */
    Patch *patches[FACE_ROLES];
    Residual *residual;
    Interpolator *to_nodes; /* of the pressure */

    /* Of the batch in hand. */
    Vec *gradient, *stress; /* [component][axis][point] */
    Vec *imbalance;         /* [component][point], with the mass */
    Vec *pressure;          /* [point] */
    Vec *weight;            /* [1 + axis][point]: w times a lever, and its gradient */
};

/* The object's faces in an element that do, or do not, lie between the fluid and a solid. */
static bool has_face(const Simulation *simulation, const Object *object, int element, bool between)
{
    const Session *session = simulation->session;
    for (int face = 0; object->faces[element] >> face; face++) {
        const int other = simulation->domain->topology->elements[element].neighbour[face].element;
        if (object->faces[element] >> face & 1 &&
            between == (other >= 0 &&
                        session_is_solid(session, other) != session_is_solid(session, element)))
            return true;
    }
    return false;
}

/* The elements, [mesh element], that count. Where the object parts the fluid from a solid, that is
 * one side: the fluid's if it has faces there. The caller frees them. */
static bool *find_side(const Simulation *simulation, const Space *space, const Object *object)
{
    const Session *session = simulation->session;
    const int count = session->mesh->element_count;
    bool *side = NEW_ARRAY(bool, count), parts[2] = {false};
    for (int element = 0; element < count; element++)
        parts[session_is_solid(session, element)] |= has_face(simulation, object, element, true);
    for (int element = 0; element < count; element++) {
        const bool beyond = session_is_solid(session, element) ? parts[0] : parts[1] && !parts[0];
        side[element] = space->domain->owner[element] >= 0 &&
                        (!beyond || has_face(simulation, object, element, false));
    }
    return side;
}

Patch *flux_surface(const Simulation *simulation, const Space *space, const Object *object)
{
    const Domain *domain = space->domain;
    bool *side = find_side(simulation, space, object);
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        faces[slot] = side[domain->element[slot]] ? object->faces[domain->element[slot]] : 0;
    Patch *patch = patch_create_from_set(space, faces);
    free(faces);
    free(side);
    return patch;
}

static bool is_scalar(const Transport *transport)
{
    return role_is_scalar(&transport->role);
}

static bool gives_flux(BoundaryKind kind)
{
    return kind == BOUNDARY_FLUX || kind == BOUNDARY_CONVECTION || kind == BOUNDARY_RADIATION ||
           kind == BOUNDARY_INLET_TEMPERATURE;
}

static FaceRole role_of(const Flux *flux, const Object *object, const bool *side, int element,
                        int face)
{
    const Simulation *simulation = flux->simulation;
    const Transport *transport = flux->transport;
    const FaceLink link = simulation->domain->topology->elements[element].neighbour[face];
    const bool joined = link.element >= 0 && side[link.element];
    if (!side[element])
        return FACE_ROLES;
    const BoundaryKind kind =
        session_condition(simulation->session, transport->role.field, element, face)->kind;
    const bool sealed =
        kind == BOUNDARY_INSULATED || kind == BOUNDARY_SYMMETRY || kind == BOUNDARY_OUTFLOW;
    const bool given = is_scalar(transport) && gives_flux(kind);
    if (object->faces[element] >> face & 1)
        return joined                                      ? FACE_CUTTING
               : given || (sealed && is_scalar(transport)) ? FACE_GIVEN
                                                           : FACE_BOUNDING;
    if (joined && link.rotated && transport->field == FIELD_VELOCITY)
        return FACE_OTHER;
    if (joined)
        return link.periodic ? FACE_SEAM : FACE_ROLES;
    return (sealed && transport->field != FIELD_VELOCITY) || given ? FACE_ROLES : FACE_OTHER;
}

static Patch *faces_in_role(const Flux *flux, const Object *object, const bool *side, FaceRole role)
{
    const Domain *domain = flux->transport->space->domain;
    FaceSet *faces = NEW_ARRAY(FaceSet, domain->element_count);
    for (int slot = 0; slot < domain->element_count; slot++)
        for (int face = 0;
             (role < FACE_OTHER || flux->test[slot / LANES]) && face < 2 * domain->dim; face++)
            faces[slot] |= (role_of(flux, object, side, domain->element[slot], face) == role)
                           << face;
    Patch *patch = patch_create_from_set(flux->transport->space, faces);
    free(faces);
    return patch;
}

static Vec *test_on_batch(Flux *flux, int batch)
{
    if (!flux->test[batch])
        flux->test[batch] = NEW_ARRAY(Vec, flux->transport->space->points);
    return flux->test[batch];
}

static void find_test_function(Flux *flux, const bool *side)
{
    const Space *space = flux->transport->space;
    const Patch *bounding = flux->patches[FACE_BOUNDING];
    Vec *marks = space_field(space);
    for (int k = 0; k < bounding->count; k++)
        ((double *)marks)[bounding->index[k]] = 1;
    restriction_sum_copies(space->restriction, 1, &marks);
    for (int slot = 0; slot < space->domain->element_count; slot++)
        for (int p = 0; side[space->domain->element[slot]] && p < space->points; p++)
            if (((const double *)marks)[space_index(space, slot, p)] > 0)
                test_on_batch(flux, slot / LANES)[p][slot % LANES] = 1;
    for (FaceRole role = FACE_CUTTING; role <= FACE_GIVEN; role++)
        for (int k = 0; k < flux->patches[role]->face_count; k++)
            test_on_batch(flux, flux->patches[role]->faces[k] / MAX_FACES / LANES);
    free(marks);
}

Flux *flux_create(const Simulation *simulation, const Transport *transport, const Object *object)
{
    const Space *space = transport->space;
    const size_t points = (size_t)space->points, vector = transport->components * points;
    const bool velocity = transport->field == FIELD_VELOCITY;
    Flux *flux = NEW(Flux);
    *flux = (Flux){
        .simulation = simulation,
        .transport = transport,
        .object = object,
        .moments = transport->role.swirl || (velocity && !space->radius) ? 1 + space->dim : 1,
        .test = NEW_ARRAY(Vec *, space->batch_count),
        .residual = residual_create(simulation, transport),
        .to_nodes = velocity
                        ? interpolator_create(space->dim, &simulation->pressure->rule, &space->rule)
                        : NULL,
        .gradient = NEW_ARRAY(Vec, vector * space->dim),
        .stress = NEW_ARRAY(Vec, vector * space->dim),
        .imbalance = NEW_ARRAY(Vec, vector),
        .pressure = NEW_ARRAY(Vec, points),
        .weight = NEW_ARRAY(Vec, (1 + space->dim) * points)};
    if (!transport->role.swirl)
        memcpy(flux->centre, object->centre, sizeof flux->centre);
    bool *side = find_side(simulation, space, object);
    for (FaceRole role = FACE_BOUNDING; role < FACE_ROLES; role++) {
        if (role == FACE_OTHER)
            find_test_function(flux, side);
        flux->patches[role] = faces_in_role(flux, object, side, role);
    }
    free(side);
    return flux;
}

void flux_destroy(Flux *flux)
{
    if (!flux)
        return;
    for (int batch = 0; batch < flux->transport->space->batch_count; batch++)
        free(flux->test[batch]);
    for (int role = 0; role < FACE_ROLES; role++)
        patch_destroy(flux->patches[role]);
    residual_destroy(flux->residual);
    interpolator_destroy(flux->to_nodes);
    free(flux->test);
    free(flux->gradient);
    free(flux->stress);
    free(flux->imbalance);
    free(flux->pressure);
    free(flux->weight);
    free(flux);
}

/* In the form that the solver uses: without the transposed gradient unless it has that too. */
static void find_stress(Flux *flux, int batch)
{
    const Transport *transport = flux->transport;
    const Space *space = transport->space;
    const Pressure *pressure = flux->simulation->pressure;
    const int dim = space->dim, points = space->points;
    const size_t first = (size_t)batch * points;
    Vec *u[MAX_COMPONENTS];
    space_batch_of(space, batch, transport->components, transport->u[0], u);
    nodal_gradients(space, batch, transport->components, u, flux->gradient);
    const Vec *gradient = flux->gradient;
    if (transport->coefficients->material.anisotropy[0]) {
        gradient = memcpy(flux->stress, gradient, (size_t)dim * points * sizeof(Vec));
        material_fields_apply_anisotropy(&transport->coefficients->material, space, batch,
                                         flux->stress);
    }
    if (flux->to_nodes)
        interpolator_apply(flux->to_nodes, pressure->values + (size_t)batch * pressure->points,
                           flux->pressure);
    for (int k = 0; k < transport->components * dim; k++)
        for (int p = 0, c = k / dim, axis = k % dim; p < points; p++) {
            Vec rate = gradient[k * points + p];
            if (transport->stress)
                rate += flux->gradient[(axis * dim + c) * points + p];
            if (transport->role.swirl && axis == 1)
                rate -= u[0][p] * vec_inverse(space->radius[first + p]);
            flux->stress[k * points + p] =
                coefficient_on(&transport->coefficients->diffusivity, first + p) * rate -
                (c == axis ? flux->pressure[p] : (Vec){0});
        }
}

static void find_imbalance(Flux *flux, int batch)
{
    const Transport *transport = flux->transport;
    const Space *space = transport->space;
    const int points = space->points;
    const size_t first = (size_t)batch * points;
    const Vec *moved = residual_redistributed(flux->residual, batch);
    memset(flux->imbalance, 0, (size_t)transport->components * points * sizeof(Vec));
    residual_add_sources(flux->residual, batch, flux->imbalance);
    for (int k = 0; k < transport->components * points; k++)
        flux->imbalance[k] = -flux->imbalance[k] - (moved ? moved[k] : (Vec){0});
    residual_add_rate(flux->residual, batch, flux->imbalance);
    residual_add_convection(flux->residual, batch, flux->gradient, flux->imbalance);
    for (int p = 0; transport->role.swirl && p < points; p++)
        flux->imbalance[p] -= space->mass[first + p] * flux->stress[points + p] *
                              vec_inverse(space->radius[first + p]);
}

static void add_volume(Flux *flux, int batch, int moment, FluxSums *sums)
{
    const Space *space = flux->transport->space;
    const int dim = space->dim, points = space->points;
    const Vec *mass = space->mass + (size_t)batch * points;
    Vec *weight = memcpy(flux->weight, flux->test[batch], points * sizeof(Vec)),
        *slopes = weight + points;
    if (moment > 0)
        mapping_locate(space->mapping, batch);
    for (int p = 0; moment > 0 && p < points; p++)
        weight[p] *= space->mapping->position[(moment - 1) * points + p] - flux->centre[moment - 1];
    nodal_gradients(space, batch, 1, &weight, slopes);
    for (int c = 0; c < flux->transport->components; c++) {
        Vec sum = {0};
        for (int p = 0; p < points; p++) {
            sum += weight[p] * flux->imbalance[c * points + p];
            for (int axis = 0; axis < dim; axis++)
                sum += mass[p] * slopes[axis * points + p] *
                       flux->stress[(c * dim + axis) * points + p];
        }
        sums->diffused[c][moment] -= vec_sum(sum);
    }
}

/* Entry k of a table [k][point] of the batch in hand, at one of a field's scalars. */
static double entry(const Flux *flux, const Vec *table, int k, int index)
{
    const int points = flux->transport->space->points;
    return table[k * points + index / LANES % points][index % LANES];
}

/* What the solver's form leaves out of the viscous traction: mu (grad u' - div u) . n. Taking off
 * the divergence leaves only derivatives along the surface. */
static double missing_traction(const Flux *flux, const Patch *patch, int node, int c)
{
    const Transport *transport = flux->transport;
    const int dim = transport->space->dim, index = patch->index[node];
    if (transport->field != FIELD_VELOCITY || transport->stress)
        return 0;
    double sum = 0;
    for (int axis = 0; axis < dim; axis++)
        sum += entry(flux, flux->gradient, axis * dim + c, index) * patch->frame[0][axis][node] -
               entry(flux, flux->gradient, axis * dim + axis, index) * patch->frame[0][c][node];
    if (transport->space->radius && patch->area[node] > 0)
        sum -= ((const double *)transport->u[0][1])[index] / patch->position[1][node] *
               patch->frame[0][c][node];
    return coefficient_at(&transport->coefficients->diffusivity, index) * sum;
}

static void add_scalar(const Flux *flux, const Patch *patch, int node, FluxSums *sums)
{
    const Transport *transport = flux->transport;
    const Coefficients *coefficients = transport->coefficients;
    const int dim = transport->space->dim, index = patch->index[node];
    const double value = ((const double *)transport->u[0][0])[index];
    double capacity = 0;
    const double held = residual_held(transport, index, value, &capacity);
    Vec *const *velocity = simulation_field(flux->simulation, FIELD_VELOCITY);
    sums->diffusivity += patch->area[node] * coefficient_at(&coefficients->diffusivity, index);
    means_add(&sums->means, patch, node, dim, velocity, capacity, value);
    for (int axis = 0; transport->convected && axis < dim; axis++)
        sums->carried += patch->area[node] * held * ((const double *)velocity[axis])[index] *
                         patch->frame[0][axis][node];
}

static void add_node(const Flux *flux, FaceRole role, int batch, int node, FluxSums *sums)
{
    const Transport *transport = flux->transport;
    const Patch *patch = flux->patches[role];
    const int dim = transport->space->dim, index = patch->index[node];
    const bool own = role < FACE_OTHER;
    const double area = patch->area[node];
    const double share = role == FACE_CUTTING ? 1
                         : own                ? 0
                                              : -entry(flux, flux->test[batch], 0, index);
    for (int c = 0; c < transport->components; c++) {
        double traction = own ? missing_traction(flux, patch, node, c) : 0;
        for (int axis = 0; axis < dim; axis++)
            traction += share * entry(flux, flux->stress, c * dim + axis, index) *
                        patch->frame[0][axis][node];
        for (int moment = role == FACE_SEAM; moment < flux->moments; moment++)
            sums->diffused[c][moment] -=
                area * traction *
                (moment ? patch->position[moment - 1][node] - flux->centre[moment - 1] : 1);
        if (own)
            sums->pressure[c] +=
                area * entry(flux, flux->pressure, 0, index) * patch->frame[0][c][node];
    }
    if (own && transport->field == FIELD_VELOCITY)
        means_add(&sums->means, patch, node, dim, NULL, 0, entry(flux, flux->pressure, 0, index));
    else if (own)
        add_scalar(flux, patch, node, sums);
}

/* What enters through boundaries whose conditions give the flux: as far as w reaches, which the
 * weak form has counted, less all that enters through the object's own. */
static double given_flux(const Flux *flux)
{
    const Transport *transport = flux->transport;
    const Space *space = transport->space;
    const int nodes = space->points / space->n;
    double sum = 0;
    for (int b = 0; b < transport->conditions->count; b++) {
        const Boundary *boundary = &transport->conditions->boundaries[b];
        const Patch *patch = boundary->patch;
        for (int f = 0; gives_flux(boundary->condition->kind) && f < patch->face_count; f++) {
            const int slot = patch->faces[f] / MAX_FACES, face = patch->faces[f] % MAX_FACES;
            const Vec *test = flux->test[slot / LANES];
            if (!test)
                continue;
            const bool own = flux->object->faces[space->domain->element[slot]] >> face & 1;
            for (int k = f * nodes; k < (f + 1) * nodes; k++)
                sum += (entry(flux, test, 0, patch->index[k]) - own) *
                       residual_natural_flux(transport, boundary, k);
        }
    }
    return sum;
}

FluxSums flux_measure(Flux *flux, const State *now)
{
    const Space *space = flux->transport->space;
    FluxSums sums = {0};
    residual_begin(flux->residual, now);
    for (int role = 0; flux->simulation->mesh_velocity && role < FACE_ROLES; role++)
        patch_refresh(flux->patches[role], space);
    for (int batch = 0; batch < space->batch_count; batch++) {
        if (!flux->test[batch])
            continue;
        find_stress(flux, batch);
        find_imbalance(flux, batch);
        for (int moment = 0; moment < flux->moments; moment++)
            add_volume(flux, batch, moment, &sums);
        for (FaceRole role = FACE_BOUNDING; role < FACE_ROLES; role++) {
            const int end = patch_first_in_batch(flux->patches[role], space, batch + 1);
            for (int node = patch_first_in_batch(flux->patches[role], space, batch); node < end;
                 node++)
                add_node(flux, role, batch, node, &sums);
        }
    }
    if (is_scalar(flux->transport))
        sums.diffused[0][0] += given_flux(flux);
    return sums;
}
