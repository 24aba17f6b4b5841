/* The arbitrary Lagrangian-Eulerian (ALE) form, which follows the nodes (Ho and Patera, Comput.
 * Methods Appl. Mech. Eng. 80, 1990). With w the mesh velocity and c that of the fluid,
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
#include "sem/derivatives.h"
#include "sem/mapping.h"

#define FIRST_WARNING 0.25
#define TANGLED 0.01

/* In the stress form the Laplacian only preconditions, so it may lag behind the mesh. */
enum { STEPS_PER_REFRESH = 8 };

/* A space that is being moved. */
typedef struct {
    const Ale *ale;
    const Space *space;
} Move;

static void follow_batch(void *context, int batch)
{
    const Move *move = context;
    const Ale *ale = move->ale;
    if (move->space == ale->host->space) {
        ale->motion->quality[batch] = mesh_quality(move->space, batch);
        cfl_refresh(ale->host->cfl, batch);
    }
    EACH_TRANSPORT (transport, ale->host) {
        if (transport->space != move->space)
            continue;
        conditions_refresh(transport->conditions, batch);
        if (transport->stress)
            stress_refresh(transport->stress, batch);
    }
}

static void move_spaces(const Ale *ale, Vec *const *from, Vec *const *to)
{
    space_move(ale->host->space, from, to, follow_batch, &(Move){ale, ale->host->space});
    if (ale->host->fluid != ale->host->space)
        space_move(ale->host->fluid, from, to, follow_batch, &(Move){ale, ale->host->fluid});
}

/* All that is left but the coefficients and the pressure, which the stage renews. */
static void follow_geometry(const Ale *ale, bool may_lag)
{
    bool plain[2] = {false, false}; /* [whole mesh, fluid]: its plain Laplacian must follow */
    EACH_TRANSPORT (transport, ale->host) {
        plain[transport->space != ale->host->space] |=
            !transport->coefficients->own && !(may_lag && transport->stress);
        constraints_refresh(transport->conditions->constraints);
    }
    mesh_bounds_refresh(ale->motion->bounds);
    if (plain[0])
        laplacian_refresh(ale->host->laplacian);
    if (plain[1])
        laplacian_refresh(ale->host->fluid_laplacian);
}

bool ale_displace(const Ale *ale, Vec *const *displacement, Error *error)
{
    MeshMotion *motion = ale->motion;
    move_spaces(ale, motion->displacement[0], displacement);
    for (int c = 0; c < ale->host->space->dim; c++)
        memcpy(motion->displacement[0][c], displacement[c], ale->host->space->size * sizeof(Vec));
    if (!space_check(ale->host->space, error))
        return false;
    follow_geometry(ale, false);
    EACH_TRANSPORT (transport, ale->host)
        if (transport->coefficients->own && !transport->role.swirl)
            laplacian_refresh(transport->coefficients->own);
    return !ale->host->pressure || ale->host->pressure->follow(ale->host->pressure, error);
}

bool ale_take_positions(const Ale *ale, Vec *const *x, Error *error)
{
    const Space *space = ale->host->space;
    const MeshMotion *motion = ale->motion;
    /* x becomes the displacement, averaged over the copies of each node. */
    for (size_t i = 0; i < space->size; i++) {
        if (i % space->points == 0)
            mapping_locate(space->mapping, (int)(i / space->points));
        for (int c = 0; c < space->dim; c++)
            x[c][i] = restriction_local_part(
                space->restriction, i,
                x[c][i] + motion->displacement[0][c][i] -
                    space->mapping->position[c * space->points + i % space->points]);
    }
    constraints_assemble(motion->bounds->guides, space, space->dim, x, false, NULL);
    return ale_displace(ale, x, error);
}

/* Solved or given; NULL if there is none. */
static Vec *const *fluid_velocity(const Ale *ale)
{
    const NamedField *velocity = registry_find(ale->host->registry, "velocity");
    return velocity ? velocity->levels[0] : NULL;
}

/* Sets the start of the mesh's work space to a batch of c - share w, where c is the fluid's
 * velocity or nothing. */
static Vec *const *relative_velocity(const Ale *ale, bool of_fluid, double share, int batch)
{
    const MeshMotion *motion = ale->motion;
    const int points = ale->host->space->points;
    Vec *const *fluid = of_fluid ? fluid_velocity(ale) : NULL;
    for (int c = 0; c < ale->host->space->dim; c++) {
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
static void subtract_mesh_term(const Ale *ale, Transport *transport, int batch, Vec *scratch)
{
    const Space *space = ale->host->space;
    const int dim = space->dim, points = space->points;
    Vec *w[MAX_COMPONENTS], *flux[MAX_COMPONENTS];
    space_batch_of(space, batch, dim, ale->motion->velocity[0], w);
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

static void form_explicit(const Ale *ale, Transport *transport, const State *now,
                          const Stage *stage)
{
    const Space *space = ale->host->space;
    const bool nodal = ale->host->session->settings.methods.nodal_mesh_convection;
    Convection *convection = ale->motion->convection[transport->components > 1];
    Vec *scratch =
        nodal ? NEW_ARRAY(Vec, (size_t)space->dim * (space->dim + 1) * space->points) : NULL;
    Vec *in[2 * MAX_COMPONENTS], *out[2 * MAX_COMPONENTS] = {NULL};
    for (int batch = 0; batch < transport->space->batch_count; batch++) {
        space_batch_of(space, 0, space->dim,
                       relative_velocity(ale, transport->convected, nodal ? 0 : 1, batch), in);
        space_batch_of(space, batch, transport->components, transport_convected(transport, 0),
                       in + space->dim);
        space_batch_of(space, batch, transport->components, transport->terms[0], out + space->dim);
        Vec *const *velocity = fluid_velocity(ale), *fluid[MAX_COMPONENTS];
        const bool carried = transport->convected && batch < ale->host->fluid->batch_count;
        if (carried)
            space_batch_of(space, batch, space->dim, velocity, fluid);
        convection_batch_relative(convection, batch, carried ? fluid : NULL, in, out);
        if (carried && transport->field == FIELD_VELOCITY)
            convection_add_grad_div(convection, batch, stage->scheme->ages[0], stage->frequency,
                                    out + space->dim);
        if (nodal)
            subtract_mesh_term(ale, transport, batch, scratch);
        transport_form_explicit(transport, now, batch, true, false);
    }
    free(scratch);
}

/* Whether two faces that meet are both on a surface, so that their corner may flatten. */
static bool has_corner_in_surface(const Ale *ale, int element)
{
    const Session *session = ale->host->session;
    if (!ale->motion->waves || session_is_solid(session, element))
        return false;
    unsigned directions = 0;
    for (int face = 0; face < 2 * ale->host->space->dim; face++)
        if (surface_bounds_fluid(session, ale->host->space->domain->topology, element, face))
            directions |= 1U << face / 2;
    return (directions & (directions - 1)) != 0;
}

static bool check_quality(const Ale *ale, const Stage *stage, Error *error)
{
    const double time = stage->scheme->time;
    MeshMotion *motion = ale->motion;
    const WorstElement worst =
        mesh_worst_element(ale->host->space, motion->quality, motion->first_quality,
                           fmax(motion->warn_below, TANGLED));
    const Place place = place_of_point(ale->host->space->dim, worst.position);
    motion->tangled = worst.fraction < TANGLED;
    if (motion->tangled)
        return error_failure(
            error, "%s: the mesh tangles in element %d near %s, in step %d (to time %.6g); %s%s",
            ale->host->session->path, worst.element + 1, place.text, stage->step + 1, time,
            has_corner_in_surface(ale, worst.element)
                ? "two of its sides lie in the surface, and a smooth surface leaves them no "
                  "corner; "
                  "split every such element with `spider web` in pre, or mesh with a layer of "
                  "elements under the surface"
                : "build a mesh for the shape that has been reached, and restart on it with INT",
            ale->host->session->settings.fixed_step && motion->waves
                ? ". But first try DT=0: a fixed step that is too long for the surface's waves "
                  "does this too"
                : "");
    if (worst.fraction >= motion->warn_below)
        return true;
    string_list_add(ale->host->notes,
                    string_format("The mesh is degrading: at time %.6g element %d, near %s, has "
                                  "%.0f %% of its first quality.",
                                  time, worst.element + 1, place.text, 100 * worst.fraction));
    motion->warn_below = worst.fraction / 2;
    return true;
}

static void move_back(const Ale *ale)
{
    MeshMotion *motion = ale->motion;
    move_spaces(ale, motion->displacement[0], motion->displacement[1]);
    levels_rotate(motion->displacement, LEVELS - 1);
    if (motion->bounds->volumes)
        volumes_undo_stage(motion->bounds->volumes);
}

static BdfExt mesh_scheme(const Ale *ale, const Stage *stage)
{
    const BdfExt *scheme = stage->scheme;
    const Settings *settings = &ale->host->session->settings;
    const int order = settings->time_order;
    /* Adams-Bashforth is classic. It also serves until a raw first step has passed, whose error a
     * backward difference magnifies. */
    if ((settings->raw_start && stage->step < LEVELS) ||
        (settings->methods.adams_bashforth_mesh && stage->step > 0))
        return bdf_ext_multistep(1, order, scheme->known, scheme->ages, scheme->time);
    /* With extrapolation of the second order, every wave on a surface would grow. */
    if (ale->motion->bounds->volumes && settings->extrapolation_order < LEVELS)
        return bdf_ext_multistep(order, LEVELS, scheme->known, scheme->ages, scheme->time);
    return *scheme;
}

bool ale_advance(const Ale *ale, const Stage *stage, const State *now, Error *error)
{
    MeshMotion *motion = ale->motion;
    const BdfExt of_mesh = mesh_scheme(ale, stage);
    double start = clock_seconds();
    mesh_motion_plan(motion, &of_mesh);
    effort_add(&ale->host->effort[WORK_MESH], clock_seconds() - start, 0);
    EACH_TRANSPORT (transport, ale->host)
        form_explicit(ale, transport, now, stage);
    start = clock_seconds();
    mesh_motion_integrate(motion, &of_mesh);
    move_spaces(ale, motion->displacement[1], motion->displacement[0]);
    if (!check_quality(ale, stage, error)) {
        move_back(ale);
        return false;
    }
    follow_geometry(ale, stage->step % STEPS_PER_REFRESH != 0);
    effort_add(&ale->host->effort[WORK_MESH], clock_seconds() - start, 0);
    return true;
}

bool ale_find_velocity(const Ale *ale, const Stage *stage, Error *error)
{
    MeshMotion *motion = ale->motion;
    const double start = clock_seconds();
    if (!motion->first_quality) {
        motion->first_quality = NEW_ARRAY(Vec, ale->host->space->batch_count);
        motion->warn_below = FIRST_WARNING;
        for (int batch = 0; batch < ale->host->space->batch_count; batch++)
            motion->first_quality[batch] = mesh_quality(ale->host->space, batch);
    }
    const bool may_coast = stage->step > 1 && ale->host->session->settings.methods.coasting_mesh;
    const bool ok = mesh_motion_solve(motion, stage->scheme, may_coast, error);
    if (stage->scheme)
        effort_add(&ale->host->effort[WORK_MESH], clock_seconds() - start,
                   motion->report.iterations);
    return ok;
}

void ale_undo_stage(const Ale *ale)
{
    move_back(ale);
    levels_rotate(ale->motion->velocity, LEVELS - 1);
    follow_geometry(ale, false);
}

/* The fluid carries a surface's shape along, in Stokes flow too. */
double ale_cfl_rate(const Ale *ale)
{
    bool present[2] = {false, ale->motion->waves != NULL}; /* [moved by -w, by c - w] */
    EACH_TRANSPORT (transport, ale->host)
        present[transport->convected] = true;
    double rate = 0;
    for (int batch = 0; batch < ale->host->space->batch_count; batch++)
        for (int convected = 0; convected < 2; convected++)
            if (present[convected])
                rate = fmax(rate, cfl_rate_of_batch(ale->host->cfl, batch,
                                                    relative_velocity(ale, convected, 1, batch)));
    return comm_max_one(&ale->host->space->domain->comm, rate);
}
