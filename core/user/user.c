#include "user/user.h"

#include <dlfcn.h>
#include <string.h>

#include "base/memory.h"
#include "session/check/check.h"
#include "session/notes.h"
#include "session/record.h"

/* One value that a routine gives. */
struct Binding {
    Routine routine;
    User *user;
    Question question;
    int field, component;
    Binding *next;
};

/* The face, counted as in mesh.h, that a node of a patch lies on. */
static int face_of(const Patch *patch, int node)
{
    return patch->faces[node / (patch->count / patch->face_count)] % MAX_FACES;
}

bool user_site(const User *user, const Nodes *nodes, int node, Site *site)
{
    const Space *space = user->simulation->space;
    const State *state = nodes->state;
    const int index = nodes->patch ? nodes->patch->index[node] : (int)nodes->first + node;
    const int batch = index / LANES / space->points;
    const int element = space->domain->element[batch * LANES + index % LANES];
    if (element < 0)
        return false;
    LobattoPoint *point = &site->point;
    site->node = index / LANES - batch * space->points;
    point->element = element + 1;
    point->group = session_group(user->session, element);
    point->face = nodes->patch ? mesh_face_number(face_of(nodes->patch, node)) : 0;
    point->boundary = "";
    point->time = state->time;
    point->x = nodes->position[0][node];
    point->y = nodes->position[1][node];
    point->z = space->dim == 3 ? nodes->position[2][node] : 0;
    point->ux = state_value(state, VARIABLE_UX, index);
    point->uy = state_value(state, VARIABLE_UY, index);
    point->uz = state_value(state, VARIABLE_UZ, index);
    point->temp = state_value(state, VARIABLE_TEMP, index);
    for (int k = 0; k < user->session->settings.scalar_count; k++)
        site->scalars[k] = state_value(state, VARIABLE_PS1 + k, index);
    point->scalars = site->scalars;
    return true;
}

static void ask(const Binding *binding, const Nodes *nodes)
{
    User *user = binding->user;
    if (nodes->count > user->latest.capacity) {
        user->latest.capacity = nodes->count;
        user->latest.values =
            memory_resize(user->latest.values, (size_t)nodes->count, sizeof *user->latest.values);
    }
    memset(user->latest.values, 0, (size_t)nodes->count * sizeof *user->latest.values);
    Site site = {.point.field = binding->field};
    for (int k = 0; k < nodes->count; k++) {
        if (!user_site(user, nodes, k, &site) ||
            !session_covers(user->session, binding->field, site.point.element - 1))
            continue;
        if (nodes->patch) {
            site.condition = session_condition(user->session, binding->field,
                                               site.point.element - 1, face_of(nodes->patch, k));
            site.point.boundary = site.condition->name ? site.condition->name : "";
        }
        user->answer(user, binding->question, &site, user->latest.values[k]);
    }
}

/* True if it is the next component of what was just asked. */
static bool follows(const Binding *binding, const Nodes *nodes)
{
    const User *user = binding->user;
    const Binding *before = user->latest.binding;
    return before && before->question == binding->question && before->field == binding->field &&
           before->component + 1 == binding->component &&
           user->latest.nodes.state == nodes->state && user->latest.nodes.patch == nodes->patch &&
           user->latest.nodes.first == nodes->first && user->latest.time == nodes->state->time;
}

static void evaluate(const Routine *routine, const Nodes *nodes, double *out)
{
    const Binding *binding = (const Binding *)routine;
    User *user = binding->user;
    if (!follows(binding, nodes))
        ask(binding, nodes);
    user->latest.binding = binding;
    user->latest.nodes = *nodes;
    user->latest.time = nodes->state->time;
    for (int k = 0; k < nodes->count; k++)
        out[k] = user->latest.values[k][binding->component];
}

/* Nothing tells what a routine reads, so it depends on all that there is. */
static VariableSet visible_variables(const User *user, Question question)
{
    const Session *session = user->session;
    const Settings *settings = &session->settings;
    const VariableSet time = VARIABLE_BIT(VARIABLE_TIME);
    if (question == ASK_INITIAL)
        return VARIABLES_POSITION | (user->steady_initial ? 0 : time);
    const int components = settings->flow || settings->advection ? session_components(session) : 0;
    return VARIABLES_POSITION | time | (VARIABLE_BIT(components) - 1) << VARIABLE_UX |
           (settings->heat ? VARIABLE_BIT(VARIABLE_TEMP) : 0) |
           (VARIABLE_BIT(settings->scalar_count) - 1) << VARIABLE_PS1;
}

static const Routine *bind(User *user, Question question, int field, int component)
{
    const char *name = user->routine_for(user, question, field);
    if (!name)
        return NULL;
    Binding *binding = NEW(Binding);
    *binding = (Binding){{name, visible_variables(user, question), evaluate},
                         user,
                         question,
                         field,
                         component,
                         user->bindings};
    user->bindings = binding;
    return &binding->routine;
}

static void bind_values(User *user, Question question, int field, int count, Value *values)
{
    for (int k = 0; k < count; k++) {
        if (values[k].routine) /* one of the program that runs the session */
            continue;
        if (!values[k].statement)
            values[k].routine = bind(user, question, field, k);
        else if (question != ASK_BOUNDARY && user->routine_for(user, question, field))
            session_note(user->session, "the statement %s takes the place of %s",
                         values[k].statement, user->routine_for(user, question, field));
    }
}

bool user_install(User *user, Error *error)
{
    Session *session = user->session;
    for (int field = 0; field < FIELD_SCALAR + session->settings.scalar_count; field++) {
        Field *owner = &session->fields[field];
        const int components = field == FIELD_VELOCITY ? session_components(session) : 1;
        bind_values(user, ASK_INITIAL, field, components, owner->initial);
        bind_values(user, ASK_SOURCE, field, components, owner->source);
        owner->properties[PROPERTY_DIFFUSIVITY] = bind(user, ASK_DIFFUSIVITY, field, 0);
        owner->properties[PROPERTY_CAPACITY] = bind(user, ASK_CAPACITY, field, 0);
        for (int k = 0; k < owner->condition_count; k++) {
            Condition *condition = &owner->conditions[k];
            if (condition->computed && !condition_has_statements(condition))
                bind_values(user, ASK_BOUNDARY, field,
                            boundary_value_count(condition_info(condition)), condition->values);
        }
    }
    const Settings *settings = &session->settings;
    if (settings->heat && settings->heat_source != 0 &&
        session->fields[FIELD_TEMPERATURE].source->routine)
        session_note(session, "the user file's source takes the place of the parameter QVOL");
    session->routines_loaded = true;
    return comm_agree(&user->comm, session_check(session, error), error);
}

bool user_attach(User *user, Simulation *simulation, Error *error)
{
    if (!user)
        return true;
    user->simulation = simulation;
    return !user->attach || user->attach(user, error);
}

bool user_observe(User *user, Error *error)
{
    return !user || user->observe(user, error);
}

void user_checkpoint(User *user, Checkpoint *checkpoint)
{
    if (!user)
        return;
    checkpoint_flag(checkpoint, "user.keeps_history", &user->keeps_history);
    if (user->checkpoint)
        user->checkpoint(user, checkpoint);
}

bool user_resume(User *user, Error *error)
{
    if (!user)
        return true;
    if (user->hook)
        session_note(user->session,
                     "the saved variables of %s start afresh, as no checkpoint holds them: it has "
                     "seen step 0 and step %d again, but no step between",
                     user->hook, user->simulation->step);
    const bool ok = user->observe(user, error);
    user->recalling = false;
    return ok;
}

void user_destroy(User *user)
{
    if (!user)
        return;
    if (user->release)
        user->release(user);
    for (Binding *binding = user->bindings, *next = NULL; binding; binding = next) {
        next = binding->next;
        free(binding);
    }
    deformation_destroy(user->deformation);
    if (user->library)
        dlclose(user->library);
    free(user->latest.values);
    free(user);
}
