#include "nek5000/pointwise.h"

#include <ctype.h>
#include <dlfcn.h>
#include <math.h>
#include <string.h>

#include "mesh/place.h"
#include "mesh/reference.h"

static bool has_properties(const Layer *layer)
{
    const Settings *settings = &layer->user.session->settings;
    return layer->pointwise.properties &&
           (settings->user_properties || settings->user_property_switch);
}

static const char *routine_for(const User *user, Question question, int field)
{
    const Layer *layer = (const Layer *)user;
    const Pointwise *point = &layer->pointwise;
    const bool fluid = field == FIELD_VELOCITY;
    switch (question) {
    case ASK_INITIAL:
        return point->initial ? "a value from useric" : NULL;
    case ASK_BOUNDARY:
        return point->boundary ? "a value from userbc" : NULL;
    case ASK_SOURCE:
        if (fluid)
            return point->drive && !layer->idle_force ? "a force from userf" : NULL;
        return point->heat && !layer->idle_heat ? "qvol from userq" : NULL;
    case ASK_DIFFUSIVITY:
        return has_properties(layer) && (!fluid || user->session->settings.stress_form)
                   ? "udiff from uservp"
                   : NULL;
    default:
        return has_properties(layer) && !fluid ? "utrans from uservp" : NULL;
    }
}

static void present(const Layer *layer, const Site *site)
{
    const Pointwise *to = &layer->pointwise;
    const LobattoPoint *point = &site->point;
    *to->x = point->x;
    *to->y = point->y;
    *to->z = point->z;
    *to->r = sqrt(point->x * point->x + point->y * point->y);
    if (layer->uses_angle)
        *to->theta = atan2(point->y, point->x);
    *to->u[0] = point->ux;
    *to->u[1] = point->uy;
    *to->u[2] = point->uz;
    *to->temp = layer->user.session->settings.heat
                    ? point->temp
                    : to->t[(size_t)layer->local[point->element - 1] * layer->points + site->node];
    for (int k = 0; k < layer->user.session->settings.scalar_count; k++)
        to->ps[k] = site->scalars[k];
    *to->time = point->time;
    *to->ifield = point->field + 1;
}

static void ask_boundary(const Layer *layer, const Site *site, const int *node, double *values)
{
    const Pointwise *point = &layer->pointwise;
    const BoundaryKind kind = site->condition->kind;
    double *const *variables = point->values[kind];
    const char *letters = boundary_info(kind)->letters;
    for (size_t k = 0; k < 3; k++)
        point->cbu[k] = (char)(k < strlen(letters) ? tolower(letters[k]) : ' ');
    /* A velocity or temperature that the routine leaves alone stays as it is. */
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        if (variables[k] && variables[k] != point->temp && (k > 2 || variables[k] != point->u[k]))
            *variables[k] = 0;
    if (*variables == point->temp && site->point.field >= FIELD_SCALAR)
        *point->temp = site->scalars[site->point.field - FIELD_SCALAR];
    point->boundary(node, node + 1, node + 2, &site->point.face, &site->point.element);
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        values[k] = variables[k] ? *variables[k] : 0;
}

static void ask_properties(const Layer *layer, const Site *site, const int *node)
{
    const Pointwise *point = &layer->pointwise;
    const size_t at = site->point.field * layer_field_size(layer) +
                      (size_t)layer->local[site->point.element - 1] * layer->points + site->node;
    *point->udiff = point->vdiff[at];
    *point->utrans = point->vtrans[at];
    point->properties(node, node + 1, node + 2, &site->point.element);
    point->vdiff[at] = *point->udiff;
    point->vtrans[at] = *point->utrans;
}

static void answer(User *user, Question question, Site *site, double *values)
{
    const Layer *layer = (const Layer *)user;
    const Pointwise *point = &layer->pointwise;
    const int n = layer->rule.n, line = site->node / n;
    const int node[3] = {site->node - line * n + 1, line % n + 1, line / n + 1};
    const bool fluid = site->point.field == FIELD_VELOCITY;
    double *const *results = fluid ? point->u : &point->temp;
    present(layer, site);
    /* Within a step, istep is the number of that step. */
    *point->istep = user->simulation->step +
                    (question == ASK_SOURCE || site->point.time > user->simulation->time);
    if (question == ASK_BOUNDARY) {
        ask_boundary(layer, site, node, values);
        return;
    }
    if (question == ASK_INITIAL)
        point->initial(node, node + 1, node + 2, &site->point.element);
    else if (question == ASK_SOURCE) {
        results = fluid ? point->force : &point->qvol;
        *point->force[0] = *point->force[1] = *point->force[2] = *point->qvol = 0;
        (fluid ? point->drive : point->heat)(node, node + 1, node + 2, &site->point.element);
    } else {
        ask_properties(layer, site, node);
        *values = question == ASK_DIFFUSIVITY ? *point->udiff : *point->utrans;
        return;
    }
    for (int k = 0; k < (fluid ? 3 : 1); k++)
        values[k] = *results[k];
}

void layer_find_pointwise(Layer *layer)
{
    Pointwise *point = &layer->pointwise;
    *point = (Pointwise){.x = reals(layer, "x"),
                         .y = reals(layer, "y"),
                         .z = reals(layer, "z"),
                         .r = reals(layer, "r"),
                         .theta = reals(layer, "theta"),
                         .temp = reals(layer, "temp"),
                         .ps = reals(layer, "ps"),
                         .qvol = reals(layer, "qvol"),
                         .udiff = reals(layer, "udiff"),
                         .utrans = reals(layer, "utrans"),
                         .time = reals(layer, "time"),
                         .t = reals(layer, "t"),
                         .vdiff = reals(layer, "vdiff"),
                         .vtrans = reals(layer, "vtrans"),
                         .istep = integers(layer, "istep"),
                         .ifield = integers(layer, "ifield"),
                         .cbu = layer_variable(layer, "cbu")};
    for (int axis = 0; axis < 3; axis++) {
        point->u[axis] = reals_along(layer, "u?", axis);
        point->force[axis] = reals_along(layer, "ff?", axis);
    }
    for (int kind = 0; kind < BOUNDARY_KIND_COUNT; kind++)
        for (int k = 0; k < boundary_value_count(boundary_info((BoundaryKind)kind)); k++)
            point->values[kind][k] = reals(layer, boundary_info((BoundaryKind)kind)->variables[k]);
    void *library = layer->user.library;
    *(void **)&point->initial = dlsym(library, "useric_");
    *(void **)&point->boundary = dlsym(library, "userbc_");
    *(void **)&point->drive = dlsym(library, "userf_");
    *(void **)&point->heat = dlsym(library, "userq_");
    *(void **)&point->properties = dlsym(library, "uservp_");
    layer->user.routine_for = routine_for;
    layer->user.answer = answer;
}

static bool check_node(const Layer *layer, const Site *site, Error *error)
{
    const Session *session = layer->user.session;
    const Settings *settings = &session->settings;
    const Pointwise *point = &layer->pointwise;
    const bool dense = fabs(*point->utrans - settings->density) <= 1e-12 * settings->density;
    if (dense && (settings->stress_form ||
                  fabs(*point->udiff - settings->viscosity) <= 1e-12 * settings->viscosity))
        return true;
    const double x[3] = {site->point.x, site->point.y, site->point.z};
    return error_input(error, session->user_file, 0,
                       "uservp gives the fluid the %s %.9g at %s, and the session %.9g; %s",
                       dense ? "viscosity" : "density", dense ? *point->udiff : *point->utrans,
                       place_of_point(layer->dim, x).text,
                       dense ? settings->viscosity : settings->density,
                       dense ? "make them agree, or for a viscosity that varies set IFSTRS=T"
                             : "make them agree, as a density that varies is not supported");
}

/* The fluid as Fortran's arrays hold it. */
typedef struct {
    const double *x[3], *u[3], *t;
} Arrays;

static void describe_node(const Layer *layer, const Arrays *arrays, int e, int node, Site *site)
{
    const size_t at = (size_t)e * layer->points + node;
    site->node = node;
    site->point = (LobattoPoint){.element = layer->elements[e] + 1,
                                 .time = layer->user.simulation->time,
                                 .x = arrays->x[0][at],
                                 .y = arrays->x[1][at],
                                 .z = arrays->x[2][at],
                                 .ux = arrays->u[0][at],
                                 .uy = arrays->u[1][at],
                                 .uz = arrays->u[2][at],
                                 .temp = arrays->t[at]};
    for (int k = 0; k < layer->user.session->settings.scalar_count; k++)
        site->scalars[k] = arrays->t[(k + 1) * layer_field_size(layer) + at];
}

static Arrays find_arrays(const Layer *layer)
{
    Arrays arrays = {.t = reals(layer, "t")};
    for (int axis = 0; axis < 3; axis++) {
        arrays.x[axis] = reals_along(layer, "?m1", axis);
        arrays.u[axis] = reals_along(layer, "v?", axis);
    }
    return arrays;
}

void layer_initial_temperature(Layer *layer, double *t)
{
    const Arrays arrays = find_arrays(layer);
    for (int e = 0; layer->pointwise.initial && e < layer->count; e++)
        for (int node = 0; node < layer->points; node++) {
            Site site = {0};
            double values[MAX_CONDITION_VALUES];
            describe_node(layer, &arrays, e, node, &site);
            site.point.field = FIELD_TEMPERATURE;
            answer(&layer->user, ASK_INITIAL, &site, values);
            t[(size_t)e * layer->points + node] = values[0];
        }
}

static bool check_properties(Layer *layer, const Arrays *arrays, int e, Error *error)
{
    for (int node = 0; node < layer->points; node++) {
        Site site = {0};
        double unused[MAX_CONDITION_VALUES];
        describe_node(layer, arrays, e, node, &site);
        answer(&layer->user, ASK_CAPACITY, &site, unused);
        if (!check_node(layer, &site, error))
            return false;
    }
    return true;
}

/* Without the stress form, Nek5000 takes the tangential velocity of an ON face from userbc. Ours
 * is 0. */
static bool check_outflow(Layer *layer, const Arrays *arrays, int e, int face, Error *error)
{
    const int nodes = layer->points / layer->rule.n, number = mesh_face_number(face);
    const double *normal[] = {reals(layer, "unx"), reals(layer, "uny"), reals(layer, "unz")};
    const Condition velocity = {.kind = BOUNDARY_VELOCITY};
    for (int k = 0; k < nodes; k++) {
        Site site = {.condition = &velocity};
        describe_node(layer, arrays, e, face_node(layer->rule.n, face, k), &site);
        site.point.face = number;
        double u[MAX_CONDITION_VALUES], along = 0, square = 0;
        answer(&layer->user, ASK_BOUNDARY, &site, u);
        u[2] *= layer->dim == 3;
        for (int axis = 0; axis < 3; axis++) {
            along += u[axis] * normal[axis][((size_t)e * MAX_FACES + number - 1) * nodes + k];
            square += u[axis] * u[axis];
        }
        if (square - along * along > 1e-10 * square)
            return error_input(
                error, layer->user.session->user_file, 0,
                "userbc gives a tangential velocity on the ON face %d of element %d, "
                "which is not supported; use O or v there",
                number, site.point.element);
    }
    return true;
}

bool layer_check_fluid(Layer *layer, Error *error)
{
    const Session *session = layer->user.session;
    const Transport *velocity = layer->user.simulation->fields[FIELD_VELOCITY];
    const bool outflows = velocity && layer->nek5000_case && layer->pointwise.boundary &&
                          !session->settings.stress_form &&
                          velocity->conditions->kinds & BIT(BOUNDARY_OUTFLOW_NORMAL);
    if (!velocity || !(outflows || has_properties(layer)))
        return true;
    const Arrays arrays = find_arrays(layer);
    bool ok = true;
    for (int e = 0; ok && e < layer->fluid_count; e++) {
        ok = !has_properties(layer) || check_properties(layer, &arrays, e, error);
        for (int face = 0; ok && outflows && face < 2 * layer->dim; face++)
            if (session_condition(session, FIELD_VELOCITY, layer->elements[e], face)->kind ==
                BOUNDARY_OUTFLOW_NORMAL)
                ok = check_outflow(layer, &arrays, e, face, error);
    }
    return comm_agree(&layer->user.comm, ok, error);
}
