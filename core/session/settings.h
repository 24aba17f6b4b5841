/* What a session's parameters and switches mean. The signs and special values of the file are
 * resolved here. These fields are for reading: session_set() changes them. */
#ifndef LOBATTO_SESSION_SETTINGS_H
#define LOBATTO_SESSION_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

enum { MIN_NORDER = 2, MIN_FLOW_NORDER = 4, DEFAULT_NORDER = 5, MAX_NORDER = 16 };

typedef struct {
    double value;  /* 0: none given, so TOLREL and TOLABS decide */
    bool relative; /* to the first residual */
} Tolerance;

/* The choices in which Lobatto's discretisation and Nek5000's differ (docs/methods/methods.md,
 * "Classic methods"). IFCLASSIC chooses them all, in derive.c. */
typedef struct {
    /* Velocity and pressure */
    bool gauss_divergence;      /* D is integrated on the pressure's Gauss points */
    bool solenoidal_convection; /* with the hydrostatic balance and the grad-div term */
    bool rotational_form;       /* of the pressure correction */
    bool curl_curl_everywhere;  /* in the split scheme, in place of a boundary integral */
    bool pressure_datum;        /* the mean ambient pressure is taken out of the loads */
    bool joined_slip_walls; /* a plane slip wall that runs into a curved one is treated with it */
    bool implicit_slip;     /* a SHEAR that depends on the velocity is implicit */

    /* Scalars */
    bool implicit_sources; /* sources and fluxes that use them are found by Newton's method */
    bool enthalpy_form;    /* a varying RHOCP is integrated over the temperature */
    bool reflected_rates;  /* a rate f(c) is continued below c = 0 as 2 f(0) - f(-c) */

    /* Time */
    bool error_control; /* the error in time limits an automatic step, without TOLTIME too */
    bool driven_error_each_step; /* with a fixed step, a driven field's error is always measured */
    bool plain_characteristics;  /* OIFS takes TORDER levels of velocity, and holds no inflow */

    /* A moving mesh */
    bool uniform_mesh_solid;    /* with the drag of MESHRATIO; not stiffer in small elements */
    bool coasting_mesh;         /* the solid is solved only every few steps */
    bool pinned_mesh_walls;     /* nodes stay where the velocity is given */
    bool adams_bashforth_mesh;  /* in place of backward differences */
    bool volume_corrections;    /* that keep the volume under a free surface */
    bool nodal_mesh_convection; /* w . grad u at the nodes in divergence form, not dealiased */
    bool pole_tension;          /* surface tension acts on a node on the axis too */
    bool plain_wave_limit;      /* the manual's limits on the step, not the surface waves' own */
} Methods;

typedef struct {
    /* Equations */
    bool flow, heat, transient;
    bool flow_advection; /* IFNAV: Navier-Stokes, not Stokes */
    bool heat_advection; /* IFADVC; without flow, the initial conditions give the velocity */
    bool axisymmetric;   /* x is axial and y radial */
    bool split;          /* P_N/P_N in place of P_N/P_N-2 */
    int scalar_count;
    uint64_t scalar_advection; /* IFADVC: bit k for scalar k */
    bool advection;            /* of any field */
    bool swirl;                /* axisymmetric, with UZ the velocity about the axis */
    bool swirl_as_temperature; /* IFAZIV: the temperature field is that velocity */
    bool darcy;                /* the velocity is the flux that scalar 1 drives as a pressure */
    bool elastic;              /* the velocity is the displacement of an elastic body */

    /* Properties */
    double density, viscosity;
    double buoyancy; /* BETAG: the force per mass is BETAG (T - TREF) (-sin a, cos a, 0) */
    double reference_temperature; /* TREF */
    double gravity_angle;         /* GTHETA: that a, in degrees */
    double heat_capacity, conductivity;
    double heat_source; /* QVOL; see session_source() */

    /* Discretisation */
    int norder;              /* points per direction */
    int time_order;          /* 1 to 3 */
    int extrapolation_order; /* of the explicit terms: 3, or time_order if TORDER is negative */
    bool dealias;
    bool classic; /* IFCLASSIC; numerical code asks `methods` */
    Methods methods;
    int filter_modes;     /* how many of the highest modes are damped, at least 1 */
    double filter_weight; /* 0: no filter */
    bool bounded;         /* the temperature and the scalars keep within their physical bounds */

    /* Stepping */
    double end_time;  /* 0: step_count ends the run; otherwise step_count is ignored */
    int step_count;   /* may be 0 */
    double time_step; /* the step if fixed_step, else its upper limit or 0 for none */
    bool fixed_step;
    bool controlled_step; /* its error in time limits it, as well as the CFL number */
    double target_cfl;    /* COURANT; positive unless the step is fixed or nothing is advected */
    double first_step;    /* or 0 */
    bool raw_start;       /* at first order, and with no boundary values or pressure put in first */
    double step_growth;   /* the largest ratio of successive steps, or 0 */
    double time_tolerance;   /* the error in time that the automatic step aims at; 0: the default */
    double steady_tolerance; /* a march ends once it is this steady; 0: never */

    /* Solvers */
    Tolerance pressure_tolerance, helmholtz_tolerance;
    double relative_tolerance, absolute_tolerance; /* TOLREL and TOLABS; either may be 0 */
    int projection_size;                           /* or 0 */
    int velocity_projection_start;                 /* these two have no effect here */
    int pressure_projection_start;

    /* Output; an interval of 0 is not set */
    double dump_time;
    int dump_steps, log_steps, history_steps;
    bool double_dumps; /* 8-byte values in the dump series */
    bool averages;     /* keep time averages, from `average_start` on */
    double average_start;
    int average_steps; /* between files of averages, each of which begins anew */
    double nusselt_length;
    double nusselt_difference; /* of temperature; see session_nusselt_difference() */

    /* Further physics */
    bool stress_form, moving_mesh, user_mesh_motion, characteristics;
    double mesh_ratio; /* with uniform_mesh_solid, the Poisson ratio of a moving mesh, or 0 */
    bool turbulence_model, k_epsilon, low_mach, rotational_periodicity;
    bool user_properties, user_property_switch;
    bool magnetic, perturbations, conservative_form, discontinuous;
    bool solid_by_number;    /* IFNELV: a positive group does not make an element solid */
    bool frozen_temperature; /* IFFROZEN: user routines hold one that is not solved */
    bool stable_outflow;     /* outflows resist backflow */
    double mixing_factor;    /* the largest mixing length over the largest distance from a wall */
    int forced_flow_axis;    /* 1 to 3, negative if flow_rate is a mean velocity; or 0 */
    double flow_rate, magnetic_diffusivity;
    int perturbation_count;
} Settings;

#endif
