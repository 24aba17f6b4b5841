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
#include <stdint.h>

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

/* NULL, unless the library was built for a newer processor than this one: then a message, and any
 * other call may crash. A program that is passed on to other machines asks this first. */
const char *lobatto_processor_fault(void);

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
 * messages, says where its tables, restart files and user file are, and names any results. */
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
    LOBATTO_PLANNED_RANKS,      /* for how many ranks lobatto_check estimates the memory */
    LOBATTO_LOG_RATES,          /* 1 to log how fast the fields change, as `nek --residuals` does */
    LOBATTO_ADVISE_RANKS        /* 1 to log, in a long run on one rank, what `nek -n` would gain */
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

/* Is asked on every rank after each step or steady iteration, and within a long iteration. The last
 * of these requests that any rank makes is followed. A run that writes files writes a checkpoint
 * before it stops. */
void lobatto_on_poll(Lobatto *run, LobattoRequest (*poll)(void *context), void *context);

/* A Fortran user file has called exitt or exitt0, perhaps on this rank alone, and expects the
 * process to end with `status`. Unless that is 0, the handler finds the reason in lobatto_message.
 * With no handler, or if that returns, the run fails instead. */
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

/* How many ranks suit the session on this machine, as `nek -n auto` chooses them. */
LobattoStatus lobatto_suggest_ranks(Lobatto *run, int *ranks);

/* Takes one time step, or solves a steady problem. It is an error once the run is finished. */
LobattoStatus lobatto_step(Lobatto *run);

/* Takes steps up to `time`, or to the session's end if that comes first. An automatic step lands on
 * that time exactly; a fixed one ends with the first step that reaches it. */
LobattoStatus lobatto_advance(Lobatto *run, double time);

/* Ends the run where it stands: writes the last results and gives the verdict, LOBATTO_OK or
 * LOBATTO_DOUBTFUL. The fields can still be read, and more steps may follow. */
LobattoStatus lobatto_finish(Lobatto *run);

/* Takes all steps that are left, and then finishes. Called again, it solves a steady problem anew
 * if that has functions, since their values may have changed. On an unsteady run with no steps
 * left, a second call is an error if it has functions, or if a setting or a field has changed. */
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
 * named boundary: "RHOCP*(TEMP - 293.15)". It may also use PRESSURE, the material GROUP, and on a
 * boundary the outward normal NX, NY and NZ. About an axis the integral goes all the way round. */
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

/* Meshes as arrays ============================================================================= */

/* An element's points lie at the Gauss-Lobatto-Legendre points of its reference coordinates r, s
 * and t, which run from -1 to 1, with r fastest. Its sides 0 to 5 are r = -1, r = 1, s = -1, s = 1,
 * t = -1 and t = 1. Elements are given by their index here, which is their number less 1. */
typedef struct {
    int dim;
    int order; /* points along an element's edge */
    int element_count;
    const double *positions; /* [element][axis][point] */
    const int64_t *numbers;  /* [element][point] the same where elements share a point */
    const int *groups;       /* [element] its material group */
    int region_count;
    const char *const *regions; /* [region] the names that material groups have */
    const int *region_groups;   /* [region] */
    int boundary_count;
    const char *const *boundaries; /* [boundary] names */
    /* The sides that are on the outside or have a name: an element, its side, a boundary or -1. */
    int face_count;
    const int *faces; /* [face][3] */
} LobattoMesh;

/* Cells of one type, all in one region or on one boundary. */
typedef struct {
    int type; /* VTK's number, such as 3 for a line, 9 for a quadrangle or 24 for a quadratic tetra
               */
    int points_per_cell;
    size_t count;
    const int64_t *points; /* [cell][points_per_cell] indices, in VTK's order */
    const char *name;      /* or NULL */
} LobattoCells;

/* Building a session =========================================================================== */

/* A builder runs the commands of `pre`, but for those that draw. It works in this process alone. */
typedef struct LobattoBuilder LobattoBuilder;

/* It holds pre's new session, which has no name. NULL if there is no memory. */
LobattoBuilder *lobatto_builder_create(void);
void lobatto_builder_destroy(LobattoBuilder *builder);
const char *lobatto_builder_message(const LobattoBuilder *builder);

/* What pre would have printed during the latest call that returned a status, with line ends. */
const char *lobatto_builder_output(const LobattoBuilder *builder);

/* Runs commands, split by ';' or line ends, up to the first that fails. That one changes nothing.
 * No file is written unless a command such as `save` says so. */
LobattoStatus lobatto_builder_run(LobattoBuilder *builder, const char *commands);

/* Runs one command whose words need no quotes, such as {"boundary", "name", "X=0", "hot end"}. */
LobattoStatus lobatto_builder_run_words(LobattoBuilder *builder, int count,
                                        const char *const *words);

/* A command's name, its usage and a line of help, by its index. Returns 0 beyond the last. */
int lobatto_builder_describe(const LobattoBuilder *builder, int index, const char **name,
                             const char **usage, const char **help);

/* As the command `import`, or with `merge` not 0 as `merge`, from points[point_count][3] and
 * blocks[block_count]. The cells of the highest dimension are the mesh, and those of one less name
 * its boundaries. */
LobattoStatus lobatto_builder_import(LobattoBuilder *builder, int merge, size_t point_count,
                                     const double *points, int block_count,
                                     const LobattoCells *blocks);

/* The session as the text of a .rea, for lobatto_open_text; and a new beginning from such a text.
 */
LobattoStatus lobatto_builder_text(LobattoBuilder *builder, const char **text);
LobattoStatus lobatto_builder_take_text(LobattoBuilder *builder, const char *name,
                                        const char *text);

/* The name that `open`, `save` or the call above gave the session, without ".rea"; or "". */
const char *lobatto_builder_name(const LobattoBuilder *builder);

/* The mesh, with `order` points along an edge, from 2. It lasts until the next such call. */
LobattoStatus lobatto_builder_mesh(LobattoBuilder *builder, int order, const LobattoMesh **mesh);

/* Results ====================================================================================== */

/* One dump of a run, whole and in this process's memory, read as `post` reads it. A `formula` is
 * any of post's quantities, such as "ux", "vorticity", "shear" or "RHOCP*ux*(temp - 293.15)". */
typedef struct LobattoResults LobattoResults;

/* With nothing open yet. NULL if there is no memory. */
LobattoResults *lobatto_results_create(void);
void lobatto_results_destroy(LobattoResults *results);
const char *lobatto_results_message(const LobattoResults *results);

/* The notes that post would have printed during the latest call that returned a status. */
const char *lobatto_results_notes(const LobattoResults *results);

/* Opens a session's last dump, or a field file. `mesh` is NULL, or as post's --mesh. */
LobattoStatus lobatto_results_open(LobattoResults *results, const char *name, const char *mesh);

/* Copies the present state of a simulation, with no file. It is collective on the simulation's
 * ranks, and each gets all of it. The copy does not change with the simulation, and outlasts it. */
LobattoStatus lobatto_results_capture(LobattoResults *results, Lobatto *run);

/* Takes another dump, by its index. It is refused if that file has changed since the opening. */
LobattoStatus lobatto_results_load(LobattoResults *results, int dump);

/* As post's --set: a value for formulas, where the files have none. */
LobattoStatus lobatto_results_set(LobattoResults *results, const char *assignment);

typedef struct {
    int dim, axisymmetric, order, element_count;
    double time;
    long step;
    const char *stem; /* the name that the run's files begin with */
    int dump, dump_count;
    const double *times; /* [dump]; NaN for a file that cannot be read */
    int column_count;
    const char *const *columns; /* [column] those of `post --probe`, which are formulas too */
} LobattoContents;

/* These two last until another dump is taken. The mesh has the dump's own points. */
LobattoStatus lobatto_results_contents(LobattoResults *results, const LobattoContents **contents);
LobattoStatus lobatto_results_mesh(LobattoResults *results, const LobattoMesh **mesh);

/* Fills values[element][point]. */
LobattoStatus lobatto_results_field(LobattoResults *results, const char *formula, double *values);

/* Gives values[count][order^(dim - 1)] at the points of the `count` sides of a named boundary or
 * object, or with NULL of all walls. They last until the next such call. */
LobattoStatus lobatto_results_boundary(LobattoResults *results, const char *formula,
                                       const char *boundary, size_t *count, const double **values);

/* Evaluates the spectral interpolant at points[count][dim], into values[formula][count]. A point
 * outside the mesh gets NaN, as does one away from the boundary for a quantity such as "shear". */
LobattoStatus lobatto_results_probe(LobattoResults *results, int formula_count,
                                    const char *const *formulas, size_t count, const double *points,
                                    double *values);

/* The same at reference coordinates r[count][dim] of the elements[count], into values[count]. */
LobattoStatus lobatto_results_sample(LobattoResults *results, const char *formula, size_t count,
                                     const int *elements, const double *r, double *values);

typedef struct {
    double minimum, maximum; /* at the points */
    double integral;         /* about an axis, all the way round */
    double size;             /* the length, area or volume */
} LobattoMeasures;

/* Over a named boundary or object, or a named region, or the part of the one that lies in the
 * other. With NULL for both it is the whole mesh, or all walls for a quantity such as "shear". */
LobattoStatus lobatto_results_measure(LobattoResults *results, const char *formula,
                                      const char *boundary, const char *region,
                                      LobattoMeasures *measures);

/* The rows of NAME.his, or with `table` 1 of NAME.table.his, which a run writes if the first is a
 * list of Nek5000's probes. With no such file there are no columns. It lasts until the next such
 * call. */
LobattoStatus lobatto_results_history(LobattoResults *results, int table,
                                      const LobattoHistory **history);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
