/* Lobatto as a library: spectral-element simulations of incompressible flow and heat transfer.
 *
 *     Lobatto *run = lobatto_create();
 *     if (lobatto_open(run, "cavity") || lobatto_set(run, "VISCOS=0.01") || lobatto_solve(run))
 *         fprintf(stderr, "%s\n", lobatto_message(run));
 *     lobatto_destroy(run);
 *
 * Compile with `pkg-config --cflags --libs lobatto`. To run on several ranks, include <mpi.h>
 * before this header. The manual's page "The C library" has examples.
 *
 * Errors. A call that can fail returns a LobattoStatus, and lobatto_message then says what is wrong
 * and what to do. After LOBATTO_BAD_INPUT from a call that takes no step, nothing has changed.
 *
 * The process. The library prints nothing, does not exit, installs no signal handler, and neither
 * starts nor ends MPI. During a call, it uses the C locale, its own floating-point mode and one
 * OpenBLAS thread; the caller's settings are back in force when the call returns.
 *
 * Objects are independent of each other, so a process may hold several, and use them from different
 * threads if they have no communicator. One object is for one thread at a time. On a communicator,
 * every call that returns a status is collective: all ranks make it with the same arguments, other
 * than arrays of nodal values, and all get the same status.
 *
 * Strings are UTF-8 and are copied. One that is returned belongs to its object, and lasts until the
 * next call on that object which returns a status. Indices count from 0, but elements are numbered
 * from 1, as in the session's file.
 *
 * Later releases with the same major version only add functions, constants, and members at the ends
 * of structures that the library fills. */
#ifndef LOBATTO_H
#define LOBATTO_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define LOBATTO_API_MAJOR 1
#define LOBATTO_API_MINOR 0

/* The release of the library that is loaded, such as "0.1.0". */
const char *lobatto_version(void);

/* Its 100 * LOBATTO_API_MAJOR + LOBATTO_API_MINOR. */
int lobatto_api_version(void);

/* The first three are the exit statuses of the commands. */
typedef enum {
    LOBATTO_OK,
    LOBATTO_FAILED,    /* the input was sound, but the work failed: divergence, a full disk */
    LOBATTO_BAD_INPUT, /* a fault in a file or an argument, or a call out of turn */
    LOBATTO_STOPPED,   /* on request; the same call goes on from there */
    LOBATTO_DOUBTFUL   /* there is a result, and the message holds the warnings about it */
} LobattoStatus;

/* If memory runs out, the call fails and its object can only be destroyed. A handler takes the
 * place of that for the whole process: it ends the process, or frees memory and returns. */
void lobatto_on_no_memory(void (*handler)(double bytes));

/* A simulation ================================================================================= */

typedef struct Lobatto Lobatto;

/* An object with no session yet, for this process alone. NULL if there is no memory. */
Lobatto *lobatto_create(void);

/* Accepts NULL. Collective, and to be called before MPI_Finalize. */
void lobatto_destroy(Lobatto *run);

/* Why the latest call that returned a status did not return LOBATTO_OK; otherwise "". */
const char *lobatto_message(const Lobatto *run);

/* Spreads the simulation over the ranks of a communicator, of which the library keeps a duplicate.
 * Call it before opening a session. The second takes the handle of Fortran or mpi4py's py2f(). */
#ifdef MPI_VERSION
LobattoStatus lobatto_use_communicator(Lobatto *run, MPI_Comm communicator);
#endif
LobattoStatus lobatto_use_fortran_communicator(Lobatto *run, int handle);

/* Reads the session NAME.rea or NAME.par, with the files beside it, as `nek NAME` does. */
LobattoStatus lobatto_open(Lobatto *run, const char *name);

/* Takes a session from the text of a .rea, such as a builder gives. `name` stands for it in
 * messages, says where its tables and restart files are, and names any results. */
LobattoStatus lobatto_open_text(Lobatto *run, const char *name, const char *text);

typedef enum {
    /* 1 to write the files that nek writes, beside the session, or 0 to write none. It is 1 after
     * lobatto_open and 0 after lobatto_open_text. Once steps are taken it can only be turned off,
     * which closes the files and lets another run have the session's name. */
    LOBATTO_WRITE_FILES,
    LOBATTO_KEEP_HISTORY,       /* 1, the default, to keep the rows for lobatto_history */
    LOBATTO_CHECKPOINT_SECONDS, /* the longest time between checkpoints: 600, or 0 for no limit */
    LOBATTO_COMPILE,            /* when a user file is compiled: a LobattoCompiling */
    LOBATTO_REDRAW_PROGRESS,    /* 1 if the log is a terminal, on which one line is redrawn */
    LOBATTO_PLANNED_RANKS       /* for how many ranks lobatto_check estimates the memory */
} LobattoOption;

typedef enum { LOBATTO_IF_CHANGED, LOBATTO_NEVER, LOBATTO_ALWAYS } LobattoCompiling;

/* Sets an option of a session that is open. */
LobattoStatus lobatto_configure(Lobatto *run, LobattoOption option, int value);

/* Settings ------------------------------------------------------------------------------------- */

/* Changes a parameter, a switch or a named constant, as `nek --set` does: "VISCOS=1/RE".
 *
 * Between steps, the run goes on from its present state, as it would with --continue; that costs a
 * new set-up, and a setting that shapes the state, such as NORDER, is refused. After a steady
 * solve, a new run begins with that solution as its initial fields. */
LobattoStatus lobatto_set(Lobatto *run, const char *assignment);
LobattoStatus lobatto_set_number(Lobatto *run, const char *key, double value);

/* Several at once, for one set-up: all of them, or if any is refused, none. */
LobattoStatus lobatto_set_all(Lobatto *run, int count, const char *const *assignments);

/* The value of an expression of parameters and constants, such as "DENSITY/VISCOS". */
LobattoStatus lobatto_evaluate(Lobatto *run, const char *expression, double *value);

/* Values from the caller's functions ----------------------------------------------------------- */

/* Where values are wanted. Each array is [count]; what the problem does not have is 0. */
typedef struct {
    int count;      /* at least 1 */
    int components; /* how many values are wanted at each point */
    double time;
    const int *element, *group; /* each point's element, and its material group */
    const double *x, *y, *z;
    const double *nx, *ny, *nz; /* the outward normal on a boundary; NULL inside */

    /* The solution, or NULL unless the function was given with LOBATTO_OF_SOLUTION. */
    const double *ux, *uy, *uz, *temp;
    int scalar_count;
    const double *scalars; /* [scalar][count] */
} LobattoPoints;

/* Fills values[component][count], which come as zeros, and returns 0; anything else fails the run.
 * It is called for this rank's points, often several times in a step, and also for times that a
 * step tries and gives up. So it must give the same values when asked again within one call of the
 * library; between calls they may change. It must not call functions that return a status on the
 * same simulation. */
typedef int LobattoValues(void *context, const LobattoPoints *points, double *values);

/* Every function may depend on the position, the time and the caller's own data. One that reads
 * the solution must say so. It is then implicit, like a statement, and is called far more often. */
typedef enum { LOBATTO_OF_TIME, LOBATTO_OF_SOLUTION } LobattoDependence;

/* These are called before the first step, and take the place of what the session gives. `field` is
 * "velocity", "temperature", or "scalar1" and so on.
 *
 * A source is a force per mass, with a component for each of the velocity's, or heat or a scalar
 * per volume and time. It holds in all materials. */
LobattoStatus lobatto_on_source(Lobatto *run, const char *field, LobattoDependence dependence,
                                LobattoValues *function, void *context);

/* The values of the condition on a named boundary, in the order in which pre's `bc` takes them.
 * `kind` is a word of that command, such as "VELOCITY", "TEMP" or "FLUX", or NULL for the kind that
 * the boundary has. */
LobattoStatus lobatto_on_boundary(Lobatto *run, const char *boundary, const char *field,
                                  const char *kind, LobattoDependence dependence,
                                  LobattoValues *function, void *context);

/* Following a run ------------------------------------------------------------------------------ */

/* Receives, on rank 0, the text that nek prints, with its line ends. */
void lobatto_on_log(Lobatto *run, void (*log)(void *context, const char *text), void *context);

typedef enum { LOBATTO_CARRY_ON, LOBATTO_WRITE_CHECKPOINT, LOBATTO_STOP } LobattoRequest;

/* Is asked on every rank after each step or steady iteration. The last of these requests that any
 * rank makes is followed. A run that writes files writes a checkpoint before it stops. */
void lobatto_on_poll(Lobatto *run, LobattoRequest (*poll)(void *context), void *context);

/* A Fortran user file has called exitt or exitt0, perhaps on this rank alone, and expects the
 * process to end with `status`. With no handler, or if that returns, the run fails instead. */
void lobatto_on_exit(Lobatto *run, void (*handler)(void *context, int status), void *context);

/* With no communicator, a large mesh solves faster if MPI has been started, since hypre needs that.
 * `start` is called to do so, if and when it helps. */
void lobatto_on_mpi_wanted(Lobatto *run, void (*start)(void));

/* Solving -------------------------------------------------------------------------------------- */

/* Sets the simulation up and gives the fields their initial values. Any call that needs this does
 * it first, so it is seldom called by name. No earlier result is touched before the first step. */
LobattoStatus lobatto_start(Lobatto *run);

/* As `nek --check`: tries the set-up, describes it in the log, and writes nothing. */
LobattoStatus lobatto_check(Lobatto *run);

/* Takes one time step, or solves a steady problem. It is an error once the run is finished. */
LobattoStatus lobatto_step(Lobatto *run);

/* Takes steps up to `time`, or to the session's end if that comes first. An automatic step lands on
 * that time exactly; a fixed one ends with the first step that reaches it. */
LobattoStatus lobatto_advance(Lobatto *run, double time);

/* Ends the run where it stands: writes the last results and gives the verdict, LOBATTO_OK or
 * LOBATTO_DOUBTFUL. The fields can still be read, and more steps may follow. */
LobattoStatus lobatto_finish(Lobatto *run);

/* Takes all steps that are left, and then finishes. */
LobattoStatus lobatto_solve(Lobatto *run);

/* Whether the session's end is reached: FINTIME, NSTEPS, TOLSTEADY or the steady state. */
int lobatto_is_finished(const Lobatto *run);
int lobatto_is_steady(const Lobatto *run); /* the session is solved without time steps */
double lobatto_time(const Lobatto *run);
int lobatto_step_count(const Lobatto *run);

/* The run as it stands, as the text of NAME.json: status, warnings, balances, error estimates, the
 * latest integrals and probes, and the settings. It can be had after a failed step too. */
LobattoStatus lobatto_summary(Lobatto *run, const char **json);

/* Writes the whole state as a checkpoint. With NULL for `path`, that is the session's own NAME.chk,
 * from which `nek --continue` goes on. */
LobattoStatus lobatto_save(Lobatto *run, const char *path);

/* Goes on from a checkpoint, on any number of ranks. Call it before the start, or later to go back,
 * also after a failed step. With NULL for `path` it is --continue, and adds to the session's
 * results. From any other file, the results begin anew. The file is read by the next call that
 * needs the state, so settings and functions may still be given. */
LobattoStatus lobatto_resume(Lobatto *run, const char *path);

/* Fields --------------------------------------------------------------------------------------- */

/* A field on this rank is an array [element][point], with order^dim points in an element and the
 * first direction running fastest. A point that elements share is in each of them. */
typedef struct {
    int dim;
    int axisymmetric;    /* x is then the axis, and y the radius */
    int order;           /* NORDER: the Gauss-Lobatto-Legendre points along an element's edge */
    int element_count;   /* on this rank */
    int total_elements;  /* on all ranks */
    size_t node_count;   /* element_count * order^dim: the length of a field */
    const int *elements; /* [element] its number in the session, rising */
    const int *groups;   /* [element] its material group */
    const int *solid;    /* [element] 1 where there is no fluid; the fluid's fields are 0 there */
    int field_count;
    const char *const *fields; /* [field] names, such as "ux", "pressure" and "temperature" */
} LobattoLayout;

/* It belongs to the simulation, and lasts until a setting changes or a checkpoint is resumed. */
LobattoStatus lobatto_layout(Lobatto *run, const LobattoLayout **layout);

/* Fills values[node_count]. `name` is one of the layout's; or "x", "y" or "z" for the positions; or
 * "weight" for the quadrature weights, which about an axis go all the way round. */
LobattoStatus lobatto_read_field(Lobatto *run, const char *name, double *values);

/* Fills values[axis][node_count] with its derivatives, from each element's own polynomial. */
LobattoStatus lobatto_read_gradient(Lobatto *run, const char *name, double *values);

/* Replaces a field by values[node_count]. Shared points take their mean, and given boundary values
 * stay. Before the first step this is the initial condition, or the first guess of a steady solve.
 * Later it is a sudden change, which the balances count as a source; a velocity is made free of
 * divergence when the state is next used, so write all its components first. */
LobattoStatus lobatto_write_field(Lobatto *run, const char *name, const double *values);

/* Writes the present fields to a field file, which post and a restart can read. */
LobattoStatus lobatto_write_field_file(Lobatto *run, const char *path);

/* Evaluates the spectral interpolants of all the layout's fields at points[count][dim], into
 * values[count][field_count]. A point outside the mesh gets NaN. */
LobattoStatus lobatto_probe(Lobatto *run, size_t count, const double *points, double *values);

/* The integral of a formula, written as in a statement, over the whole mesh or, unless NULL, over a
 * named boundary: "RHOCP*(TEMP - 293.15)". It may also use PRESSURE, and on a boundary the outward
 * normal NX, NY and NZ. About an axis the integral goes all the way round. */
LobattoStatus lobatto_integrate(Lobatto *run, const char *formula, const char *boundary,
                                double *value);

/* The present value of a column of the history, such as "wake.ux" or "cylinder.fx". Any named
 * boundary has its columns here, whether or not the session records them. */
LobattoStatus lobatto_measure(Lobatto *run, const char *column, double *value);

/* The rows that this object has recorded, which are those that go in NAME.his. */
typedef struct {
    int column_count;
    const char *const *columns; /* [column]; the first is "time" */
    size_t row_count;
    const double *values; /* [row][column] */
} LobattoHistory;

/* It belongs to the simulation, and lasts until the next call that returns a status. */
LobattoStatus lobatto_history(Lobatto *run, const LobattoHistory **history);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
