#include "transport/statement.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "sem/mapping.h"

static double blend_at(const State *state, const Vec *const *levels, int index)
{
    double value = 0;
    for (int j = 0; j < LEVELS && levels[0]; j++)
        if (state->weights[j] != 0)
            value += state->weights[j] * ((const double *)levels[j])[index];
    return value;
}

static double folded(const State *state, int variable, double value)
{
    if (state->fold == FOLD_NONE || !(value < 0 && state->concentrations & VARIABLE_BIT(variable)))
        return value;
    return state->fold == FOLD_MIRRORED ? -value : 0;
}

double state_value(const State *state, int variable, int index)
{
    return folded(state, variable, blend_at(state, state->levels[variable], index));
}

static double outward_part(const State *state, const Vec *const (*vector)[LEVELS],
                           const Patch *patch, int node)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += blend_at(state, vector[axis], patch->index[node]) * patch->frame[0][axis][node];
    return sum;
}

double state_outward_velocity(const State *state, const Patch *patch, int node)
{
    return outward_part(state, state->levels + VARIABLE_UX, patch, node);
}

double state_outward_mesh_velocity(const State *state, const Patch *patch, int node)
{
    return outward_part(state, state->mesh_velocity, patch, node);
}

bool statement_compile(Statement *statement, const Session *session, const Value *value,
                       Error *error)
{
    *statement = (Statement){.session = session, .value = *value};
    statement->formula = session_formula(session, value, error);
    if (!statement->formula)
        return false;
    statement->zero = !value->routine && formula_is_zero(statement->formula);
    statement->variables =
        value->routine ? value->routine->variables : formula_variables(statement->formula);
    if (session->settings.moving_mesh && statement->variables & VARIABLES_POSITION)
        statement->variables |= VARIABLE_BIT(VARIABLE_TIME);
    statement->changes = statement->variables & VARIABLES_CHANGING;
    return true;
}

void statement_release(Statement *statement)
{
    formula_destroy(statement->formula);
    statement->formula = NULL;
}

/* Evaluates at `count` nodes, which are the patch's, or else first + k. */
static void evaluate_once(const Statement *statement, const State *state, FormulaInput *input,
                          const Patch *patch, size_t first, int count, double *out)
{
    const Routine *routine = statement->value.routine;
    if (routine) {
        routine->evaluate(routine, &(Nodes){state, patch, first, count, input->array}, out);
        return;
    }
    const int *indices = patch ? patch->index : NULL;
    const VariableSet used = formula_variables(statement->formula);
    double *blends[VARIABLE_ARRAY_COUNT] = {NULL};
    input->time = state->time;
    for (int variable = VARIABLE_UX; variable < VARIABLE_ARRAY_COUNT; variable++) {
        if (!(used & VARIABLE_BIT(variable)) || !state->levels[variable][0])
            continue;
        input->array[variable] = blends[variable] = NEW_ARRAY(double, count);
        for (int j = 0; j < LEVELS; j++) {
            const double *level = (const double *)state->levels[variable][j];
            for (int k = 0; state->weights[j] != 0 && k < count; k++)
                blends[variable][k] +=
                    state->weights[j] * level[indices ? (size_t)indices[k] : first + k];
        }
        for (int k = 0; state->fold != FOLD_NONE && k < count; k++)
            blends[variable][k] = folded(state, variable, blends[variable][k]);
    }
    formula_evaluate(statement->formula, input, (size_t)count, out);
    for (int variable = VARIABLE_UX; variable < VARIABLE_ARRAY_COUNT; variable++)
        free(blends[variable]);
}

static bool meets_negative(const Statement *statement, const State *state, const Patch *patch,
                           size_t first, int count)
{
    const VariableSet watched =
        statement->is_rate ? statement->variables & state->concentrations : 0;
    for (int variable = VARIABLE_PS1; watched >> variable; variable++)
        for (int k = 0; watched & VARIABLE_BIT(variable) && k < count; k++)
            if (blend_at(state, state->levels[variable], patch ? patch->index[k] : (int)first + k) <
                0)
                return true;
    return false;
}

static void evaluate(const Statement *statement, const State *state, FormulaInput *input,
                     const Patch *patch, size_t first, int count, double *out)
{
    if (!meets_negative(statement, state, patch, first, count)) {
        evaluate_once(statement, state, input, patch, first, count, out);
        return;
    }
    State seen = *state;
    seen.fold = FOLD_TO_ZERO;
    evaluate_once(statement, &seen, input, patch, first, count, out);

    double *mirrored = NEW_ARRAY(double, count);
    seen.fold = FOLD_MIRRORED;
    evaluate_once(statement, &seen, input, patch, first, count, mirrored);
    for (int k = 0; k < count; k++)
        out[k] = 2 * out[k] - mirrored[k];
    free(mirrored);
}

void statement_on_lanes(Statement *statement, const Space *space, const State *state, int batch,
                        VecBits lanes, bool integrand, Vec *out)
{
    const size_t first = (size_t)batch * space->points;
    FormulaInput input = {0};
    if (statement->variables & VARIABLES_POSITION) {
        mapping_locate(space->mapping, batch);
        for (int c = 0; c < space->dim; c++)
            input.array[VARIABLE_X + c] =
                (const double *)(space->mapping->position + c * space->points);
    }
    evaluate(statement, state, &input, NULL, first * LANES, space->points * LANES, (double *)out);
    Vec poison = {0};
    for (int p = 0; p < space->points; p++) {
        const VecBits present =
            integrand ? space->mass[first + p] > 0 : space_present(space, first);
        out[p] = vec_select(lanes & present, out[p], (Vec){0});
        poison += 0 * out[p];
    }
    if (statement->failed || !isnan(vec_sum(poison)))
        return;
    int k = 0;
    while (isfinite(((const double *)out)[k]))
        k++;
    statement->failed = true;
    statement->time = state->time;
    space_node_position(space, (int)first * LANES + k, statement->position);
}

void statement_on_patch(Statement *statement, const Patch *patch, const State *state, double *out)
{
    FormulaInput input = {0};
    for (int c = 0; c < 3; c++)
        input.array[VARIABLE_X + c] = patch->position[c];
    evaluate(statement, state, &input, patch, 0, patch->count, out);
    statement->failed = false;
    for (int k = 0; k < patch->count && !statement->failed; k++) {
        statement->failed = !isfinite(out[k]);
        statement->time = state->time;
        for (int c = 0; c < 3; c++)
            statement->position[c] = patch->position[c][k];
    }
}

bool statement_check(const Statement *statement, Error *error)
{
    if (!statement->failed)
        return true;
    const Value *value = &statement->value;
    const Session *session = statement->session;
    const char *what = value->routine ? value->routine->name : value->statement;
    return error_input(error, value->routine ? session->user_file : session->path, value->line,
                       "%s is not a finite number at %s when TIME is %.6g; guard the division, "
                       "root or logarithm that fails there",
                       what ? what : "a value",
                       place_of_point(session->mesh->dim, statement->position).text,
                       statement->time);
}

bool statement_at_time(const Statement *statement, double time, double *value, Error *error)
{
    formula_evaluate(statement->formula, &(FormulaInput){.time = time}, 1, value);
    return isfinite(*value) || error_input(error, statement->session->path, statement->value.line,
                                           "%s is not a finite number at time %.6g; look for a "
                                           "division by zero, or a root or logarithm out of range",
                                           statement->value.statement, time);
}
