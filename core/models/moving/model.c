/* The moving mesh in the solver: free surfaces, fluid layers, moving walls and melting fronts. */
#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "models/model.h"
#include "models/moving/ale.h"
#include "models/moving/description.h"
#include "models/moving/mesh_quality.h"
#include "models/moving/surface.h"
#include "models/moving/surface_forces.h"

#define DOUBTFUL_QUALITY 0.1 /* of an element's first */

/* Per point. */
enum {
    BYTES_PER_AXIS = 215,      /* the mesh's levels and its elastic solver */
    BYTES_PER_SAVED_AXIS = 56, /* so that a step can be taken again */
    BYTES_PER_STRESS_ENTRY = 20
};

static void add_tension(const void *tension, Vec *const *b)
{
    tension_add(tension, b);
}

/* Loads each surface that has a tension with its force. */
static void attach_tensions(const Transport *velocity)
{
    Conditions *conditions = velocity->conditions;
    bool any = false;
    for (Boundary *b = conditions->boundaries; b < conditions->boundaries + conditions->count;
         b++) {
        const BoundaryKind kind = b->condition->kind;
        if (!surface_is_fluid(kind) ||
            b->statements[boundary_value_index(boundary_info(kind), "SIGMA")].zero)
            continue;
        b->loader = tension_create(velocity->session, velocity->space, b->patch, surface_sigma(b),
                                   b->values[boundary_value_index(boundary_info(kind), "ANGLE")]);
        b->add_load = add_tension;
        any = b->changes = true;
    }
    conditions->fluxes_change |= comm_any(&velocity->space->domain->comm, any);
}

static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    if (host->fields[FIELD_VELOCITY])
        attach_tensions(host->fields[FIELD_VELOCITY]);
    const Space *space = host->space;
    MeshMotion *motion = mesh_motion_create(host->session, space, host->fields);
    for (int k = 0; host->solenoidal && k < COUNT_OF(motion->convection); k++)
        convection_make_solenoidal(motion->convection[k]);
    registry_add(host->registry, (NamedField){.name = MESH_VELOCITY,
                                              .space = space,
                                              .components = space->dim,
                                              .levels = motion->velocity});
    registry_add(host->registry, (NamedField){.name = MESH_DISPLACEMENT,
                                              .space = space,
                                              .components = space->dim,
                                              .levels = motion->displacement});
    Ale *ale = NEW(Ale);
    *ale = (Ale){host, motion};
    return ale;
}

static void destroy(void *state)
{
    Ale *ale = state;
    const Transport *velocity = ale->host->fields[FIELD_VELOCITY];
    for (int b = 0; velocity && b < velocity->conditions->count; b++)
        tension_destroy(surface_tension(&velocity->conditions->boundaries[b]));
    mesh_motion_destroy(ale->motion);
    free(ale);
}

static double bytes_per_element(const Session *session)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim;
    return model_points(session) * dim *
           (BYTES_PER_AXIS + BYTES_PER_SAVED_AXIS * settings->controlled_step +
            BYTES_PER_STRESS_ENTRY * dim * (settings->flow && !settings->stress_form));
}

static bool take_positions(void *state, Vec *const *x, Error *error)
{
    return ale_take_positions(state, x, error);
}

static bool before_stage(void *state, const Stage *stage, const State *now, Error *error)
{
    return ale_advance(state, stage, now, error);
}

static void before_flow(void *state, const BdfExt *scheme)
{
    (void)scheme;
    const Ale *ale = state;
    if (ale->motion->bounds->volumes)
        surface_straighten_tension(ale->motion->bounds, ale->motion->work,
                                   ale->host->fields[FIELD_VELOCITY]->terms[NEXT]);
}

static bool after_stage(void *state, const Stage *stage, Error *error)
{
    return ale_find_velocity(state, stage, error);
}

static void undo_stage(void *state)
{
    ale_undo_stage(state);
}

static void drop_middle_stage(void *state)
{
    mesh_motion_drop_middle_stage(((const Ale *)state)->motion);
}

static double cfl_rate(void *state, double on_fixed_mesh)
{
    (void)on_fixed_mesh;
    return ale_cfl_rate(state);
}

/* The manual's equation 3.2, for the shortest capillary wave. The classic method has no other
 * limit for it, and so takes the lightest fluid; the wave moves the heaviest too. */
static double manual_limit(const Transport *velocity, bool lightest)
{
    enum { STIFFNESS, DENSITY, MOST };
    double most[MOST] = {0, 1};
    for (int b = 0; b < velocity->conditions->count; b++)
        if (surface_tension(&velocity->conditions->boundaries[b]))
            most[STIFFNESS] =
                fmax(most[STIFFNESS],
                     tension_stiffness(surface_tension(&velocity->conditions->boundaries[b])));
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
static double limit_step(void *state, const StepLimits *limits, double step)
{
    const Ale *ale = state;
    Waves *waves = ale->motion->waves;
    if (!waves)
        return step;
    const bool plain = ale->host->session->settings.methods.plain_wave_limit;
    const double last = limits->last_step;
    double limit =
        plain ? limits->acceleration_limit : waves_longest_step(waves, limits->now, last);
    limit = fmin(limit, manual_limit(ale->host->fields[FIELD_VELOCITY], plain));
    if (step <= limit)
        return step;
    return last <= limit && last > 0.9 * limit ? last : 0.95 * limit;
}

static bool halted(const void *state)
{
    return ((const Ale *)state)->motion->tangled;
}

static void match(const void *state, Checkpoint *checkpoint)
{
    checkpoint_match(checkpoint, "moving", state != NULL, "IFMVBD");
}

/* The displacement is read into the work space, for resume to take from there. */
static void checkpoint_motion(void *state, Checkpoint *checkpoint)
{
    MeshMotion *motion = ((const Ale *)state)->motion;
    const Space *space = motion->space;
    const Domain *domain = space->domain;
    checkpoint_levels(checkpoint, "mesh.displacement", space,
                      checkpoint_reading(checkpoint) ? &motion->work : motion->displacement, 0, 1);
    checkpoint_levels(checkpoint, "mesh.displacement", space, motion->displacement, 1, LEVELS);
    checkpoint_levels(checkpoint, "mesh.velocity", space, motion->velocity, 0, LEVELS);
    checkpoint_levels(checkpoint, "mesh.instalment", space, &motion->increment, 0, 1);
    checkpoint_integer(checkpoint, "mesh.period", &motion->period);
    checkpoint_integer(checkpoint, "mesh.last_period", &motion->last_period);
    checkpoint_integer(checkpoint, "mesh.coasted", &motion->coasted);
    if (!motion->first_quality)
        motion->first_quality = NEW_ARRAY(Vec, space->batch_count);
    checkpoint_rows(checkpoint, "mesh.first_quality",
                    &(CheckpointRows){domain->mesh->element_count, 1, domain->element_count,
                                      domain->element, NULL, motion->first_quality});
    checkpoint_numbers(checkpoint, "mesh.warn_below", 1, &motion->warn_below);
    if (motion->bounds->volumes)
        volumes_checkpoint(motion->bounds->volumes, checkpoint);
}

static bool resume(void *state, Error *error)
{
    const Ale *ale = state;
    ale->motion->tangled = false;
    return ale_displace(ale, ale->motion->work, error);
}

static void warn(const void *state, StringList *warnings)
{
    const MeshMotion *motion = ((const Ale *)state)->motion;
    if (!motion->first_quality)
        return;
    const WorstElement worst =
        mesh_worst_element(motion->space, motion->quality, motion->first_quality, DOUBTFUL_QUALITY);
    if (worst.fraction < DOUBTFUL_QUALITY)
        string_list_add(warnings,
                        string_format("The mesh has degraded: element %d, near %s, has %.0f %% of "
                                      "its first quality; build a mesh for the shape that has been "
                                      "reached, and restart on it with INT.",
                                      worst.element + 1,
                                      place_of_point(motion->space->dim, worst.position).text,
                                      100 * worst.fraction));
}

const Model moving_model = {
    .description = &moving_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .bars_splitting = "a moving mesh",
    .take_positions = take_positions,
    .before_stage = before_stage,
    .before_flow = before_flow,
    .after_stage = after_stage,
    .undo_stage = undo_stage,
    .drop_middle_stage = drop_middle_stage,
    .cfl_rate = cfl_rate,
    .limit_step = limit_step,
    .halted = halted,
    .match = match,
    .checkpoint = checkpoint_motion,
    .resume = resume,
    .warn = warn,
};
