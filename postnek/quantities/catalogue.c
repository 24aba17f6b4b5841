/* About an axis, x is axial, y radial and z azimuthal, and the velocity gradient gains the terms
 * duydz = -uz / y and duzdz = uy / y (Batchelor, An Introduction to Fluid Dynamics, appendix 2).
 * With n the outward normal and S = grad u + grad u', the fluid pulls on a wall with the traction
 * -viscosity S n, whose tangential part is the shear. */
#include "postnek/quantities/catalogue.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"

static const NamedQuantity catalogue[] = {
    {"velocity", "Speed", "speed", .components = "u"},
    {"speed", "Speed", .definition = "sqrt(ux**2 + uy**2 + uz**2)"},
    {"ux", .label = "Velocity along x"},
    {"uy", .label = "Velocity along y"},
    {"uz", .label = "Velocity along z"},
    {"swirl", "Swirl velocity", .definition = "uz"},
    {"pressure p", .label = "Pressure"},
    {"temperature temp", .label = "Temperature"},
    {"divergence", "Divergence", .definition = "ddx(ux) + ddy(uy) + duzdz"},
    {"vorticity", "Vorticity", "sqrt(vortx**2 + vorty**2 + vortz**2)", "vortz", "vortz",
     .components = "vort"},
    {"vortx", "Vorticity about x", .definition = "ddy(uz) - duydz"},
    {"vorty", "Vorticity about y", .definition = "ddz(ux) - ddx(uz)"},
    {"vortz", "Vorticity about z", .definition = "ddx(uy) - ddy(ux)"},
    {"streamfunction psi stream_function", .label = "Stream function"},
    {"q qcriterion", "Q-criterion",
     .definition = "-(ddx(ux)**2 + ddy(uy)**2 + duzdz**2)/2 - ddy(ux)*ddx(uy) - ddz(ux)*ddx(uz)"
                   " - duydz*ddy(uz)"},
    {"shear wall_shear", "Wall shear stress", "sqrt(shearx**2 + sheary**2 + shearz**2)",
     .components = "shear"},
    {"shearx", "Wall shear stress along x", .definition = "viscosity*(strain_nn*nx - strain_nx)"},
    {"sheary", "Wall shear stress along y", .definition = "viscosity*(strain_nn*ny - strain_ny)"},
    {"shearz", "Wall shear stress along z", .definition = "viscosity*(strain_nn*nz - strain_nz)"},
    {"tawss", .label = "Time-averaged wall shear stress"},
    {"osi", "Oscillatory shear index",
     .definition = "if(tawss > 0, max(1 - meanshear/tawss, 0)/2, 0*tawss)"},
    {"meanshear", "Mean wall shear stress", "sqrt(meanshearx**2 + meansheary**2 + meanshearz**2)",
     .components = "meanshear"},
    {"meanshearx", .label = "Mean wall shear stress along x"},
    {"meansheary", .label = "Mean wall shear stress along y"},
    {"meanshearz", .label = "Mean wall shear stress along z"},
    {"heatflux wall_heat_flux", "Wall heat flux",
     .definition =
         "conductivity*fraction*(conormalx*ddx(temp) + conormaly*ddy(temp) + conormalz*ddz(temp))"},
    {"displacement", "Displacement", "speed", .components = "u"},
    {"stressxx", "Stress xx", .definition = "lame*divergence + 2*rigidity*ddx(ux)"},
    {"stressyy", "Stress yy", .definition = "lame*divergence + 2*rigidity*ddy(uy)"},
    {"stresszz", "Stress zz", .definition = "lame*divergence + 2*rigidity*duzdz"},
    {"stressxy", "Stress xy", .definition = "rigidity*strain_xy"},
    {"stressyz", "Stress yz", .definition = "rigidity*strain_yz"},
    {"stressxz", "Stress xz", .definition = "rigidity*strain_xz"},
    {"mises von_mises", "Von Mises stress",
     .definition = "rigidity*sqrt(2*((ddx(ux) - ddy(uy))**2 + (ddy(uy) - duzdz)**2 + (duzdz - "
                   "ddx(ux))**2) + 3*(strain_xy**2 + strain_yz**2 + strain_xz**2))"},
    {"fibre", "Fibre direction", "sqrt(fibrex**2 + fibrey**2 + fibrez**2)", .components = "fibre"},
    {"resolution", .label = "Estimated error"},
    {"x", .label = "x"},
    {"y", .label = "y"},
    {"z", .label = "z"},
    {"nx", .label = "Outward normal along x"},
    {"ny", .label = "Outward normal along y"},
    {"nz", .label = "Outward normal along z"},
    {"viscosity", .label = "Viscosity"},
    {"conductivity", .label = "Conductivity"},
    {"element", .label = "Element"},
    {"fluid", .label = "Fluid", .yields = true},
    {"walldistance", "Distance to the wall", "walldistance()", .yields = true},
    {"yplus", "$y^+$", "walldistance()/viscouslength", .yields = true},

    {"fluid_density", .yields = true},
    {"molecular_viscosity", .yields = true},
    {"duydz", .definition = "ddz(uy)", .about_axis = "-over_radius(uz)"},
    {"duzdz", .definition = "ddz(uz)", .about_axis = "over_radius(uy)"},
    {"strain_xy", .definition = "ddy(ux) + ddx(uy)"},
    {"strain_xz", .definition = "ddz(ux) + ddx(uz)"},
    {"strain_yz", .definition = "duydz + ddy(uz)"},
    {"strain_nx", .definition = "2*ddx(ux)*nx + strain_xy*ny + strain_xz*nz"},
    {"strain_ny", .definition = "strain_xy*nx + 2*ddy(uy)*ny + strain_yz*nz"},
    {"strain_nz", .definition = "strain_xz*nx + strain_yz*ny + 2*duzdz*nz"},
    {"strain_nn", .definition = "strain_nx*nx + strain_ny*ny + strain_nz*nz"},
    {"si2", .definition = "-(ddx(ux)**2 + ddy(uy)**2 + duzdz**2)/2 - (strain_xy**2 + strain_yz**2 "
                          "+ strain_xz**2)/4"},
    {"si3", .definition = "ddx(ux)*ddy(uy)*duzdz + (strain_xy*strain_yz*strain_xz - "
                          "ddx(ux)*strain_yz**2 - ddy(uy)*strain_xz**2 - duzdz*strain_xy**2)/4"},
    {"rigidity", .definition = "young/(2 + 2*poisson)"},
    {"lame", .definition = "2*rigidity*poisson/(1 - 2*poisson)"},
    {"fibre_n", .definition = "(aniso - 1)*(fibrex*nx + fibrey*ny + fibrez*nz)/max(fibrex**2 + "
                              "fibrey**2 + fibrez**2, 1e-300)"},
    {"conormalx", .definition = "anisoxx*nx + anisoxy*ny + anisoxz*nz + fibre_n*fibrex"},
    {"conormaly", .definition = "anisoxy*nx + anisoyy*ny + anisoyz*nz + fibre_n*fibrey"},
    {"conormalz", .definition = "anisoxz*nx + anisoyz*ny + anisozz*nz + fibre_n*fibrez"},
    {0},
};

const NamedQuantity *catalogue_all(void)
{
    return catalogue;
}

const NamedQuantity *catalogue_find(const char *name)
{
    for (const NamedQuantity *entry = catalogue; entry->names; entry++)
        for (const char *at = entry->names; *at; at = text_skip_blanks(at + strcspn(at, " ")))
            if (text_span_equal(at, strcspn(at, " "), name))
                return entry;
    return NULL;
}

int catalogue_scalar_number(const char *name)
{
    const size_t letters = text_starts_with(name, "scalar") ? 6
                           : text_starts_with(name, "ps")   ? 2
                                                            : 0;
    char *end = NULL;
    const long number =
        letters && text_is_digit(name[letters]) ? strtol(name + letters, &end, 10) : 0;
    return number > 0 && number < 1000 && !*end ? (int)number : 0;
}

char *catalogue_names(void)
{
    char *names = string_copy("scalar1");
    for (const NamedQuantity *entry = catalogue; entry->label; entry++)
        string_append(&names, " %.*s", (int)strcspn(entry->names, " "), entry->names);
    return names;
}
