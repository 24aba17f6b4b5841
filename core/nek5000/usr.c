/* The order in which the Fortran routines for the whole mesh are called: usrdat on the corners,
 * usrdat2 on the nodes, usrdat3 once the solver is set up, and userchk before the first step and
 * after each. */
#include "nek5000/usr.h"

#include <dlfcn.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "nek5000/fields.h"
#include "nek5000/flow_rate.h"
#include "nek5000/geometry.h"
#include "nek5000/held.h"
#include "nek5000/layer.h"
#include "nek5000/mesh.h"
#include "nek5000/pointwise.h"
#include "nek5000/requests.h"
#include "nek5000/settings.h"
#include "nek5000/sources.h"

/* The two languages buffer their output apart. */
static bool call(Layer *layer, const char *symbol, Error *error)
{
    void (*routine)(void), (*flush)(void);
    *(void **)&routine = dlsym(layer->user.library, symbol);
    *(void **)&flush = layer_variable(layer, "flush");
    (void)fflush(stdout);
    if (routine)
        routine();
    flush();
    if (layer->fault.status != STATUS_OK)
        *error = layer->fault;
    return comm_agree(&layer->user.comm,
                      layer->fault.status == STATUS_OK && layer_take_settings(layer, error),
                      error) &&
           layer_take_flow_rate(layer, error);
}

/* Until uservp says otherwise. */
static void give_properties(const Layer *layer)
{
    const Session *session = layer->user.session;
    double *diffusivity = reals(layer, "vdiff"), *capacity = reals(layer, "vtrans");
    for (int field = 0; field < MAX_FIELDS; field++)
        for (int e = 0; session_solves(session, field) && e < layer->count; e++) {
            const Material material =
                session_material(session, field, session_group(session, layer->elements[e]));
            const size_t first = field * layer_field_size(layer) + (size_t)e * layer->points;
            for (int p = 0; p < layer->points; p++) {
                diffusivity[first + p] = material.diffusivity.number;
                capacity[first + p] = material.capacity.number;
            }
        }
}

static bool follow_mesh(Layer *layer, Error *error)
{
    if (!layer_give_nodes(layer, error))
        return false;
    const size_t size = (size_t)layer->fluid_count * layer->points;
    double *inverse_mass =
        memcpy(reals(layer, "binvm1"), reals(layer, "bm1"), size * sizeof(double));
    double *inverse_multiplicity = reals(layer, "vmult");
    for (size_t k = 0; k < size; k++)
        inverse_multiplicity[k] = 1;
    layer_assemble(layer, layer->user.simulation->fluid, inverse_mass);
    layer_assemble(layer, layer->user.simulation->fluid, inverse_multiplicity);
    for (size_t k = 0; k < size; k++) {
        inverse_mass[k] = inverse_mass[k] > 0 ? 1 / inverse_mass[k] : 0;
        inverse_multiplicity[k] = 1 / inverse_multiplicity[k];
    }
    return true;
}

static bool attach(User *user, Error *error)
{
    Layer *layer = (Layer *)user;
    const Pressure *pressure = user->simulation->pressure;
    *integers(layer, "ifvcor") = pressure && pressure->closed;
    *reals(layer, "dt") = user->session->settings.time_step;
    give_properties(layer);
    if (!follow_mesh(layer, error) || !call(layer, "usrdat3_", error) ||
        !layer_check_mesh(layer, error))
        return false;
    layer_freeze_temperature(layer);
    return true;
}

static bool observe(User *user, Error *error)
{
    Layer *layer = (Layer *)user;
    if (user->simulation->mesh_velocity && !follow_mesh(layer, error))
        return false;
    layer_give_fields(layer);
    if (user->hook && !(call(layer, "userchk_", error) && layer_check_mesh(layer, error) &&
                        (user->recalling || layer_take_fields(layer, error))))
        return false;
    layer_unsign_step(layer);
    user->finished = comm_any(&user->comm, *integers(layer, "lastep") != 0);
    if (user->recalling)
        layer_give_fields(layer);
    return layer_check_fluid(layer, error);
}

static void exchange_checkpoint(User *user, Checkpoint *checkpoint)
{
    layer_checkpoint_series((Layer *)user, checkpoint);
    layer_checkpoint_held((Layer *)user, checkpoint);
}

static void release(User *user)
{
    Layer *layer = (Layer *)user;
    for (int field = 0; field < MAX_FIELDS; field++)
        free(layer->held[field]);
    free(layer->series);
    free(layer->links);
    free(layer->elements);
    free(layer->owner);
    free(layer->local);
}

/* Whatever the routines have made of the session must still fit the arrays and the routines. */
static bool check_outcome(const Layer *layer, Error *error)
{
    const Session *session = layer->user.session;
    const Settings *settings = &session->settings;
    bool same = true;
    for (int e = 0; e < layer->count; e++)
        same &= session_is_solid(session, layer->elements[e]) == (e >= layer->fluid_count);
    if (comm_any(&layer->user.comm, !same))
        return error_input(error, session->user_file, 0,
                           "turns the flow on or off in a mesh with "
                           "solids, which is not supported; set IFFLOW in the session");
    for (int k = 0; k < session->fields[FIELD_TEMPERATURE].condition_count; k++) {
        const Condition *condition = &session->fields[FIELD_TEMPERATURE].conditions[k];
        if (condition->computed && !condition_has_statements(condition) &&
            !layer->pointwise.values[condition->kind][0])
            return error_input(error, session->user_file, 0,
                               "userbc cannot give the values of a "
                               "%s; use numbers or statements",
                               condition_info(condition)->name);
    }
    return layer->pointwise.properties ||
           !(settings->user_properties || settings->user_property_switch) ||
           error_input(error, session->user_file, 0,
                       "has no uservp, which the session asks for; "
                       "add one, or turn IFUSERVP and USERVP off");
}

static bool set_up(Layer *layer, BuildMode mode, Error *error)
{
    if (!layer_share_elements(layer, error) || !layer_load(layer, mode, error))
        return false;
    void (*begin)(const int *rank, const int *ranks);
    *(void **)&begin = layer_variable(layer, "begin");
    begin(&layer->user.comm.rank, &layer->user.comm.size);
    layer->user.hook = dlsym(layer->user.library, "userchk_") ? "userchk" : NULL;
    layer_serve_requests(layer);
    layer_find_pointwise(layer);
    layer_give_rules(layer);
    layer_give_settings(layer);
    layer_give_mesh(layer);
    if (!call(layer, "usrdat0_", error) || !call(layer, "usrdat_", error))
        return false;
    layer_take_corners(layer);
    if (!layer_give_nodes(layer, error) || !call(layer, "usrdat2_", error))
        return false;
    layer_limit_cfl(layer);
    return layer_take_mesh(layer, error) && check_outcome(layer, error);
}

User *usr_create(const Comm *comm, Session *session, BuildMode mode, Error *error)
{
    const Settings *settings = &session->settings;
    const int dim = session->mesh->dim, n = settings->norder;
    Layer *layer = NEW(Layer);
    *layer = (Layer){.user = {.comm = *comm,
                              .session = session,
                              .steady_initial = true,
                              .attach = attach,
                              .observe = observe,
                              .checkpoint = exchange_checkpoint,
                              .release = release},
                     .nek5000_case = text_equal(path_extension(session->user_file), ".usr"),
                     .temperature_chosen = session->output.temperature,
                     .dim = dim,
                     .points = integer_power(n, dim),
                     .rule = rule_gll(n),
                     .pressure_rule = settings->split || n < 3 ? rule_gll(n) : rule_gauss(n - 2)};
    layer->pressure_points = integer_power(layer->pressure_rule.n, dim);
    if (set_up(layer, mode, error))
        return &layer->user;
    user_destroy(&layer->user);
    return NULL;
}
