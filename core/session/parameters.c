#include "session/parameters.h"

#include <limits.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/session.h"

#define AT(member) SETTINGS_MEMBER(member)

static const ParameterInfo parameters[] = {
    {1, "DENSITY", "density", AT(density), RULE_REAL, RANGE_POSITIVE, NEEDS_FLOW, .initial = 1},
    {2, "VISCOS", "dynamic viscosity; -40 stands for 1/40", AT(viscosity), RULE_RECIPROCAL,
     RANGE_NONZERO, NEEDS_FLOW, .initial = 1},
    {3, "BETAG", "expansion coefficient times gravity", AT(buoyancy),
     .needs = NEEDS_FLOW | NEEDS_HEAT},
    {4, "GTHETA", "direction of gravity, in degrees anticlockwise from -y", AT(gravity_angle),
     .needs = NEEDS_FLOW | NEEDS_HEAT},
    {7, "RHOCP", "density times specific heat", AT(heat_capacity), RULE_REAL, RANGE_POSITIVE,
     NEEDS_HEAT | NEEDS_TIME, .initial = 1},
    {8, "CONDUCT", "conductivity; -40 stands for 1/40", AT(conductivity), RULE_RECIPROCAL,
     RANGE_NONZERO, NEEDS_HEAT, .initial = 1},
    {9, "QVOL", "heat source per volume", AT(heat_source), .needs = NEEDS_HEAT},
    {10, "FINTIME", "end time; 0 leaves the end to NSTEPS", AT(end_time), RULE_REAL,
     RANGE_NOT_NEGATIVE, .needs = NEEDS_TIME},
    {11, "NSTEPS", "number of steps, where FINTIME is 0", AT(step_count), RULE_COUNT, RANGE_BETWEEN,
     NEEDS_TIME, .maximum = INT_MAX},
    {12, "DT", "largest time step; 0 for no limit, negative for a fixed step", AT(time_step),
     RULE_SIZE, .needs = NEEDS_TIME},
    {13, "IOCOMM", "steps between lines of the log", AT(log_steps), RULE_COUNT,
     .needs = NEEDS_TIME},
    {14, "IOTIME", "time between dumps", AT(dump_time), RULE_REAL, RANGE_NOT_NEGATIVE,
     .needs = NEEDS_TIME},
    {15, "IOSTEP", "steps between dumps", AT(dump_steps), RULE_COUNT, RANGE_BETWEEN, NEEDS_TIME,
     .maximum = INT_MAX},
    {20, "NORDER", "points per direction in an element", AT(norder), RULE_WHOLE, RANGE_BETWEEN,
     .initial = DEFAULT_NORDER, .minimum = MIN_NORDER, .maximum = MAX_NORDER},
    {21, "DIVERGENCE", "pressure residual; negative is relative, 0 follows TOLREL and TOLABS",
     AT(pressure_tolerance), RULE_TOLERANCE, .needs = NEEDS_FLOW},
    {22, "HELMHOLTZ", "residual of the other solves, given like DIVERGENCE",
     AT(helmholtz_tolerance), .rule = RULE_TOLERANCE},
    {23, "NPSCAL", "number of passive scalars", AT(scalar_count), RULE_COUNT, RANGE_BETWEEN,
     .maximum = MAX_SCALARS},
    {24, "TOLREL", "relative accuracy of the iterations", AT(relative_tolerance),
     .range = RANGE_NOT_NEGATIVE, .initial = 1e-6},
    {25, "TOLABS", "absolute accuracy of the iterations", AT(absolute_tolerance),
     .range = RANGE_NOT_NEGATIVE},
    {26, "COURANT", "Courant number that sets the step", AT(target_cfl), RULE_REAL,
     RANGE_NOT_NEGATIVE, NEEDS_TIME | NEEDS_ADVECTION, .initial = DEFAULT_CFL},
    {27, "TORDER", "order in time; negative lowers the explicit terms to that order too",
     AT(time_order), RULE_WHOLE, RANGE_BETWEEN, NEEDS_TIME, 2, .minimum = -3, .maximum = 3},
    {29, "MAGDIFF", "magnetic diffusivity", AT(magnetic_diffusivity), RULE_RECIPROCAL,
     .goes_with = "IFMHD"},
    {30, "USERVP", "positive takes the properties from user routines", AT(user_properties),
     RULE_POSITIVE, .goes_with = "IFUSERVP"},
    {31, "NPERT", "number of perturbation modes", AT(perturbation_count), RULE_WHOLE,
     .goes_with = "IFPERT"},
    {47, "MESHRATIO", "Poisson ratio of a moving mesh, with IFCLASSIC; 0 for 0.4", AT(mesh_ratio),
     RULE_OPTIONAL, .needs = NEEDS_TIME, .goes_with = "IFCLASSIC"},
    {49, "MIXLFAC", "largest mixing length over the largest distance from a wall; 0 for 0.14",
     AT(mixing_factor), RULE_OPTIONAL, .needs = NEEDS_FLOW, .goes_with = "IFMODEL"},
    {52, "HISTEP", "steps between history records", AT(history_steps), RULE_COUNT,
     .needs = NEEDS_TIME},
    {54, "FLOWAXIS", "axis of a forced flow rate; negative for a mean velocity",
     AT(forced_flow_axis), RULE_WHOLE, .needs = NEEDS_FLOW},
    {55, "FLOWRATE", "the forced flow rate or mean velocity", AT(flow_rate), .needs = NEEDS_FLOW},
    {63, "IODOUBLE", "positive writes the dump series with 8-byte values", AT(double_dumps),
     .rule = RULE_POSITIVE},
    {68, "AVGSTEP", "steps between files of averages, with IFAVG; 0 for one at the end",
     AT(average_steps), RULE_COUNT, .needs = NEEDS_TIME, .goes_with = "IFAVG"},
    {84, "DTFIRST", "size of the first step, where the step varies", AT(first_step), RULE_OPTIONAL,
     .needs = NEEDS_TIME},
    {85, "DTRATIO", "largest ratio of successive steps", AT(step_growth), RULE_OPTIONAL,
     .needs = NEEDS_TIME},
    {93, "NPROJECT", "earlier solutions kept for projected guesses", AT(projection_size),
     RULE_COUNT, .needs = NEEDS_TIME},
    {94, "VPROJECT", "for Nek5000 only: first step with velocity projection",
     AT(velocity_projection_start), RULE_COUNT, .needs = NEEDS_TIME},
    {95, "PPROJECT", "for Nek5000 only: first step with pressure projection",
     AT(pressure_projection_start), RULE_COUNT, .needs = NEEDS_FLOW | NEEDS_TIME},
    {99, "DEALIAS", "negative turns dealiasing off", AT(dealias), RULE_NOT_NEGATIVE,
     .needs = NEEDS_ADVECTION},
    {101, "FILTERMODES", "modes that the filter damps beside the highest", AT(filter_modes),
     RULE_COUNT, .needs = NEEDS_TIME},
    {103, "FILTER", "share of the highest mode removed at each step", AT(filter_weight),
     RULE_OPTIONAL, .needs = NEEDS_TIME},
};

static const SwitchInfo switches[SWITCH_COUNT] = {
    {"IFFLOW", "solve for the flow", AT(flow)},
    {"IFHEAT", "solve for the temperature", AT(heat)},
    {"IFTRAN", "unsteady", AT(transient)},
    [SWITCH_NAV] = {"IFNAV", "Navier-Stokes in place of Stokes", AT(flow_advection)},
    [SWITCH_TMSH] = {"IFTMSH", "which fields cover the solids too", -1},
    {"IFAXIS", "axisymmetric, with x axial and y radial", AT(axisymmetric)},
    {"IFSTRS", "stress formulation", AT(stress_form)},
    {"IFSPLIT", "split scheme in place of Uzawa", AT(split)},
    {"IFMGRID", "multigrid, which is always used", -1},
    {"IFMODEL", "turbulence model", AT(turbulence_model)},
    {"IFKEPS", "k-epsilon model", AT(k_epsilon)},
    {"IFMVBD", "moving mesh", AT(moving_mesh)},
    {"IFCHAR", "method of characteristics", AT(characteristics)},
    [SWITCH_ADVC] = {"IFADVC", "the velocity carries the temperature", AT(heat_advection)},
    {"IFLOMACH", "low Mach number", AT(low_mach)},
    {"IFAZIV", "the temperature field is the swirl", AT(swirl_as_temperature)},
    {"IFUSERVP", "properties from user routines", AT(user_property_switch)},
    {"IFUSERMV", "mesh velocity from user routines", AT(user_mesh_motion)},
    {"IFCYCLIC", "rotational periodicity", AT(rotational_periodicity)},
    {"IFMHD", "magnetohydrodynamics", AT(magnetic)},
    {"IFPERT", "linear perturbations", AT(perturbations)},
    {"IFCONS", "conservative form of convection", AT(conservative_form)},
    {"IFDG", "discontinuous Galerkin", AT(discontinuous)},
    {"IFBASE", "advance the base flow of perturbations", -1},
    {"IFANLS", "a Nek5000 analysis flag", -1},
    {"IFCOUP", "a Nek5000 coupling flag", -1},
    {"IFVCOUP", "a Nek5000 coupling flag", -1},
    {"IFEXPLVIS", "explicit treatment of variable viscosity", -1},
    {"IFSYNC", "synchronised timers", -1},
    {"IFSCHCLOB", "overwrite the .sch file", -1},
};

int parameter_count(void)
{
    return COUNT_OF(parameters);
}

const ParameterInfo *parameter_info(int index)
{
    return &parameters[index];
}

const ParameterInfo *parameter_named(const char *name)
{
    for (int k = 0; k < COUNT_OF(parameters); k++)
        if (text_equal(name, parameters[k].name))
            return &parameters[k];
    return NULL;
}

const ParameterInfo *parameter_numbered(int number)
{
    for (int k = 0; k < COUNT_OF(parameters); k++)
        if (parameters[k].number == number)
            return &parameters[k];
    return NULL;
}

bool parameter_matters(const ParameterInfo *parameter, const Settings *settings)
{
    const int solved = NEEDS_FLOW * settings->flow | NEEDS_HEAT * settings->heat |
                       NEEDS_TIME * settings->transient | NEEDS_ADVECTION * settings->advection;
    return (parameter->needs & ~solved) == 0;
}

double parameter_meaning(const ParameterInfo *parameter, const Settings *settings)
{
    const void *setting = (const char *)settings + parameter->setting;
    if (parameter->rule == RULE_TOLERANCE)
        return ((const Tolerance *)setting)->value;
    if (parameter->rule < RULE_WHOLE)
        return *(const double *)setting;
    return parameter->rule < RULE_POSITIVE || parameter->rule == RULE_WORD ? *(const int *)setting
                                                                           : *(const bool *)setting;
}

const SwitchInfo *switch_info(int index)
{
    return &switches[index];
}

int switch_named(const char *name, size_t length)
{
    /* Nek5000 takes any spelling of this one that begins so. */
    if (length >= 4 && text_starts_with(name, "IFLO") && !text_span_equal(name, length, "IFLOW")) {
        name = "IFLOMACH";
        length = text_name_length(name);
    }
    for (int k = 0; k < SWITCH_COUNT; k++)
        if (text_span_equal(name, length, switches[k].name))
            return k;
    return -1;
}
