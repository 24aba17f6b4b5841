/* The mixing-length model in the solver: an eddy viscosity for every field that the flow mixes, and
 * a wall law for the velocity. */
#include "models/model.h"
#include "base/memory.h"
#include "models/turbulence/description.h"
#include "models/turbulence/mixing_length.h"
#include "sem/checkpoint_field.h"

#define TURBULENT_PRANDTL 0.9
/* A viscosity proportional to the rate of strain would swing for ever if it followed at once. */
#define RELAXATION 0.5

typedef struct {
    const ModelHost *host;
    MixingLength *mixing;
    Vec *levels[1][MAX_COMPONENTS]; /* the eddy viscosity, for the registry */
} Turbulence;

static void *create(const ModelHost *host, Error *error)
{
    MixingLength *mixing = mixing_length_create(host->session, host->fluid_laplacian, error);
    if (!mixing)
        return NULL;
    Turbulence *turbulence = NEW(Turbulence);
    *turbulence = (Turbulence){host, mixing, {{mixing->eddy}}};
    registry_add(host->registry, (NamedField){.name = "eddy viscosity",
                                              .space = host->fluid,
                                              .components = 1,
                                              .levels = turbulence->levels});
    return turbulence;
}

static void destroy(void *state)
{
    mixing_length_destroy(((Turbulence *)state)->mixing);
    free(state);
}

static double bytes_per_element(const Session *session)
{
    return 2 * sizeof(double) * model_points(session);
}

static double friction(const void *mixing, double kinematic_viscosity, double slip)
{
    return wall_friction(((const MixingLength *)mixing)->wall_offset, kinematic_viscosity, slip);
}

static bool properties(void *state, int field, const Space *space, MaterialFields *material,
                       Error *error)
{
    (void)space, (void)error;
    const Turbulence *turbulence = state;
    if (field != FIELD_VELOCITY && !session_convects(turbulence->host->session, field))
        return true;
    material->eddy = turbulence->mixing->eddy;
    material->eddy_share = field == FIELD_VELOCITY ? 1 : 1 / TURBULENT_PRANDTL;
    if (field == FIELD_VELOCITY) {
        material->wall_law = (WallLaw){turbulence->mixing, friction};
        material->stress_reason = "the turbulence model";
    }
    return true;
}

static bool update_properties(void *state, const State *ahead, PropertyUpdate update, Error *error)
{
    (void)ahead, (void)error;
    const Turbulence *turbulence = state;
    if (update != UPDATE_RESUMED)
        mixing_length_update(turbulence->mixing, turbulence->host->strain_invariants[0],
                             update == UPDATE_IN_STEP ? RELAXATION : 1);
    return true;
}

static void checkpoint(void *state, Checkpoint *file)
{
    const MixingLength *mixing = ((const Turbulence *)state)->mixing;
    checkpoint_field(file, "eddy_viscosity", mixing->space, mixing->eddy);
}

const Model turbulence_model = {
    .description = &turbulence_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .uses_strain_rate = true,
    .properties = properties,
    .update_properties = update_properties,
    .checkpoint = checkpoint,
};
