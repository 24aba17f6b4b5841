#include "session/parameters.h"

#include <limits.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/session.h"

#define AT(member) SETTINGS_MEMBER(member)

static const ParameterInfo parameters[] = {
    {1, "DENSITY", "density", AT(density), RULE_REAL, RANGE_POSITIVE, NEEDS_FLOW, .initial = 1,
     .group = GROUP_FLUID, MEASURED("mass / volume", "kg/m³")},
    {2, "VISCOS", "dynamic viscosity; -40 stands for 1/40", AT(viscosity), RULE_RECIPROCAL,
     RANGE_NONZERO, NEEDS_FLOW, .initial = 1, .group = GROUP_FLUID,
     MEASURED("pressure × time", "Pa s")},
    {3, "BETAG", "thermal expansion coefficient times gravity", AT(buoyancy),
     .needs = NEEDS_FLOW | NEEDS_HEAT, .group = GROUP_FORCING,
     MEASURED("acceleration / temperature", "m/(s² K)")},
    {4, "GTHETA", "direction of gravity, in degrees anticlockwise from -y", AT(gravity_angle),
     .needs = NEEDS_FLOW | NEEDS_HEAT, .group = GROUP_FORCING, MEASURED("angle", "degrees")},
    {7, "RHOCP", "density times specific heat capacity", AT(heat_capacity), RULE_REAL,
     RANGE_POSITIVE, NEEDS_HEAT | NEEDS_TIME, .initial = 1, .group = GROUP_HEAT,
     MEASURED("energy / (volume × temperature)", "J/(m³ K)")},
    {8, "CONDUCT", "thermal conductivity; -40 stands for 1/40", AT(conductivity), RULE_RECIPROCAL,
     RANGE_NONZERO, NEEDS_HEAT, .initial = 1, .group = GROUP_HEAT,
     MEASURED("power / (length × temperature)", "W/(m K)")},
    {9, "QVOL", "heat source per volume", AT(heat_source), .needs = NEEDS_HEAT, .group = GROUP_HEAT,
     MEASURED("power / volume", "W/m³")},
    {10, "FINTIME", "end time; 0 leaves the end to NSTEPS", AT(end_time), RULE_REAL,
     RANGE_NOT_NEGATIVE, .needs = NEEDS_TIME, .group = GROUP_TIME, IS_TIME},
    {11, "NSTEPS", "number of steps, where FINTIME is 0", AT(step_count), RULE_COUNT, RANGE_BETWEEN,
     NEEDS_TIME, .maximum = INT_MAX, .group = GROUP_TIME},
    {12, "DT", "largest time step; 0 for no limit, negative for a fixed step", AT(time_step),
     RULE_SIZE, .needs = NEEDS_TIME, .group = GROUP_TIME, IS_TIME},
    {13, "IOCOMM", "steps between lines of the log", AT(log_steps), RULE_COUNT, .needs = NEEDS_TIME,
     .group = GROUP_OUTPUT},
    {14, "IOTIME", "time between field files", AT(dump_time), RULE_REAL, RANGE_NOT_NEGATIVE,
     .needs = NEEDS_TIME, .group = GROUP_OUTPUT, IS_TIME},
    {15, "IOSTEP", "steps between field files", AT(dump_steps), RULE_COUNT, RANGE_BETWEEN,
     NEEDS_TIME, .maximum = INT_MAX, .group = GROUP_OUTPUT},
    {20, "NORDER", "points per direction in an element: the polynomial degree plus 1", AT(norder),
     RULE_WHOLE, RANGE_BETWEEN, .initial = DEFAULT_NORDER, .minimum = MIN_NORDER,
     .maximum = MAX_NORDER, .group = GROUP_SPACE},
    {21, "DIVERGENCE", "pressure residual; negative is relative, 0 follows TOLREL and TOLABS",
     AT(pressure_tolerance), RULE_TOLERANCE, .needs = NEEDS_FLOW, .group = GROUP_SOLVERS,
     MEASURED("1 / time, if positive", "1/s")},
    {22, "HELMHOLTZ", "residual of the other solves, given like DIVERGENCE",
     AT(helmholtz_tolerance), .rule = RULE_TOLERANCE, .group = GROUP_SOLVERS,
     MEASURED("that of each equation, if positive", "N/m³, W/m³")},
    {23, "NPSCAL", "number of passive scalars", AT(scalar_count), RULE_COUNT, RANGE_BETWEEN,
     .maximum = MAX_SCALARS, .group = GROUP_OTHER},
    {24, "TOLREL", "relative accuracy of the iterations", AT(relative_tolerance),
     .range = RANGE_NOT_NEGATIVE, .initial = 1e-6, .group = GROUP_SOLVERS},
    {25, "TOLABS", "absolute accuracy of the iterations", AT(absolute_tolerance),
     .range = RANGE_NOT_NEGATIVE, .group = GROUP_SOLVERS, MEASURED("that of each field", "m/s, K")},
    {26, "COURANT", "Courant (CFL) number that sets the step", AT(target_cfl), RULE_REAL,
     RANGE_NOT_NEGATIVE, NEEDS_TIME | NEEDS_ADVECTION, .initial = DEFAULT_CFL, .group = GROUP_TIME},
    {27, "TORDER", "order in time; negative lowers the explicit terms to that order too",
     AT(time_order), RULE_WHOLE, RANGE_BETWEEN, NEEDS_TIME, 2, .minimum = -3, .maximum = 3,
     .group = GROUP_TIME},
    {29, "MAGDIFF", "magnetic diffusivity", AT(magnetic_diffusivity), RULE_RECIPROCAL,
     .goes_with = "IFMHD", .group = GROUP_OTHER, IS_DIFFUSIVITY},
    {30, "USERVP", "positive takes the properties from user routines", AT(user_properties),
     RULE_POSITIVE, .goes_with = "IFUSERVP", .group = GROUP_OTHER},
    {31, "NPERT", "number of perturbation modes", AT(perturbation_count), RULE_WHOLE,
     .goes_with = "IFPERT", .group = GROUP_OTHER},
    {47, "MESHRATIO", "Poisson ratio of a moving mesh, with IFCLASSIC; 0 for 0.4", AT(mesh_ratio),
     RULE_OPTIONAL, .needs = NEEDS_TIME, .goes_with = "IFCLASSIC", .group = GROUP_OTHER},
    {49, "MIXLFAC", "largest mixing length over the largest distance from a wall; 0 for 0.14",
     AT(mixing_factor), RULE_OPTIONAL, .needs = NEEDS_FLOW, .goes_with = "IFMODEL",
     .group = GROUP_FLUID},
    {52, "HISTEP", "steps between history records", AT(history_steps), RULE_COUNT,
     .needs = NEEDS_TIME, .group = GROUP_OUTPUT},
    {54, "FLOWAXIS", "axis of a forced flow rate; negative for a mean velocity",
     AT(forced_flow_axis), RULE_WHOLE, .needs = NEEDS_FLOW, .group = GROUP_FORCING},
    {55, "FLOWRATE", "the forced flow rate or mean velocity", AT(flow_rate), .needs = NEEDS_FLOW,
     .group = GROUP_FORCING, MEASURED("volume / time, or velocity", "m³/s, m/s")},
    {63, "IODOUBLE", "positive writes the series of field files with 8-byte values",
     AT(double_dumps), .rule = RULE_POSITIVE, .group = GROUP_OUTPUT},
    {68, "AVGSTEP", "steps between files of averages, with IFAVG; 0 for one at the end",
     AT(average_steps), RULE_COUNT, .needs = NEEDS_TIME, .goes_with = "IFAVG",
     .group = GROUP_OUTPUT},
    {84, "DTFIRST", "size of the first step, where the step varies", AT(first_step), RULE_OPTIONAL,
     .needs = NEEDS_TIME, .group = GROUP_TIME, IS_TIME},
    {85, "DTRATIO", "largest ratio of successive steps", AT(step_growth), RULE_OPTIONAL,
     .needs = NEEDS_TIME, .group = GROUP_TIME},
    {93, "NPROJECT", "earlier solutions kept for projected guesses", AT(projection_size),
     RULE_COUNT, .needs = NEEDS_TIME, .group = GROUP_SOLVERS},
    {94, "VPROJECT", "for Nek5000 only: first step with velocity projection",
     AT(velocity_projection_start), RULE_COUNT, .needs = NEEDS_TIME, .group = GROUP_UNUSED},
    {95, "PPROJECT", "for Nek5000 only: first step with pressure projection",
     AT(pressure_projection_start), RULE_COUNT, .needs = NEEDS_FLOW | NEEDS_TIME,
     .group = GROUP_UNUSED},
    {99, "DEALIAS", "negative turns dealiasing off", AT(dealias), RULE_NOT_NEGATIVE,
     .needs = NEEDS_ADVECTION, .group = GROUP_SPACE},
    {101, "FILTERMODES", "modes that the filter damps beside the highest", AT(filter_modes),
     RULE_COUNT, .needs = NEEDS_TIME, .group = GROUP_SPACE},
    {103, "FILTER", "share of the highest mode removed at each step", AT(filter_weight),
     RULE_OPTIONAL, .needs = NEEDS_TIME, .group = GROUP_SPACE},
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
