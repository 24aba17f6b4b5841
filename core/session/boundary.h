/* Boundary conditions, and the table that describes each kind. */
#ifndef LOBATTO_SESSION_BOUNDARY_H
#define LOBATTO_SESSION_BOUNDARY_H

#include <stdbool.h>

enum { MAX_CONDITION_VALUES = 5, ROW_NUMBERS = 5 };

/* Defined in transport/statement.h. */
typedef struct Routine Routine;

/* A number, a statement or a user routine. Zeroed, it is the number 0. */
typedef struct {
    double number;
    char *statement;        /* whole, as in "UX = 1 - Y**2"; or NULL */
    long line;              /* of the statement in the session's file, or 0 */
    int column;             /* how many characters of that line come before it */
    const Routine *routine; /* borrowed, or NULL; never along with a statement */
} Value;

/* The comments list a condition's values in order. */
typedef enum {
    BOUNDARY_INTERIOR, /* no condition */
    BOUNDARY_PERIODIC,
    BOUNDARY_AXIS,
    BOUNDARY_SYMMETRY, /* for temperature: zero flux */
    BOUNDARY_OUTFLOW,  /* ambient pressure; for temperature: zero flux */

    BOUNDARY_WALL,
    BOUNDARY_VELOCITY,       /* x, y, z */
    BOUNDARY_VELOCITY_LOCAL, /* outward normal, first tangent, second tangent */
    BOUNDARY_OUTFLOW_NORMAL, /* ambient pressure */
    BOUNDARY_TRACTION,       /* x, y, z */
    BOUNDARY_TRACTION_LOCAL, /* normal, first tangent, second tangent */
    BOUNDARY_SHEAR,          /* x, y, z */
    BOUNDARY_SHEAR_LOCAL,    /* first tangent, second tangent */
    BOUNDARY_MOVING_WALL,    /* x, y, z */
    BOUNDARY_FREE_SURFACE,   /* ambient pressure, two shears, surface tension, contact angle */
    BOUNDARY_FLUID_LAYER,    /* surface tension, contact angle */
    BOUNDARY_FLUID_LAYER_BACK,
    BOUNDARY_MELTING_WALL,
    BOUNDARY_TURBULENT_WALL, /* x, y, z */

    BOUNDARY_INSULATED,
    BOUNDARY_TEMPERATURE,       /* temperature */
    BOUNDARY_FLUX,              /* flux into the domain */
    BOUNDARY_CONVECTION,        /* ambient temperature, heat transfer coefficient */
    BOUNDARY_RADIATION,         /* ambient temperature, radiation coefficient */
    BOUNDARY_INLET_TEMPERATURE, /* temperature of the fluid that enters (Danckwerts) */
    BOUNDARY_MELTING_LIQUID,    /* melting temperature, latent heat per volume */
    BOUNDARY_MELTING_SOLID,     /* the same */

    BOUNDARY_OTHER, /* letters we do not know, kept for rewriting */
    BOUNDARY_KIND_COUNT
} BoundaryKind;

enum { CONVECTION_AMBIENT, CONVECTION_COEFFICIENT };

typedef struct BoundaryInfo BoundaryInfo;

typedef struct {
    BoundaryKind kind;
    const BoundaryInfo *own; /* a model's kind, whose values these then are; or NULL */
    Value values[MAX_CONDITION_VALUES];
    bool computed; /* by statements or, if it has none, by user routines */
    char *name;    /* of the boundary, or NULL */

    char mesh_flag;            /* '+' lets a moving mesh slide, '-' pins it; or 0 */
    char letters[4];           /* for BOUNDARY_OTHER */
    double spare[ROW_NUMBERS]; /* the numbers of the file's row that mean nothing to this kind */
} Condition;

struct BoundaryInfo {
    const char *name;    /* in a sentence */
    const char *menu;    /* the manual's menu word */
    const char *letters; /* in a .rea, upper case */
    bool fluid, thermal; /* the fields it applies to; thermal includes the scalars */
    bool paired;         /* its row names the face on the other side */
    int first_number;    /* where in the row its values begin, from 0 */
    const char *variables[MAX_CONDITION_VALUES + 1]; /* what its statements assign; NULL ends */
    const char *help;
    /* For a model's kind: what it is to the checks and the solver, with all its values 0. The model
     * does the rest, as by Boundary.supply. */
    BoundaryKind acts_as;
};

const BoundaryInfo *boundary_info(BoundaryKind kind);
const BoundaryInfo *condition_info(const Condition *condition);

/* A condition of that kind, whose values are 0. */
Condition condition_of_kind(const BoundaryInfo *info);

int boundary_value_count(const BoundaryInfo *info);

/* Whether its last value is a third component, which a 2-D problem lacks. */
bool boundary_has_third(const BoundaryInfo *info);

/* The position of a variable among the kind's values, or -1. */
int boundary_value_index(const BoundaryInfo *info, const char *variable);

bool condition_has_statements(const Condition *condition);

/* These two are the boundaries that move the mesh. */
static inline bool boundary_follows_fluid(BoundaryKind kind)
{
    return kind == BOUNDARY_FREE_SURFACE || kind == BOUNDARY_FLUID_LAYER ||
           kind == BOUNDARY_MOVING_WALL;
}

static inline bool boundary_is_front(BoundaryKind kind)
{
    return kind == BOUNDARY_MELTING_LIQUID || kind == BOUNDARY_MELTING_SOLID;
}

#endif
