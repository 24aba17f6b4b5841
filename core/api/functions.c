/* The solver asks a routine for one component at a time, on a boundary's patch or on one batch of
 * elements. A function answers for all components at once. One that does not read the solution is
 * asked about the whole of this rank's mesh, since a call into another language is dear. */
#include "api/functions.h"

#include <math.h>
#include <string.h>

#include "api/placing.h"
#include "base/memory.h"
#include "base/text.h"
#include "sem/mapping.h"
#include "session/values.h"

enum { POSITIONS = 3, NORMALS = 3, STATE_VARIABLES = 4 };

typedef struct Function Function;

typedef struct {
    Routine routine;
    Function *function;
    int component;
} Component;

struct Function {
    Functions *owner;
    Placing placing;
    LobattoDependence dependence;
    LobattoValues *call;
    void *context;
    char *name;
    Component components[MAX_CONDITION_VALUES];
    int component_count;
    bool failed;

    /* The latest answer, for `count` nodes from `first`. */
    bool answered;
    Nodes nodes;
    double time;
    int component;  /* that was taken last */
    double *values; /* [component][node] */
    Function *next;
};

struct Functions {
    const ApiState *state;
    const Simulation *simulation;
    Function *first;
};

Functions *functions_create(const ApiState *state)
{
    Functions *functions = NEW(Functions);
    functions->state = state;
    return functions;
}

static void function_destroy(Function *function)
{
    placing_clear(&function->placing);
    free(function->name);
    free(function->values);
    free(function);
}

void functions_destroy(Functions *functions)
{
    while (functions && functions->first) {
        Function *function = functions->first;
        functions->first = function->next;
        function_destroy(function);
    }
    free(functions);
}

static int element_at(const Space *space, int index)
{
    return space->domain->element[index / LANES / space->points * LANES + index % LANES];
}

/* Lists, in chosen[node], those that are no padding and lie in the field. Returns how many. */
static int choose_nodes(const Function *function, const Nodes *nodes, int *chosen, int *elements,
                        int *groups)
{
    const Simulation *simulation = function->owner->simulation;
    int count = 0;
    for (int k = 0; k < nodes->count; k++) {
        const int element = element_at(simulation->space, nodes->patch ? nodes->patch->index[k]
                                                                       : (int)nodes->first + k);
        if (element < 0 || !session_covers(simulation->session, function->placing.field, element))
            continue;
        elements[count] = element + 1;
        groups[count] = session_group(simulation->session, element);
        chosen[count++] = k;
    }
    return count;
}

/* Takes the next array from `room`, and fills it from all[node], or with zeros if that is NULL. */
static const double *pick(double **room, const double *all, int count, const int *chosen)
{
    double *picked = *room;
    for (int k = 0; all && k < count; k++)
        picked[k] = all[chosen[k]];
    *room += count;
    return picked;
}

static const double *pick_variable(double **room, const Nodes *nodes, int variable, int count,
                                   const int *chosen)
{
    for (int k = 0; k < count; k++)
        (*room)[k] = state_value(nodes->state, variable,
                                 nodes->patch ? nodes->patch->index[chosen[k]]
                                              : (int)nodes->first + chosen[k]);
    return pick(room, NULL, count, chosen);
}

/* `room` is zeroed, for all the arrays of doubles. */
static void describe_points(const Function *function, const Nodes *nodes, const int *chosen,
                            double *room, LobattoPoints *points)
{
    const int count = points->count;
    const double **positions[] = {&points->x, &points->y, &points->z},
                 **normals[] = {&points->nx, &points->ny, &points->nz},
                 **variables[] = {&points->ux, &points->uy, &points->uz, &points->temp};
    for (int c = 0; c < POSITIONS; c++)
        *positions[c] = pick(&room, nodes->position[c], count, chosen);
    for (int c = 0; nodes->patch && c < NORMALS; c++)
        *normals[c] = pick(&room, nodes->patch->frame[0][c], count, chosen);
    if (function->dependence != LOBATTO_OF_SOLUTION)
        return;
    for (int k = 0; k < STATE_VARIABLES; k++)
        *variables[k] = pick_variable(&room, nodes, VARIABLE_UX + k, count, chosen);
    points->scalars = room;
    for (int k = 0; k < points->scalar_count; k++)
        pick_variable(&room, nodes, VARIABLE_PS1 + k, count, chosen);
}

static void ask(Function *function, const Nodes *nodes)
{
    const Functions *owner = function->owner;
    const size_t all = (size_t)nodes->count, components = (size_t)function->component_count;
    int *chosen = NEW_ARRAY(int, 3 * all), *elements = chosen + all, *groups = elements + all;
    const bool solution = function->dependence == LOBATTO_OF_SOLUTION;
    LobattoPoints points = {choose_nodes(function, nodes, chosen, elements, groups),
                            function->component_count,
                            nodes->state->time,
                            elements,
                            groups,
                            .scalar_count =
                                solution ? owner->simulation->session->settings.scalar_count : 0};
    const size_t count = (size_t)points.count;
    const size_t arrays = POSITIONS + (nodes->patch ? NORMALS : 0) +
                          (solution ? STATE_VARIABLES + points.scalar_count : 0);
    double *answer = NEW_ARRAY(double, (components + arrays) * count);
    describe_points(function, nodes, chosen, answer + components * count, &points);
    if (count > 0 && !function->failed) {
        api_suspend(owner->state);
        function->failed = function->call(function->context, &points, answer) != 0;
        api_resume(owner->state);
    }
    free(function->values);
    function->values = NEW_ARRAY(double, components *all);
    for (size_t c = 0; c < components; c++)
        for (size_t k = 0; k < count; k++)
            function->values[c * all + chosen[k]] = function->failed ? NAN : answer[c * count + k];
    function->answered = true;
    function->nodes = *nodes;
    function->time = nodes->state->time;
    free(answer);
    free(chosen);
}

/* The solver is in the midst of a batch, so its mapping is left alone. */
static void ask_everywhere(Function *function, const State *state)
{
    const Space *space = function->owner->simulation->space;
    const size_t count = space->size * LANES, share = (size_t)space->points * LANES;
    Mapping *mapping = mapping_create(&space->geometry, &space->rule);
    double *x = NEW_ARRAY(double, POSITIONS *count);
    for (int batch = 0; batch < space->batch_count; batch++) {
        mapping_locate(mapping, batch);
        for (int c = 0; c < space->dim; c++)
            memcpy(x + c * count + batch * share, mapping->position + c * space->points,
                   share * sizeof *x);
    }
    ask(function,
        &(Nodes){state, NULL, 0, (int)count, (const double *[]){x, x + count, x + 2 * count}});
    free(x);
    mapping_destroy(mapping);
}

static void evaluate(const Routine *routine, const Nodes *nodes, double *out)
{
    const Component *component = (const Component *)routine;
    Function *function = component->function;
    const Nodes *latest = &function->nodes;
    const bool timely = function->answered && function->time == nodes->state->time;
    if (!nodes->patch && function->dependence == LOBATTO_OF_TIME &&
        !function->owner->simulation->mesh_velocity) {
        if (!timely)
            ask_everywhere(function, nodes->state);
    } else if (!timely || component->component != function->component + 1 ||
               latest->state != nodes->state || latest->patch != nodes->patch ||
               latest->first != nodes->first)
        ask(function, nodes);
    function->component = component->component;
    if (component->component >= function->component_count) { /* a third, in the plane */
        memset(out, 0, (size_t)nodes->count * sizeof *out);
        return;
    }
    memcpy(out,
           function->values + (size_t)component->component * latest->count +
               (nodes->first - latest->first),
           (size_t)nodes->count * sizeof *out);
}

bool functions_add(Functions *functions, const Session *session, const FunctionSpec *spec,
                   Error *error)
{
    Placing placing;
    if (!placing_find(&placing, session, spec->field, spec->boundary, spec->kind, error))
        return false;
    Function **link = &functions->first;
    while (*link)
        if (placing_is_same(&(*link)->placing, &placing)) {
            Function *replaced = *link;
            *link = replaced->next;
            function_destroy(replaced);
        } else
            link = &(*link)->next;
    *link = NEW(Function);
    **link = (Function){
        functions,
        placing,
        spec->dependence,
        spec->function,
        spec->context,
        .name = spec->boundary
                    ? string_format("the function for the %s on %s", spec->field, spec->boundary)
                    : string_format("the function for the source of %s", spec->field)};
    return true;
}

static void fit(Function *function, const Session *session)
{
    const VariableSet plain = VARIABLES_POSITION | VARIABLE_BIT(VARIABLE_TIME);
    const VariableSet readable = (VARIABLE_BIT(STATE_VARIABLES) - 1) << VARIABLE_UX |
                                 (VARIABLE_BIT(session->settings.scalar_count) - 1) << VARIABLE_PS1;
    const VariableSet variables = plain | (function->dependence == LOBATTO_OF_SOLUTION
                                               ? readable & session_variables(session, false)
                                               : 0);
    for (int c = 0; c < MAX_CONDITION_VALUES; c++)
        function->components[c] = (Component){{function->name, variables, evaluate}, function, c};
    function->component_count = placing_value_count(&function->placing, session);
}

void functions_fit(Functions *functions, const Session *session)
{
    for (Function *function = functions->first; function; function = function->next)
        fit(function, session);
}

bool functions_install(Functions *functions, Session *session, Error *error)
{
    functions_fit(functions, session);
    for (Function *function = functions->first; function; function = function->next) {
        const Routine *routines[MAX_CONDITION_VALUES];
        for (int c = 0; c < MAX_CONDITION_VALUES; c++)
            routines[c] = &function->components[c].routine;
        if (!placing_apply(&function->placing, session, routines, error))
            return false;
    }
    return true;
}

void functions_attach(Functions *functions, const Simulation *simulation)
{
    functions->simulation = simulation;
    functions_renew(functions);
}

bool functions_any(const Functions *functions)
{
    return functions && functions->first;
}

void functions_renew(Functions *functions)
{
    for (Function *function = functions->first; function; function = function->next)
        function->answered = function->failed = false;
}

bool functions_check(const Functions *functions, const Comm *comm, Error *error)
{
    const Function *function = functions->first;
    if (!function)
        return true;
    while (function && !function->failed)
        function = function->next;
    return comm_agree(comm,
                      !function || error_failure(error, "%s has failed at time %.9g",
                                                 function->name, function->time),
                      error);
}
