/* The arbitrary Lagrangian-Eulerian form that follows the nodes, with w the mesh velocity:
 *
 *     du/dt + (c - w) . grad u = the rest.
 *
 * The explicit terms of each level are integrals over the mesh of that level. They are smooth in
 * time at a node, so they are extrapolated as they are; the mass matrix is that of the new mesh. A
 * uniform field then stays uniform whatever the mesh does.
 *
 * The classic form dealiases only c . grad u, and takes w . grad u as div(u w) - u div w at the
 * nodes. */
#include "models/moving/ale.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "mesh/place.h"
#include "models/moving/mesh_quality.h"
#include "models/moving/surface.h"
#include "models/moving/surface_forces.h"
#include "sem/derivatives.h"
#include "sem/mapping.h"
#include "solve/stage.h"

#define FIRST_WARNING 0.25
#define TANGLED 0.01

/* In the stress form the Laplacian only preconditions, so it may lag behind the mesh. */
enum { STEPS_PER_REFRESH = 8 };

/* A space that is being moved. */
typedef struct {
    const Simulation *simulation;
    const Space *space;
} Move;

static void follow_batch(void *context, int batch)
{
    const Move *move = context;
    const Simulation *simulation = move->simulation;
    if (move->space == simulation->space) {
        simulation->motion->quality[batch] = mesh_quality(move->space, batch);
        cfl_refresh(simulation->cfl, batch);
    }
    EACH_TRANSPORT (transport, simulation) {
        if (transport->space != move->space)
            continue;
        conditions_refresh(transport->conditions, batch);
        if (transport->stress)
            stress_refresh(transport->stress, batch);
    }
}

static void move_spaces(Simulation *simulation, Vec *const *from, Vec *const *to)
{
    space_move(simulation->space, from, to, follow_batch, &(Move){simulation, simulation->space});
    if (simulation->fluid != simulation->space)
        space_move(simulation->fluid, from, to, follow_batch,
                   &(Move){simulation, simulation->fluid});
}

/* All that is left but the media and the pressure, which wait for the coefficients. */
static void follow_geometry(Simulation *simulation, bool may_lag)
{
    bool plain[2] = {false, false}; /* [whole mesh, fluid]: its plain Laplacian must follow */
    EACH_TRANSPORT (transport, simulation) {
        plain[transport->space != simulation->space] |=
            !transport->coefficients->own && !(may_lag && transport->stress);
        constraints_refresh(transport->conditions->constraints);
    }
    mesh_bounds_refresh(simulation->motion->bounds);
    if (plain[0])
        laplacian_refresh(simulation->laplacian);
    if (plain[1])
        laplacian_refresh(simulation->fluid_laplacian);
}

bool moving_displace(Simulation *simulation, Vec *const *displacement, Error *error)
{
    MeshMotion *motion = simulation->motion;
    move_spaces(simulation, motion->displacement[0], displacement);
    for (int c = 0; c < simulation->space->dim; c++)
        memcpy(motion->displacement[0][c], displacement[c], simulation->space->size * sizeof(Vec));
    if (!space_check(simulation->space, error))
        return false;
    follow_geometry(simulation, false);
    for (int field = 0; field < MAX_FIELDS; field++)
        if (simulation->coefficients[field] && simulation->coefficients[field]->own)
            laplacian_refresh(simulation->coefficients[field]->own);
    return !simulation->pressure || simulation->pressure->follow(simulation->pressure, error);
}

/* Sets the start of the mesh's work space to a batch of c - share w, where c is the fluid's
 * velocity or nothing. */
static Vec *const *relative_velocity(const Simulation *simulation, bool of_fluid, double share,
                                     int batch)
{
    const MeshMotion *motion = simulation->motion;
    const int points = simulation->space->points;
    Vec *const *fluid = of_fluid ? simulation_field(simulation, FIELD_VELOCITY) : NULL;
    for (int c = 0; c < simulation->space->dim; c++) {
        const Vec *w = motion->velocity[0][c] + (size_t)batch * points;
        const Vec *u = fluid ? fluid[c] + (size_t)batch * points : NULL;
        Vec *relative = motion->work[c];
        for (int p = 0; p < points; p++)
            relative[p] = u ? u[p] - share * w[p] : -share * w[p];
    }
    return motion->work;
}

/* Adds factor[point] div v, weighted over the plane, to out[point]; a NULL factor is -1. `slopes`
 * is scratch, [component][axis][point]. */
static void add_divergence(const Space *space, int batch, Vec *const *v, const Vec *factor,
                           Vec *slopes, Vec *out)
{
    Mapping *mapping = space->mapping;
    nodal_gradients(space, batch, space->dim, v, slopes);
    mapping_differentiate(mapping, batch);
    for (int d = 0; d < space->dim; d++)
        for (int p = 0; p < space->points; p++)
            out[p] += mapping->weights[p] * mapping->determinant[p] *
                      (factor ? factor[p] : vec_all(-1)) *
                      slopes[(d * space->dim + d) * space->points + p];
}

/* Takes the classic w . grad u from a batch of the transport's terms. `scratch` is [axis][axis +
 * 1][point]. */
static void subtract_mesh_term(const Simulation *simulation, Transport *transport, int batch,
                               Vec *scratch)
{
    const Space *space = simulation->space;
    const int dim = space->dim, points = space->points;
    Vec *w[MAX_COMPONENTS], *flux[MAX_COMPONENTS];
    space_batch_of(space, batch, dim, simulation->motion->velocity[0], w);
    for (int c = 0; c < transport->components; c++) {
        const Vec *u = transport->u[0][c] + (size_t)batch * points;
        Vec *terms = transport->terms[0][c] + (size_t)batch * points;
        for (int d = 0; d < dim; d++) {
            flux[d] = scratch + (dim * dim + d) * points;
            for (int p = 0; p < points; p++)
                flux[d][p] = u[p] * w[d][p];
        }
        add_divergence(space, batch, flux, NULL, scratch, terms);
        add_divergence(space, batch, w, u, scratch, terms);
    }
}

static void form_explicit(Simulation *simulation, Transport *transport, const State *now,
                          double step)
{
    const Space *space = simulation->space;
    const bool classic = simulation->session->settings.classic;
    Convection *convection = simulation->motion->convection[transport->components > 1];
    Vec *scratch =
        classic ? NEW_ARRAY(Vec, (size_t)space->dim * (space->dim + 1) * space->points) : NULL;
    Vec *in[2 * MAX_COMPONENTS], *out[2 * MAX_COMPONENTS] = {NULL};
    for (int batch = 0; batch < transport->space->batch_count; batch++) {
        space_batch_of(space, 0, space->dim,
                       relative_velocity(simulation, transport->convected, classic ? 0 : 1, batch),
                       in);
        space_batch_of(space, batch, transport->components, transport_convected(transport, 0),
                       in + space->dim);
        space_batch_of(space, batch, transport->components, transport->terms[0], out + space->dim);
        Vec *const *velocity = simulation_field(simulation, FIELD_VELOCITY), *fluid[MAX_COMPONENTS];
        const bool carried = transport->convected && batch < simulation->fluid->batch_count;
        if (carried)
            space_batch_of(space, batch, space->dim, velocity, fluid);
        convection_batch_relative(convection, batch, carried ? fluid : NULL, in, out);
        if (carried && transport->field == FIELD_VELOCITY)
            convection_add_grad_div(convection, batch, step, stage_frequency(simulation),
                                    out + space->dim);
        if (classic)
            subtract_mesh_term(simulation, transport, batch, scratch);
        transport_form_explicit(transport, now, batch, true, false);
    }
    free(scratch);
}

/* Whether two faces that meet are both on a surface, so that their corner may flatten. */
static bool has_corner_in_surface(const Simulation *simulation, int element)
{
    const Session *session = simulation->session;
    if (!simulation->motion->waves || session_is_solid(session, element))
        return false;
    unsigned directions = 0;
    for (int face = 0; face < 2 * simulation->space->dim; face++)
        if (surface_bounds_fluid(session, simulation->domain->topology, element, face))
            directions |= 1U << face / 2;
    return (directions & (directions - 1)) != 0;
}

static bool check_quality(Simulation *simulation, double time, Error *error)
{
    MeshMotion *motion = simulation->motion;
    const WorstElement worst =
        mesh_worst_element(simulation->space, motion->quality, motion->first_quality,
                           fmax(motion->warn_below, TANGLED));
    const Place place = place_of_point(simulation->space->dim, worst.position);
    motion->tangled = worst.fraction < TANGLED;
    if (motion->tangled)
        return error_failure(
            error, "%s: the mesh tangles in element %d near %s, in step %d (to time %.6g); %s%s",
            simulation->session->path, worst.element + 1, place.text, simulation->step + 1, time,
            has_corner_in_surface(simulation, worst.element)
                ? "two of its sides lie in the surface, and a smooth surface leaves them no "
                  "corner; "
                  "split every such element with `spider web` in pre, or mesh with a layer of "
                  "elements under the surface"
                : "build a mesh for the shape that has been reached, and restart on it with INT",
            simulation->session->settings.fixed_step && motion->waves
                ? ". But first try DT=0: a fixed step that is too long for the surface's waves "
                  "does this too"
                : "");
    if (worst.fraction >= motion->warn_below)
        return true;
    simulation_note(simulation,
                    string_format("The mesh is degrading: at time %.6g element %d, near %s, has "
                                  "%.0f %% of its first quality.",
                                  time, worst.element + 1, place.text, 100 * worst.fraction));
    motion->warn_below = worst.fraction / 2;
    return true;
}

static void move_back(Simulation *simulation)
{
    MeshMotion *motion = simulation->motion;
    move_spaces(simulation, motion->displacement[0], motion->displacement[1]);
    levels_rotate(motion->displacement, LEVELS - 1);
    if (motion->bounds->volumes)
        volumes_undo_stage(motion->bounds->volumes);
}

static BdfExt mesh_weights(const Simulation *simulation, const BdfExt *scheme)
{
    const Settings *settings = &simulation->session->settings;
    const int order = settings->time_order;
    /* Adams-Bashforth is classic. It also serves until a raw first step has passed, whose error a
     * backward difference magnifies. */
    if ((settings->raw_start && simulation->step < LEVELS) ||
        (settings->classic && simulation->step > 0))
        return bdf_ext_multistep(1, order, scheme->known, scheme->ages, scheme->time);
    /* With extrapolation of the second order, every wave on a surface would grow. */
    if (simulation->motion->bounds->volumes && settings->extrapolation_order < LEVELS)
        return bdf_ext_multistep(order, LEVELS, scheme->known, scheme->ages, scheme->time);
    return *scheme;
}

bool moving_advance(Simulation *simulation, const BdfExt *scheme, const State *now, Error *error)
{
    MeshMotion *motion = simulation->motion;
    const BdfExt of_mesh = mesh_weights(simulation, scheme);
    double start = clock_seconds();
    mesh_motion_plan(motion, &of_mesh);
    stage_record(simulation, WORK_MESH, clock_seconds() - start, 0);
    EACH_TRANSPORT (transport, simulation)
        form_explicit(simulation, transport, now, scheme->ages[0]);
    start = clock_seconds();
    mesh_motion_integrate(motion, &of_mesh);
    move_spaces(simulation, motion->displacement[1], motion->displacement[0]);
    if (!check_quality(simulation, scheme->time, error)) {
        move_back(simulation);
        return false;
    }
    follow_geometry(simulation, simulation->step % STEPS_PER_REFRESH != 0);
    stage_record(simulation, WORK_MESH, clock_seconds() - start, 0);
    return true;
}

void moving_adjust_forces(Simulation *simulation)
{
    MeshMotion *motion = simulation->motion;
    if (motion->bounds->volumes)
        surface_straighten_tension(motion->bounds, motion->work,
                                   simulation->fields[FIELD_VELOCITY]->terms[NEXT]);
}

bool moving_find_velocity(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    MeshMotion *motion = simulation->motion;
    const double start = clock_seconds();
    if (!motion->first_quality) {
        motion->first_quality = NEW_ARRAY(Vec, simulation->space->batch_count);
        motion->warn_below = FIRST_WARNING;
        for (int batch = 0; batch < simulation->space->batch_count; batch++)
            motion->first_quality[batch] = mesh_quality(simulation->space, batch);
    }
    const bool may_coast = simulation->step > 1 && !simulation->session->settings.classic;
    const bool ok = mesh_motion_solve(motion, scheme, may_coast, error);
    if (scheme)
        stage_record(simulation, WORK_MESH, clock_seconds() - start, motion->report.iterations);
    return ok;
}

void moving_undo_stage(Simulation *simulation)
{
    move_back(simulation);
    levels_rotate(simulation->motion->velocity, LEVELS - 1);
    follow_geometry(simulation, false);
}

/* The fluid carries a surface's shape along, in Stokes flow too. */
double moving_cfl_rate(Simulation *simulation)
{
    bool present[2] = {false, simulation->motion->waves != NULL}; /* [moved by -w, by c - w] */
    EACH_TRANSPORT (transport, simulation)
        present[transport->convected] = true;
    double rate = 0;
    for (int batch = 0; batch < simulation->space->batch_count; batch++)
        for (int convected = 0; convected < 2; convected++)
            if (present[convected])
                rate = fmax(rate,
                            cfl_rate_of_batch(simulation->cfl, batch,
                                              relative_velocity(simulation, convected, 1, batch)));
    return comm_max_one(&simulation->domain->comm, rate);
}

/* The manual's equation 3.2, for the shortest capillary wave. The classic method has no other
 * limit for it, and so takes the lightest fluid; the wave moves the heaviest too. */
static double manual_limit(const Transport *velocity, bool lightest)
{
    enum { STIFFNESS, DENSITY, MOST };
    double most[MOST] = {0, 1};
    for (int b = 0; b < velocity->conditions->count; b++)
        if (velocity->conditions->boundaries[b].tension)
            most[STIFFNESS] = fmax(most[STIFFNESS],
                                   tension_stiffness(velocity->conditions->boundaries[b].tension));
    const Coefficient *density = &velocity->coefficients->capacity;
    for (size_t i = 0; density->relative && i < velocity->space->size; i += velocity->space->points)
        most[DENSITY] = fmax(most[DENSITY], vec_largest(lightest ? vec_inverse(density->relative[i])
                                                                 : density->relative[i]));
    comm_max(&velocity->space->domain->comm, most, MOST);
    const double inverse_density = lightest ? most[DENSITY] : 1 / most[DENSITY];
    const double capillary = most[STIFFNESS] * inverse_density / density->typical * pow(M_PI, 3);
    return capillary > 0 ? 1 / sqrt(capillary) : INFINITY;
}

/* The step is kept a little under the limit, so that it need not change with every move of the
 * mesh. */
double moving_limit_step(Simulation *simulation, double step)
{
    Waves *waves = simulation->motion->waves;
    if (!waves)
        return step;
    const bool classic = simulation->session->settings.classic;
    const double last = simulation->steps[0];
    double limit = simulation->wave_limit;
    if (!classic) {
        const State now = stage_present(simulation, NOW);
        limit = waves_longest_step(waves, &now, last);
    }
    limit = fmin(limit, manual_limit(simulation->fields[FIELD_VELOCITY], classic));
    if (step <= limit)
        return step;
    return last <= limit && last > 0.9 * limit ? last : 0.95 * limit;
}
