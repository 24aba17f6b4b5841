/* A flux is made linear in the field about the state that it is evaluated in, and is then treated
 * implicitly. What that leaves out of a scalar's flux is iterated on; see nodal_terms.h. */
#include "transport/boundary.h"

#include <math.h>

#include "base/memory.h"

#define TANGENT_REACH 0.05
#define SLIP_DIFFERENCE_STEP 1e-3 /* of the speed of viscous diffusion across the domain */

static bool is_fluid(const Boundary *boundary)
{
    return boundary->role.field == FIELD_VELOCITY;
}

static bool follows_wall_law(const Boundary *boundary)
{
    const BoundaryKind kind = boundary->condition->kind;
    return is_fluid(boundary) && boundary->role.coefficients->material.wall_law.friction &&
           (kind == BOUNDARY_WALL || kind == BOUNDARY_TURBULENT_WALL);
}

static Dirichlet dirichlet_part(const Boundary *boundary)
{
    switch (boundary->condition->kind) {
    case BOUNDARY_WALL:
    case BOUNDARY_TURBULENT_WALL:
        return follows_wall_law(boundary) ? DIRICHLET_NORMAL : DIRICHLET_ALL;
    case BOUNDARY_VELOCITY:
    case BOUNDARY_VELOCITY_LOCAL:
    case BOUNDARY_MOVING_WALL:
    case BOUNDARY_MELTING_WALL:
    case BOUNDARY_TEMPERATURE:
    case BOUNDARY_MELTING_LIQUID:
    case BOUNDARY_MELTING_SOLID:
        return DIRICHLET_ALL;
    case BOUNDARY_FLUID_LAYER:
    case BOUNDARY_FLUID_LAYER_BACK:
        return DIRICHLET_ACROSS;
    case BOUNDARY_SYMMETRY:
    case BOUNDARY_AXIS:
    case BOUNDARY_SHEAR:
    case BOUNDARY_SHEAR_LOCAL:
        return is_fluid(boundary) ? DIRICHLET_NORMAL : DIRICHLET_NONE;
    case BOUNDARY_OUTFLOW_NORMAL:
        return DIRICHLET_TANGENT;
    default:
        return DIRICHLET_NONE;
    }
}

static bool lies_on_axis(const Patch *patch, int face)
{
    const int nodes = patch->count / patch->face_count;
    for (int k = 0; k < nodes; k++)
        if (patch->area[face * nodes + k] > 0)
            return false;
    return true;
}

static int fixed_components(const Boundary *boundary, int face)
{
    const int all = (1 << boundary->role.count) - 1;
    const bool on_axis = lies_on_axis(boundary->patch, face);
    if (boundary->role.swirl)
        return on_axis || boundary->dirichlet == DIRICHLET_ALL ||
               boundary->dirichlet == DIRICHLET_TANGENT;
    if (boundary->dirichlet != DIRICHLET_NORMAL && boundary->dirichlet != DIRICHLET_TANGENT)
        return boundary->dirichlet == DIRICHLET_ALL ? all : 0;
    const int axis = on_axis ? 1 : patch_normal_axis(boundary->patch, face);
    if (axis < 0)
        return 0;
    return boundary->dirichlet == DIRICHLET_NORMAL ? 1 << axis : all & ~(1 << axis);
}

static bool is_outflow(const Boundary *boundary)
{
    const BoundaryKind kind = boundary->condition->kind;
    return is_fluid(boundary) && (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL);
}

static bool uses_velocity(const Boundary *boundary)
{
    VariableSet used = 0;
    for (int k = 0; k < boundary->value_count; k++)
        used |= boundary->statements[k].variables;
    return used & (VariableSet)7 << VARIABLE_UX;
}

static void make_room_for_flux(Boundary *boundary, const Settings *settings)
{
    const BoundaryKind kind = boundary->condition->kind;
    const Statement *coefficient = &boundary->statements[CONVECTION_COEFFICIENT];
    const bool exchanges =
        (kind == BOUNDARY_CONVECTION || kind == BOUNDARY_RADIATION) && !coefficient->zero;
    const bool resists = is_outflow(boundary) && settings->stable_outflow;
    boundary->slips = (kind == BOUNDARY_SHEAR || kind == BOUNDARY_SHEAR_LOCAL) &&
                      settings->transient && settings->methods.implicit_slip &&
                      uses_velocity(boundary);
    /* The Robin coefficient of these follows the velocity. */
    const bool drags = follows_wall_law(boundary) || boundary->slips || resists ||
                       kind == BOUNDARY_INLET_TEMPERATURE;
    if (resists)
        boundary->outlet_share = NEW_ARRAY(double, boundary->patch->face_count);
    if (resists && settings->transient)
        boundary->inner = inner_points_create(boundary->role.coefficients->space, boundary->patch);
    if (kind == BOUNDARY_INLET_TEMPERATURE)
        boundary->inward = NEW_ARRAY(double, boundary->patch->count);
    bool loaded = drags || exchanges;
    for (int k = 0; k < boundary->value_count; k++)
        loaded |= !boundary->statements[k].zero && boundary->dirichlet != DIRICHLET_ALL;
    if ((!is_fluid(boundary) && kind == BOUNDARY_OUTFLOW) ||
        boundary->dirichlet == DIRICHLET_ACROSS)
        loaded = false;
    for (int c = 0; loaded && c < boundary->role.count; c++)
        boundary->load[c] = NEW_ARRAY(double, boundary->patch->count);
    if (exchanges || drags)
        boundary->robin = NEW_ARRAY(double, boundary->patch->count);
    boundary->robin_changes =
        drags || (exchanges && (coefficient->changes || kind == BOUNDARY_RADIATION));
    boundary->robin_changes |= exchanges && settings->moving_mesh;
    boundary->changes |= boundary->robin_changes;
    /* The local axes turn with the mesh. */
    boundary->changes |= settings->moving_mesh && (loaded || kind == BOUNDARY_VELOCITY_LOCAL);
}

/* The scalars on which a flux depends, other than as load - robin u. */
static VariableSet scalars_in_flux(const Boundary *boundary)
{
    const BoundaryKind kind = boundary->condition->kind;
    VariableSet used = 0;
    for (int k = 0; k < boundary->value_count; k++)
        used |= boundary->statements[k].variables & VARIABLES_SCALAR;
    if (boundary->robin && (used || kind == BOUNDARY_RADIATION ||
                            (kind == BOUNDARY_INLET_TEMPERATURE &&
                             coefficients_convects_enthalpy(boundary->role.coefficients))))
        used |= VARIABLE_BIT(boundary->role.variable);
    return used;
}

bool boundary_set_up(Boundary *boundary, const Session *session, const Condition *condition,
                     const Role *role, int count, const int *faces, Error *error)
{
    boundary->condition = condition;
    boundary->role = *role;
    boundary->patch = patch_create(role->coefficients->space, count, faces);
    boundary->dirichlet = dirichlet_part(boundary);
    boundary->fixed = NEW_ARRAY(uint8_t, count);
    for (int f = 0; f < count; f++)
        boundary->fixed[f] = (uint8_t)fixed_components(boundary, f);
    boundary->value_count = boundary_value_count(boundary_info(condition->kind));
    for (int k = 0; k < boundary->value_count; k++) {
        boundary->values[k] = NEW_ARRAY(double, boundary->patch->count);
        if (!statement_compile(&boundary->statements[k], session,
                               condition->own ? &(Value){0} : &condition->values[k], error))
            return false;
        boundary->changes |= boundary->statements[k].changes;
    }
    make_room_for_flux(boundary, &session->settings);
    if (role_may_iterate(role, &session->settings) && boundary->load[0])
        boundary->implicit = scalars_in_flux(boundary);
    boundary->robin_changes |= boundary->implicit && boundary->robin;
    boundary->statements->is_rate = condition->kind == BOUNDARY_FLUX && role_is_scalar(role);
    return true;
}

void boundary_release(Boundary *boundary)
{
    patch_destroy(boundary->patch);
    free(boundary->fixed);
    free(boundary->robin);
    free(boundary->outlet_share);
    free(boundary->inward);
    inner_points_destroy(boundary->inner);
    for (int k = 0; k < boundary->value_count; k++) {
        statement_release(&boundary->statements[k]);
        free(boundary->values[k]);
    }
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(boundary->load[c]);
        free(boundary->dirichlet_weight[c]);
    }
}

/* Along an axis, the vector that the condition gives: a velocity or a traction. */
static double given_vector(const Boundary *boundary, int axis, int node)
{
    double *const *values = boundary->values;
    double local[3] = {0}; /* along the normal and the tangents */
    switch (boundary->condition->kind) {
    case BOUNDARY_VELOCITY_LOCAL:
    case BOUNDARY_TRACTION_LOCAL:
        for (int which = 0; which < 3; which++)
            local[which] = values[which][node];
        break;
    case BOUNDARY_SHEAR_LOCAL:
        local[1] = values[0][node];
        local[2] = values[1][node];
        break;
    case BOUNDARY_FREE_SURFACE:
        local[0] = -values[0][node];
        local[1] = values[1][node];
        local[2] = values[2][node];
        break;
    case BOUNDARY_OUTFLOW:
    case BOUNDARY_OUTFLOW_NORMAL:
        local[0] = -values[0][node];
        break;
    default:
        return boundary->value_count == 3 ? values[axis][node] : 0;
    }
    double sum = 0;
    for (int which = 0; which < 3; which++)
        sum += local[which] * boundary->patch->frame[which][axis][node];
    return sum;
}

double boundary_value(const Boundary *boundary, int component, int node)
{
    if (boundary->dirichlet != DIRICHLET_ALL)
        return 0;
    return is_fluid(boundary) ? given_vector(boundary, boundary->role.first + component, node)
                              : boundary->values[0][node];
}

void boundary_add_named_value(Boundary *boundary, const State *state, double *integral,
                              double *area)
{
    const Patch *patch = boundary->patch;
    Statement *named = boundary->statements;
    if ((boundary->dirichlet != DIRICHLET_ALL && !boundary->robin) ||
        (!named->value.routine && named->variables & VARIABLES_SOLUTION))
        return;
    statement_on_patch(named, patch, state, boundary->values[0]);
    for (int k = 0; !named->failed && k < patch->count; k++) {
        *integral += patch->area[k] * boundary->values[0][k];
        *area += patch->area[k];
    }
}

/* Where to take the tangent. A sudden change makes the extrapolation overshoot, and it would then
 * swing for ever. From absolute zero the tangent would be flat, and a steady problem singular. */
static double radiating_temperature(const Boundary *boundary, const State *state, int node)
{
    const int variable = boundary->role.variable, index = boundary->patch->index[node];
    const double latest = ((const double *)state->levels[variable][0])[index];
    if (latest <= 0)
        return fabs(boundary->values[CONVECTION_AMBIENT][node]);
    return fmin(fmax(state_value(state, variable, index), (1 - TANGENT_REACH) * latest),
                (1 + TANGENT_REACH) * latest);
}

/* Makes GLL's integrals flows[k * stride] along a line exact: it overrates their highest Legendre
 * mode. */
static void integrate_exactly(const Rule *rule, double *flows, int stride)
{
    const int degree = rule->n - 1;
    double legendre[MAX_RULE_POINTS], mode = 0;
    for (int k = 0; k < rule->n; k++) {
        legendre[k] = (k % 2 ? -1 : 1) * sqrt(2 / (degree * rule->n * rule->weights[k]));
        mode += flows[k * stride] * legendre[k] * degree / 2;
    }
    for (int k = 0; k < rule->n; k++)
        flows[k * stride] -= rule->weights[k] * legendre[k] * mode * rule->n / (2 * degree + 1);
}

/* The speed is relative to the mesh. It is weighted as the dealiased
 * convection weighs it, or heat would be made beside a hot wall. */
static void find_inward_speed(const Boundary *boundary, const State *state)
{
    const Coefficients *coefficients = boundary->role.coefficients;
    const Space *space = coefficients->space;
    const Patch *patch = boundary->patch;
    const int n = space->n, nodes = space->points / n;
    const bool exact = boundary->statements->session->settings.dealias;
    double *flows = boundary->inward;
    for (int k = 0; k < patch->count; k++) {
        const double fraction =
            coefficients_fraction(coefficients, patch->index[k] / LANES)[patch->index[k] % LANES];
        flows[k] = patch->bare_area[k] * (state_outward_mesh_velocity(state, patch, k) -
                                          state_outward_velocity(state, patch, k) / fraction);
    }
    for (int k = 0; exact && k < patch->count; k += n)
        integrate_exactly(&space->rule, flows + k, 1);
    for (int k = 0; exact && space->dim == 3 && k < patch->face_count * n; k++)
        integrate_exactly(&space->rule, flows + k / n * nodes + k % n, n);
    for (int k = 0; k < patch->count; k++)
        flows[k] /= patch->bare_area[k];
}

/* What is carried and conducted in together is what the entering fluid brings (Danckwerts, Chem.
 * Eng. Sci. 2, 1953): k dT/dn = capacity |u . n| (TEMP - T), with u relative to the mesh. */
static void find_inlet_flux(const Boundary *boundary, const State *state, int node)
{
    const Coefficients *coefficients = boundary->role.coefficients;
    const Patch *patch = boundary->patch;
    const int index = patch->index[node];
    const double fraction = coefficients->material.fraction
                                ? ((const double *)coefficients->material.fraction)[index]
                                : 1;
    const double inward = boundary->inward[node];
    const double given = boundary->values[0][node];
    double slope = coefficient_at(&coefficients->capacity, index), level = slope * given;
    if (coefficients_convects_enthalpy(coefficients)) {
        const double about = state_value(state, boundary->role.variable, index);
        const double brought = enthalpy_at(coefficients->enthalpy, index, given, &slope);
        level = fraction * (brought - enthalpy_at(coefficients->enthalpy, index, about, &slope));
        slope *= fraction;
        level += slope * about;
    }
    boundary->robin[node] = fmax(inward, 0) * slope;
    boundary->load[0][node] = fmax(inward, 0) * level;
}

static void find_heat_flux(const Boundary *boundary, const State *state, int node)
{
    if (boundary->condition->kind == BOUNDARY_INLET_TEMPERATURE) {
        find_inlet_flux(boundary, state, node);
        return;
    }
    if (boundary->condition->kind == BOUNDARY_FLUX) {
        boundary->load[0][node] = boundary->values[0][node];
        return;
    }
    const double ambient = boundary->values[CONVECTION_AMBIENT][node];
    const double coefficient = boundary->values[CONVECTION_COEFFICIENT][node];
    double slope = 1, level = ambient;
    if (boundary->condition->kind == BOUNDARY_RADIATION) {
        const double about = radiating_temperature(boundary, state, node);
        slope = 4 * pow(about, 3);
        level = pow(ambient, 4) + 3 * pow(about, 4);
    }
    if (boundary->robin)
        boundary->robin[node] = coefficient * slope;
    boundary->load[0][node] = coefficient * level;
}

/* An outflow takes from returning fluid the kinetic energy that it would bring in (Bruneau and
 * Fabrie, Int. J. Numer. Methods Fluids 19, 1994). A turbulent wall drags in proportion to about
 * the square of the slip, hence the factor 2 in its tangent. */
static void find_traction(const Boundary *boundary, const State *state, int node)
{
    const Role *role = &boundary->role;
    const Patch *patch = boundary->patch;
    const bool wall = follows_wall_law(boundary);
    double robin = 0;
    double velocity[3] = {0}, given[3], outward = 0, square = 0;
    for (int axis = 0; axis < 3; axis++) {
        given[axis] = given_vector(boundary, axis, node);
        if (boundary->robin)
            velocity[axis] = state_value(state, VARIABLE_UX + axis, patch->index[node]);
        outward += velocity[axis] * patch->frame[0][axis][node];
        square += (velocity[axis] - given[axis]) * (velocity[axis] - given[axis]);
    }
    const double density = coefficient_at(&role->coefficients->capacity, patch->index[node]);
    const WallLaw *law = &role->coefficients->material.wall_law;
    const double drag =
        wall ? density * law->friction(law->context, role->coefficients->molecular / density,
                                       sqrt(square))
             : 0;
    if (wall)
        robin = 2 * drag;
    else if (boundary->outlet_share)
        robin = boundary->outlet_share[node / (patch->count / patch->face_count)] * density *
                fmax(-outward, 0) / 2;
    else if (boundary->robin) /* of a slip law */
        robin = boundary->robin[node];
    if (boundary->robin)
        boundary->robin[node] = robin;
    for (int c = 0, axis = role->first; c < role->count; c++, axis++)
        boundary->load[c][node] =
            wall ? drag * (velocity[axis] + given[axis])
                 : given[axis] + (boundary->slips ? robin * velocity[axis] : 0);
}

/* At an inlet, what enters is drawn towards the flow just inside, as by an upwind flux. That keeps
 * a disturbance from feeding itself there, and does nothing to a developed flow. */
static void brake_inlet(const Boundary *boundary, const State *state, int node)
{
    const Patch *patch = boundary->patch;
    const double share = 1 - boundary->outlet_share[node / (patch->count / patch->face_count)];
    const double brake =
        share * coefficient_at(&boundary->role.coefficients->capacity, patch->index[node]) *
        fmax(-state_outward_velocity(state, patch, node), 0);
    boundary->robin[node] += brake;
    for (int c = 0; brake > 0 && c < boundary->role.count; c++)
        boundary->load[c][node] +=
            brake * inner_points_value(boundary->inner, state,
                                       VARIABLE_UX + boundary->role.first + c, node);
}

/* The shear along a tangent, 1 or 2, as last evaluated. */
static double shear_along(const Boundary *boundary, int tangent, int node)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += given_vector(boundary, axis, node) * boundary->patch->frame[tangent][axis][node];
    return sum;
}

/* Evaluates the values with the velocity moved by `difference_step` along a tangent. moved[axis] is
 * scratch.
 */
static void evaluate_moved(Boundary *boundary, const State *state, int tangent,
                           double difference_step, Vec *const *moved)
{
    const Patch *patch = boundary->patch;
    State trial = *state;
    for (int axis = 0; axis < 3; axis++) {
        for (int k = 0; k < patch->count; k++)
            ((double *)moved[axis])[patch->index[k]] =
                state_value(state, VARIABLE_UX + axis, patch->index[k]) +
                difference_step * patch->frame[tangent][axis][k];
        state_replace(&trial, VARIABLE_UX + axis, moved[axis]);
    }
    for (int k = 0; k < boundary->value_count; k++)
        statement_on_patch(&boundary->statements[k], patch, &trial, boundary->values[k]);
}

/* The Robin coefficient of a slip law is one number for all directions. More than the true slope
 * would be unstable, so it is the least along the field's tangents. Spoils the values. */
static void linearise_slip_law(Boundary *boundary, const State *state)
{
    const Patch *patch = boundary->patch;
    const Coefficients *coefficients = boundary->role.coefficients;
    const double viscous_speed = coefficients->diffusivity.typical /
                                 coefficients->capacity.typical /
                                 coefficients->space->domain->extent;
    const int first = boundary->role.swirl ? 2 : 1,
              last = boundary->role.swirl ? 2 : coefficients->space->dim - 1;
    Vec *moved[3] = {space_field(coefficients->space), space_field(coefficients->space),
                     space_field(coefficients->space)};
    double *before = NEW_ARRAY(double, patch->count);
    for (int tangent = first; tangent <= last; tangent++) {
        const double difference_step = SLIP_DIFFERENCE_STEP * viscous_speed;
        evaluate_moved(boundary, state, tangent, -difference_step, moved);
        for (int k = 0; k < patch->count; k++)
            before[k] = shear_along(boundary, tangent, k);
        evaluate_moved(boundary, state, tangent, difference_step, moved);
        for (int k = 0; k < patch->count; k++) {
            const double slope =
                fmax(0, (before[k] - shear_along(boundary, tangent, k)) / (2 * difference_step));
            boundary->robin[k] = tangent == first ? slope : fmin(slope, boundary->robin[k]);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        free(moved[axis]);
    free(before);
}

void boundary_find_flux(const Boundary *boundary, const State *state)
{
    if (boundary->condition->kind == BOUNDARY_INLET_TEMPERATURE)
        find_inward_speed(boundary, state);
    for (int node = 0; boundary->load[0] && node < boundary->patch->count; node++)
        (is_fluid(boundary) ? find_traction : find_heat_flux)(boundary, state, node);
    for (int node = 0; boundary->inner && boundary->outlet_share && boundary->robin &&
                       boundary->load[0] && node < boundary->patch->count;
         node++)
        brake_inlet(boundary, state, node);
}

void boundary_add_flux(Boundary *boundary, const State *state, Vec *out)
{
    const Patch *patch = boundary->patch;
    for (int k = 0; k < boundary->value_count; k++)
        if (boundary->statements[k].changes)
            statement_on_patch(&boundary->statements[k], patch, state, boundary->values[k]);
    boundary_find_flux(boundary, state);
    for (int k = 0; k < patch->count; k++) {
        const double u = state_value(state, boundary->role.variable, patch->index[k]);
        ((double *)out)[patch->index[k]] +=
            patch->area[k] *
            (boundary->load[0][k] - (boundary->robin ? boundary->robin[k] * u : 0));
    }
}

bool boundary_evaluate(Boundary *boundary, const State *state, bool all, Error *error)
{
    if (!all && !boundary->changes)
        return true;
    if (boundary->slips)
        linearise_slip_law(boundary, state);
    for (int k = 0; k < boundary->value_count; k++) {
        if (all || boundary->statements[k].changes)
            statement_on_patch(&boundary->statements[k], boundary->patch, state,
                               boundary->values[k]);
        if (!statement_check(&boundary->statements[k], error))
            return false;
    }
    if (boundary->supply && !boundary->supply(boundary->supplier, boundary, state->time, error))
        return false;
    boundary_find_flux(boundary, state);
    return true;
}
