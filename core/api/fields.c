/* The public functions that read and write a simulation's fields, and take readings of them. */
#include <math.h>
#include <string.h>

#include "api/handle.h"
#include "base/memory.h"
#include "base/text.h"
#include "results/dump.h"
#include "sem/derivatives.h"

static bool describe(Lobatto *run, const LobattoLayout **layout, Error *error)
{
    if (!api_given(layout, "layout", error) || !handle_need_mesh(run, error))
        return false;
    *layout = &run->nodal->layout;
    return true;
}

LobattoStatus lobatto_layout(Lobatto *run, const LobattoLayout **layout)
{
    HANDLE_RETURN(run, describe(run, layout, &run->state.error));
}

/* A rank may have no elements, and then no array. */
static bool check_arguments(const Lobatto *run, const char *name, const double *values,
                            Error *error)
{
    const bool empty = run->nodal && run->nodal->layout.node_count == 0;
    return comm_agree(
        &run->comm, api_given(name, "name", error) && (empty || api_given(values, "values", error)),
        error);
}

static void read_position(const Nodal *nodal, int axis, double *values)
{
    const Space *space = nodal->simulation->space;
    Vec *x = space_field(space);
    for (int batch = 0; axis < space->dim && batch < space->batch_count; batch++) {
        mapping_locate(space->mapping, batch);
        memcpy(x + (size_t)batch * space->points, space->mapping->position + axis * space->points,
               space->points * sizeof *x);
    }
    nodal_gather(nodal, space, x, values);
    free(x);
}

static void read_weights(const Nodal *nodal, double *values)
{
    const Space *space = nodal->simulation->space;
    nodal_gather(nodal, space, space->mass, values);
    for (size_t i = 0; space->radius && i < nodal->layout.node_count; i++)
        values[i] *= 2 * M_PI;
}

static bool read_field(Lobatto *run, const char *name, double *values, Error *error)
{
    if (!check_arguments(run, name, values, error) || !handle_need_mesh(run, error))
        return false;
    const int axis = text_equal(name, "x") ? 0 : text_equal(name, "y") ? 1 : 2;
    const int field = nodal_find(run->nodal, name);
    if (axis < 2 || text_equal(name, "z"))
        read_position(run->nodal, axis, values);
    else if (text_equal(name, "weight"))
        read_weights(run->nodal, values);
    else if (field < 0)
        return nodal_refuse(run->nodal, name, ", x, y, z, weight", error);
    else if (handle_need_state(run, error))
        nodal_read(run->nodal, field, values);
    else
        return false;
    return true;
}

LobattoStatus lobatto_read_field(Lobatto *run, const char *name, double *values)
{
    HANDLE_RETURN(run, read_field(run, name, values, &run->state.error));
}

static bool read_gradient(Lobatto *run, const char *name, double *values, Error *error)
{
    if (!check_arguments(run, name, values, error) || !handle_need_state(run, error))
        return false;
    const Nodal *nodal = run->nodal;
    const int field = nodal_find(nodal, name);
    if (field < 0)
        return nodal_refuse(nodal, name, "", error);
    const Part *part = &nodal->parts.items[field];
    const Space *space = part->space;
    Vec *u = space_field(space), *local = NEW_ARRAY(Vec, space->dim * space->points);
    const Vec *present = part_at_nodes(nodal->simulation, part, u);
    if (present != u)
        memcpy(u, present, space->size * sizeof *u);
    Vec *gradient = NEW_ARRAY(Vec, space->dim * space->size);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * space->points;
        nodal_gradients(space, batch, 1, &(Vec *){u + first}, local);
        for (int c = 0; c < space->dim; c++)
            memcpy(gradient + c * space->size + first, local + c * space->points,
                   space->points * sizeof *local);
    }
    for (int c = 0; c < space->dim; c++)
        nodal_gather(nodal, space, gradient + c * space->size,
                     values + c * nodal->layout.node_count);
    free(gradient);
    free(local);
    free(u);
    return true;
}

LobattoStatus lobatto_read_gradient(Lobatto *run, const char *name, double *values)
{
    HANDLE_RETURN(run, read_gradient(run, name, values, &run->state.error));
}

/* Initial values take part in the start, and so a run that has begun with others begins again. */
static bool write_field(Lobatto *run, const char *name, const double *values, Error *error)
{
    if (!check_arguments(run, name, values, error) || !handle_need_mesh(run, error))
        return false;
    const int field = nodal_find(run->nodal, name);
    if (field < 0)
        return nodal_refuse(run->nodal, name, "", error);
    const Run *present = run->run;
    if (handle_is_under_way(run) && present->phase == PHASE_FAILED)
        return handle_need_health(run, error);
    GivenFields tried = {0};
    const bool fit = given_fields_add(&tried, run->nodal, field, values, error);
    given_fields_clear(&tried);
    if (!fit)
        return false;
    const bool jumps =
        handle_is_under_way(run) || (!present->under_way && run->options.start != START_AFRESH);
    if (!jumps && present->phase != PHASE_PREPARED) {
        handle_start_again(run);
        if (!handle_need_mesh(run, error))
            return false;
    }
    run->given_waits = jumps;
    return given_fields_add(&run->given, run->nodal, field, values, error);
}

LobattoStatus lobatto_write_field(Lobatto *run, const char *name, const double *values)
{
    HANDLE_RETURN(run, write_field(run, name, values, &run->state.error));
}

LobattoStatus lobatto_write_field_file(Lobatto *run, const char *path)
{
    HANDLE_RETURN(run, api_given(path, "path", &run->state.error) &&
                           handle_need_state(run, &run->state.error) &&
                           dump_write_file(run->run->simulation, path, &run->state.error));
}

static bool probe(Lobatto *run, size_t count, const double *points, double *values, Error *error)
{
    if ((count > 0 &&
         !(api_given(points, "points", error) && api_given(values, "values", error))) ||
        !handle_need_state(run, error))
        return false;
    if (comm_any(&run->comm, comm_max_one(&run->comm, (double)count) != (double)count))
        return error_input(error, NULL, 0,
                           "the ranks ask for different numbers of points; give all the same ones");
    gauges_probe(run->gauges, count, points, values);
    return true;
}

LobattoStatus lobatto_probe(Lobatto *run, size_t count, const double *points, double *values)
{
    HANDLE_RETURN(run, probe(run, count, points, values, &run->state.error));
}

LobattoStatus lobatto_integrate(Lobatto *run, const char *formula, const char *boundary,
                                double *value)
{
    HANDLE_RETURN(run,
                  api_given(formula, "formula", &run->state.error) &&
                      api_given(value, "value", &run->state.error) &&
                      handle_need_state(run, &run->state.error) &&
                      gauges_integrate(run->gauges, formula, boundary, value, &run->state.error));
}

static bool measure(Lobatto *run, const char *column, double *value, Error *error)
{
    return api_given(column, "column", error) && api_given(value, "value", error) &&
           handle_need_state(run, error) &&
           run_is_sound(run->run,
                        gauges_measure(run->gauges, run->run->history, column, value, error),
                        error);
}

LobattoStatus lobatto_measure(Lobatto *run, const char *column, double *value)
{
    HANDLE_RETURN(run, measure(run, column, value, &run->state.error));
}

static bool give_history(Lobatto *run, const LobattoHistory **history, Error *error)
{
    if (!api_given(history, "history", error) || !handle_need_state(run, error))
        return false;
    *history = rows_view(&run->rows);
    return true;
}

LobattoStatus lobatto_history(Lobatto *run, const LobattoHistory **history)
{
    HANDLE_RETURN(run, give_history(run, history, &run->state.error));
}
