#include "session/boundary.h"

#include "base/text.h"

#define FLUID .fluid = true
#define THERMAL .thermal = true

static const BoundaryInfo kinds[BOUNDARY_KIND_COUNT] = {
    [BOUNDARY_INTERIOR] = {"interior", "INTERIOR", "E", FLUID, THERMAL, .paired = true,
                           .help = "meets another element"},
    [BOUNDARY_PERIODIC] = {"periodic", "PERIODIC", "P", FLUID, THERMAL, .paired = true,
                           .help = "continues at a face elsewhere"},
    [BOUNDARY_AXIS] = {"axis", "AXIS", "A", FLUID, THERMAL,
                       .help = "the axis y = 0 of an axisymmetric problem"},
    [BOUNDARY_SYMMETRY] = {"symmetry", "SYMMETRY", "SYM", FLUID, THERMAL,
                           .help = "no flow through it, no shear and no flux"},
    [BOUNDARY_OUTFLOW] = {"outflow", "OUTFLOW", "O", FLUID, THERMAL, .variables = {"PA"},
                          .help = "the fluid leaves freely; no flux by conduction"},
    [BOUNDARY_WALL] = {"wall", "WALL", "W", FLUID, .help = "no slip"},
    [BOUNDARY_VELOCITY] = {"velocity", "VELOCITY", "V", FLUID, .variables = {"UX", "UY", "UZ"},
                           .help = "a given velocity"},
    [BOUNDARY_VELOCITY_LOCAL] = {"local velocity", "VELOCITY (LOCAL)", "VL", FLUID,
                                 .variables = {"UN", "U1", "U2"},
                                 .help = "a given velocity along the outward normal and tangents"},
    [BOUNDARY_OUTFLOW_NORMAL] = {"normal outflow", "OUTFLOW/N", "ON", FLUID, .variables = {"PA"},
                                 .help = "outflow with no tangential velocity"},
    [BOUNDARY_TRACTION] = {"traction", "TRACTION", "S", FLUID, .variables = {"TRX", "TRY", "TRZ"},
                           .help = "a given force per area"},
    [BOUNDARY_TRACTION_LOCAL] = {"local traction", "TRACTION (LOCAL)", "SL", FLUID,
                                 .variables = {"TRN", "TR1", "TR2"},
                                 .help = "a given force per area along the normal and tangents"},
    [BOUNDARY_SHEAR] = {"shear", "SHEAR", "SH", FLUID, .variables = {"TRX", "TRY", "TRZ"},
                        .help = "a given shear, with no flow through it"},
    [BOUNDARY_SHEAR_LOCAL] = {"local shear", "SHEAR/LOCAL", "SHL", FLUID, .first_number = 1,
                              .variables = {"TR1", "TR2"},
                              .help = "a given shear along the tangents, with no flow through it"},
    [BOUNDARY_MOVING_WALL] = {"moving wall", "MOVING WALL", "MV", FLUID,
                              .variables = {"UX", "UY", "UZ"},
                              .help = "a wall that moves the mesh with it"},
    [BOUNDARY_FREE_SURFACE] = {"free surface", "FREE SURFACE", "MS", FLUID,
                               .variables = {"PA", "TR1", "TR2", "SIGMA", "ANGLE"},
                               .help = "a liquid's surface, which moves with it"},
    [BOUNDARY_FLUID_LAYER] = {"fluid layer", "FLUID LAYER", "MSI", FLUID, .paired = true,
                              .first_number = 3, .variables = {"SIGMA", "ANGLE"},
                              .help = "the interface between two fluids"},
    [BOUNDARY_FLUID_LAYER_BACK] = {"fluid layer", "FLUID LAYER", "MPI", FLUID, .paired = true,
                                   .first_number = 3, .variables = {"SIGMA", "ANGLE"},
                                   .help = "the other side of that interface"},
    [BOUNDARY_MELTING_WALL] = {"melting front", "MELTING FRONT", "MF", FLUID,
                               .help = "the wall that a melting front is to the liquid"},
    [BOUNDARY_TURBULENT_WALL] = {"turbulent wall", "WALL", "WS", FLUID,
                                 .variables = {"UX", "UY", "UZ"},
                                 .help = "a wall with a turbulence model's wall law"},
    [BOUNDARY_INSULATED] = {"insulated", "INSULATED", "I", THERMAL, .help = "no flux"},
    [BOUNDARY_TEMPERATURE] = {"temperature", "TEMP", "T", THERMAL, .variables = {"TEMP"},
                              .help = "a given temperature"},
    [BOUNDARY_FLUX] = {"flux", "FLUX", "F", THERMAL, .variables = {"FLUX"},
                       .help = "a given flux into the domain"},
    [BOUNDARY_CONVECTION] = {"convection", "CONVECTION", "C", THERMAL, .variables = {"TINF", "HC"},
                             .help = "a flux HC (TINF - T) into the domain"},
    [BOUNDARY_RADIATION] = {"radiation", "RADIATION", "R", THERMAL, .variables = {"TINF", "HRAD"},
                            .help = "a flux HRAD (TINF^4 - T^4) into the domain"},
    [BOUNDARY_INLET_TEMPERATURE] = {"inlet temperature", "INLET-TEMP", "IN", THERMAL,
                                    .variables = {"TEMP"},
                                    .help =
                                        "fluid enters at TEMP, and nothing is conducted back out"},
    [BOUNDARY_MELTING_LIQUID] = {"melting front", "MELTING FRONT", "MLI", THERMAL,
                                 .first_number = 3, .variables = {"TMELT", "RHOL"},
                                 .help = "the liquid side of a melting front"},
    [BOUNDARY_MELTING_SOLID] = {"melting front", "MELTING FRONT", "MCI", THERMAL, .first_number = 3,
                                .variables = {"TMELT", "RHOL"},
                                .help = "the solid side of a melting front"},
    [BOUNDARY_OTHER] = {"unknown", "", "", .help = "letters that Lobatto does not know"},
};

const BoundaryInfo *boundary_info(BoundaryKind kind)
{
    return &kinds[kind];
}

const BoundaryInfo *condition_info(const Condition *condition)
{
    return condition->own ? condition->own : &kinds[condition->kind];
}

Condition condition_of_kind(const BoundaryInfo *info)
{
    return info->acts_as ? (Condition){.kind = info->acts_as, .own = info}
                         : (Condition){.kind = (BoundaryKind)(info - kinds)};
}

int boundary_value_count(const BoundaryInfo *info)
{
    int count = 0;
    while (info->variables[count])
        count++;
    return count;
}

bool boundary_has_third(const BoundaryInfo *info)
{
    return !info->acts_as &&
           (boundary_value_count(info) == 3 || info == &kinds[BOUNDARY_SHEAR_LOCAL]);
}

int boundary_value_index(const BoundaryInfo *info, const char *variable)
{
    for (int k = 0; info->variables[k]; k++)
        if (text_equal(variable, info->variables[k]))
            return k;
    return -1;
}

bool condition_has_statements(const Condition *condition)
{
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        if (condition->values[k].statement)
            return true;
    return false;
}
