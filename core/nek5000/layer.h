/* What the files of this folder share. The Fortran side keeps its own copy of the mesh and the
 * fields, element by element, in the variables of variables.txt. */
#ifndef LOBATTO_NEK5000_LAYER_H
#define LOBATTO_NEK5000_LAYER_H

#include "sem/basis/element.h"
#include "session/record.h"
#include "user/user.h"

/* A Fortran variable that stands for a parameter or a switch. */
typedef struct {
    char name[32], key[16];
    double *real;  /* one of these two */
    int *whole;    /* an integer or a logical */
    double seen;   /* its value when last looked at */
    bool any_time; /* it may change during the run */
    bool at_start; /* it may change until the first step */
} Link;

/* The variables that the routines for a single node read and set. */
typedef struct {
    double *x, *y, *z, *r, *theta, *u[3], *temp, *ps, *force[3], *qvol, *udiff, *utrans;
    double *values[BOUNDARY_KIND_COUNT][MAX_CONDITION_VALUES]; /* of each condition, or NULL */
    double *time, *t, *vdiff, *vtrans;
    int *istep, *ifield;
    char *cbu;
    void (*initial)(const int *i, const int *j, const int *k, const int *element);
    void (*drive)(const int *i, const int *j, const int *k, const int *element);
    void (*heat)(const int *i, const int *j, const int *k, const int *element);
    void (*properties)(const int *i, const int *j, const int *k, const int *element);
    void (*boundary)(const int *i, const int *j, const int *k, const int *face, const int *element);
} Pointwise;

enum { PREFIX_LENGTH = 3, SERIES_NAME_LENGTH = 32 }; /* the second as in library.f90 */

/* The files that outpost has written under one name. */
typedef struct {
    char name[SERIES_NAME_LENGTH + 1];   /* as the routines give it; empty until they have */
    char prefix[SERIES_NAME_LENGTH + 2]; /* of the files */
    int count;
} Series;

typedef struct {
    User user;
    bool nek5000_case;          /* a .usr, where the conventions of Nek5000 hold */
    bool uses_angle;            /* theta, which is dear */
    bool idle_force, idle_heat; /* userf or userq plainly gives 0 */

    /* This rank's elements: the fluid ones first, and each sort in the mesh's order. */
    int count, fluid_count, room; /* room: in the arrays, lelt */
    int *elements;                /* [count] */
    int *owner, *local;           /* [mesh element]: its rank, and its place there */
    int dim, points, pressure_points;
    Rule rule, pressure_rule;

    int link_count;
    Link *links;                       /* [link] */
    uint64_t mesh_sum, conditions_sum; /* to notice a change */
    bool temperature_chosen;           /* for output, before any routine was called */
    Vec *held[MAX_FIELDS];             /* lent to the simulation */
    FieldInfo held_infos[MAX_FIELDS];
    int forced_axis; /* these two as the solver has them */
    double flow_rate;
    Pointwise pointwise;

    int series_count;
    Series *series; /* [series] */
    Error fault;    /* of a request from Fortran; its status is STATUS_OK until then */
} Layer;

/* The address of a Fortran variable, or NULL. */
void *layer_variable(const Layer *layer, const char *name);

static inline double *reals(const Layer *layer, const char *name)
{
    return layer_variable(layer, name);
}

static inline int *integers(const Layer *layer, const char *name)
{
    return layer_variable(layer, name);
}

/* One of three whose names differ in the axis, for which `pattern` has a question mark. */
double *reals_along(const Layer *layer, const char *pattern, int axis);

/* In the values of one field. */
static inline size_t layer_field_size(const Layer *layer)
{
    return (size_t)layer->room * layer->points;
}

/* Tells the user, whether the run has begun or not. */
void layer_note(const Layer *layer, Phrase note);

/* Adds the data to a sum that notices a change of them. */
uint64_t layer_checksum(uint64_t sum, const void *data, size_t bytes);

/* From the solver's batches to a Fortran array [element][node], and back. */
void layer_get_field(const Layer *layer, const Space *space, const Vec *field, double *array);
void layer_set_field(const Layer *layer, const Space *space, const double *array, Vec *field);

/* Direct stiffness summation, Q Q^T, of a Fortran array. Collective. */
void layer_assemble(const Layer *layer, const Space *space, double *array);

#endif
