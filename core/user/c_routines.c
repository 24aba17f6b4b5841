#include "user/c_routines.h"

#include <dlfcn.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "sem/mapping.h"
#include "session/values.h"
#include "solve/stage_state.h"

EMBED_TEXT(header_text, "core/user/lobatto_user.h");

enum { START, MESH, STEP, INITIAL, SOURCE, BOUNDARY, VISCOSITY, CONDUCTIVITY, CAPACITY, ROUTINES };

static const char *const names[ROUTINES] = {"user_start",     "user_mesh",         "user_step",
                                            "user_initial",   "user_source",       "user_boundary",
                                            "user_viscosity", "user_conductivity", "user_capacity"};

typedef union {
    void *address;
    void (*start)(const LobattoRun *run);
    void (*mesh)(const LobattoRun *run, double *x);
    LobattoVerdict (*step)(const LobattoRun *run);
    void (*values)(const LobattoPoint *point, double *values);
    LobattoFunction property;
} Entry;

typedef struct {
    User user;
    LobattoRun run;
    Entry entries[ROUTINES];
    bool in_step;
    Error misuse; /* of the run's functions; its status is STATUS_OK until then */
} CRoutines;

static CRoutines *owner_of(const LobattoRun *run)
{
    return (CRoutines *)((char *)run - offsetof(CRoutines, run));
}

static double run_value(const LobattoRun *run, const char *expression)
{
    CRoutines *routines = owner_of(run);
    const Session *session = routines->user.session;
    const Value value = {.statement = string_copy(expression)};
    double number = NAN;
    if (!session_evaluate(session, &value, session->constant_count, &number, &routines->misuse))
        error_locate(&routines->misuse, session->user_file, 0);
    free(value.statement);
    return number;
}

static double reduce(const LobattoRun *run, LobattoFunction function, bool integral)
{
    CRoutines *routines = owner_of(run);
    Simulation *simulation = routines->user.simulation;
    if (!routines->in_step) {
        error_input(&routines->misuse, routines->user.session->user_file, 0,
                    "asks for an integral or a maximum outside user_step; ask there, and keep it");
        return NAN;
    }
    const Space *space = simulation->space;
    const State state = stage_present(simulation, NOW);
    const int count = space->points * LANES;
    double *x = NEW_ARRAY(double, 3 * count), sum = 0, largest = -INFINITY;
    const double *const position[] = {x, x + count, x + 2 * count};
    Site site = {.point.run = run};
    for (int batch = 0; batch < space->batch_count; batch++) {
        mapping_locate(space->mapping, batch);
        memcpy(x, space->mapping->position, (size_t)space->dim * count * sizeof *x);
        const Nodes nodes = {&state, NULL, (size_t)batch * count, count, position};
        for (int k = 0; k < count; k++) {
            if (!user_site(&routines->user, &nodes, k, &site))
                continue;
            const double value = function(&site.point);
            const double mass = ((const double *)space->mass)[nodes.first + k];
            sum += mass > 0 ? mass * value : 0;
            largest = isnan(value) ? INFINITY : fmax(largest, value);
        }
    }
    free(x);
    const Comm *comm = &routines->user.comm;
    return integral ? comm_sum_one(comm, sum) : comm_max_one(comm, largest);
}

static double run_integral(const LobattoRun *run, LobattoFunction function)
{
    return reduce(run, function, true);
}

static double run_maximum(const LobattoRun *run, LobattoFunction function)
{
    return reduce(run, function, false);
}

/* The density stays the session's: there is no routine for it. */
static int entry_for(Question question, int field)
{
    if (question == ASK_DIFFUSIVITY)
        return field == FIELD_VELOCITY ? VISCOSITY : CONDUCTIVITY;
    if (question == ASK_CAPACITY)
        return field == FIELD_VELOCITY ? -1 : CAPACITY;
    return question == ASK_INITIAL ? INITIAL : question == ASK_SOURCE ? SOURCE : BOUNDARY;
}

static const char *routine_for(const User *user, Question question, int field)
{
    static const char *const results[ROUTINES] = {[INITIAL] = "a value from user_initial",
                                                  "a value from user_source",
                                                  "a value from user_boundary",
                                                  "the value of user_viscosity",
                                                  "the value of user_conductivity",
                                                  "the value of user_capacity"};
    const int entry = entry_for(question, field);
    return entry >= 0 && ((const CRoutines *)user)->entries[entry].address ? results[entry] : NULL;
}

static void answer(User *user, Question question, Site *site, double *values)
{
    CRoutines *routines = (CRoutines *)user;
    const int entry = entry_for(question, site->point.field);
    site->point.run = &routines->run;
    if (entry >= VISCOSITY)
        *values = routines->entries[entry].property(&site->point);
    else if (entry >= 0)
        routines->entries[entry].values(&site->point, values);
}

static bool check_use(CRoutines *routines, Error *error)
{
    if (routines->misuse.status != STATUS_OK)
        *error = routines->misuse;
    return comm_agree(&routines->user.comm, routines->misuse.status == STATUS_OK, error);
}

static bool observe(User *user, Error *error)
{
    CRoutines *routines = (CRoutines *)user;
    const Entry *step = &routines->entries[STEP];
    routines->run.step = user->simulation->step;
    routines->run.time = user->simulation->time;
    routines->in_step = true;
    const double verdict =
        step->address ? comm_max_one(&user->comm, step->step(&routines->run)) : LOBATTO_GO_ON;
    routines->in_step = false;
    user->finished = verdict == LOBATTO_FINISH;
    return check_use(routines, error) &&
           (verdict < LOBATTO_FAIL ||
            error_failure(error, "%s: user_step has failed the run at step %d",
                          user->session->user_file, routines->run.step));
}

static bool deform(CRoutines *routines, Error *error)
{
    Session *session = routines->user.session;
    const Mesh *mesh = session->mesh;
    const Rule rule = rule_gll(session->settings.norder);
    const int dim = mesh->dim, points = integer_power(rule.n, dim);
    Shapes *shapes = shapes_create(mesh, error);
    if (!shapes)
        return false;
    double *all = NEW_ARRAY(double, (size_t)mesh->element_count *dim *points), *x = all;
    for (int element = 0; element < mesh->element_count; element++, x += dim * points) {
        shapes_evaluate(shapes, element, rule.n, rule.points, x);
        for (int p = 0; p < points; p++) {
            double node[3] = {x[p], x[points + p], dim == 3 ? x[2 * points + p] : 0};
            routines->entries[MESH].mesh(&routines->run, node);
            for (int axis = 0; axis < dim; axis++)
                x[axis * points + p] = node[axis];
        }
    }
    shapes_destroy(shapes);
    routines->user.deformation = deformation_create(session, all, error);
    free(all);
    return routines->user.deformation != NULL;
}

static bool load(CRoutines *routines, BuildMode mode, Error *error)
{
    /* A misspelt routine would never be called, so only those of the header may be external. */
    static const char *const flags[] = {
        "-O2", "-Werror=missing-prototypes", "-Werror=implicit-function-declaration", "-Wl,-z,defs",
        /* Or the compiler would work out a call of the user's function by that name as the
           library's. */
        "-fno-builtin-gamma", "-fno-builtin-index", "-fno-builtin-j0", "-fno-builtin-j1",
        "-fno-builtin-jn", "-fno-builtin-y0", "-fno-builtin-y1", "-fno-builtin-yn",
        "-fno-builtin-exp10", "-fno-builtin-finite", "-lm", NULL};
    User *user = &routines->user;
    Recipe recipe = {
        user->session->user_file,   "user.c", "cc", "LOBATTO_CC", .flags = flags, .in_c = true,
        .compiled = &user->compiled};
    recipe_add(&recipe, "lobatto_user.h", string_copy(header_text));
    user->library = library_load(&user->comm, &recipe, mode, error);
    recipe_release(&recipe);
    if (!user->library)
        return false;
    for (int k = 0; k < ROUTINES; k++)
        routines->entries[k].address = dlsym(user->library, names[k]);
    user->hook = routines->entries[STEP].address ? names[STEP] : NULL;
    if (routines->entries[START].address)
        routines->entries[START].start(&routines->run);
    return check_use(routines, error) && (!routines->entries[MESH].address ||
                                          comm_agree(&user->comm, deform(routines, error), error));
}

User *c_routines_create(const Comm *comm, Session *session, BuildMode mode, Error *error)
{
    CRoutines *routines = NEW(CRoutines);
    routines->user = (User){.comm = *comm,
                            .session = session,
                            .routine_for = routine_for,
                            .answer = answer,
                            .observe = observe};
    routines->run = (LobattoRun){.dim = session->mesh->dim,
                                 .rank = comm->rank,
                                 .ranks = comm->size,
                                 .value = run_value,
                                 .integral = run_integral,
                                 .maximum = run_maximum};
    if (load(routines, mode, error))
        return &routines->user;
    user_destroy(&routines->user);
    return NULL;
}
