/* The routines that NAME.user.c may define; each is optional. See docs/reference/routines.md.
 *
 * Later versions only add routines, and members at the ends of these structures. */
#ifndef LOBATTO_USER_H
#define LOBATTO_USER_H

#define LOBATTO_USER_VERSION 1

/* Scalar k, from 1, is field LOBATTO_TEMPERATURE + k. */
enum { LOBATTO_VELOCITY, LOBATTO_TEMPERATURE };

typedef enum { LOBATTO_GO_ON, LOBATTO_FINISH, LOBATTO_FAIL } LobattoVerdict;

typedef struct LobattoRun LobattoRun;

/* A node, and the solution there. Whatever the session does not have is 0. */
typedef struct {
    const LobattoRun *run;
    int field;            /* that is asked about */
    int element, group;   /* numbered as in the .rea */
    int face;             /* likewise on a boundary; otherwise 0 */
    const char *boundary; /* its name, or "" */
    double time, x, y, z;
    double ux, uy, uz, temp;
    const double *scalars; /* [k - 1] */
} LobattoPoint;

typedef double (*LobattoFunction)(const LobattoPoint *point);

struct LobattoRun {
    int dim, rank, ranks;
    int step; /* the last that is complete */
    double time;

    /* A parameter, a named constant or an expression of them, as in "DENSITY/VISCOS". It is slow,
     * so keep the result. A name that the session lacks ends the run. */
    double (*value)(const LobattoRun *run, const char *expression);

    /* Over the whole mesh. Only user_step may call these, and it must do so on every rank. */
    double (*integral)(const LobattoRun *run, LobattoFunction function);
    double (*maximum)(const LobattoRun *run, LobattoFunction function);
};

/* Once, before any other routine. */
void user_start(const LobattoRun *run);

/* Moves the node at x[3]. */
void user_mesh(const LobattoRun *run, double *x);

/* These fill `values`, which come as zeros: with the three components for the velocity or its force
 * per mass, or with one number for another field or its source per volume. */
void user_initial(const LobattoPoint *point, double *values);
void user_source(const LobattoPoint *point, double *values);

/* For lower-case conditions: their values in order, such as UX, UY, UZ or TINF, HC. */
void user_boundary(const LobattoPoint *point, double *values);

/* The last two serve the temperature and every scalar. */
double user_viscosity(const LobattoPoint *point);
double user_conductivity(const LobattoPoint *point);
double user_capacity(const LobattoPoint *point);

/* On every rank, before the first step and after each. The gravest verdict counts. */
LobattoVerdict user_step(const LobattoRun *run);

#endif
