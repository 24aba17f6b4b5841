/* A session's numbers and statements, evaluated at nodes. */
#ifndef LOBATTO_TRANSPORT_STATEMENT_H
#define LOBATTO_TRANSPORT_STATEMENT_H

#include "sem/patch.h"
#include "session/field_table.h"
#include "transport/bdf_ext.h"

/* What a statement sees: the time, and each variable as a weighted sum of its levels. */
typedef struct {
    double time;
    double weights[LEVELS];
    const Vec *levels[VARIABLE_ARRAY_COUNT][LEVELS]; /* whole fields, or NULL for zero */
    const Vec *mesh_velocity[3][LEVELS];             /* the same */
    bool without_convection;                         /* as in BdfExt */
    VariableSet concentrations; /* scalars that are negative only by an error */

    enum { FOLD_NONE, FOLD_TO_ZERO, FOLD_MIRRORED } fold; /* what is seen of such a value */
} State;

/* Makes a variable one field, whatever the weights. */
static inline void state_replace(State *state, int variable, const Vec *values)
{
    for (int j = 0; j < LEVELS; j++)
        state->levels[variable][j] = values;
}

/* A variable at one of a field's scalars. */
double state_value(const State *state, int variable, int index);

/* The velocity along the outward normal at a node of a patch: the fluid's, and the mesh's. */
double state_outward_velocity(const State *state, const Patch *patch, int node);
double state_outward_mesh_velocity(const State *state, const Patch *patch, int node);

/* Where a routine is asked for its values: on a patch, or else at a field's scalars from `first`.
 */
typedef struct {
    const State *state;
    const Patch *patch;
    size_t first;
    int count;
    const double *const *position; /* [axis][node]; z may be NULL */
} Nodes;

/* What gives a value in place of a statement. Its owner embeds this as a first member. */
struct Routine {
    const char *name;
    VariableSet variables; /* that it may use, the position among them */
    void (*evaluate)(const Routine *routine, const Nodes *nodes, double *out);
};

typedef struct {
    const Session *session; /* borrowed */
    Value value;            /* its text is borrowed */
    Formula *formula;
    VariableSet variables; /* that it uses; on a moving mesh a position counts as TIME too */
    bool zero, changes;    /* is always 0; depends on the time or the solution */
    /* A rate of reaction, f, has no meaning for a negative concentration, and might well diverge
     * there. It is continued as 2 f(0) - f(-c), which changes no rate that is linear. */
    bool is_rate;

    /* The first place where it was not a number. */
    bool failed;
    double position[3], time;
} Statement;

/* Neither allocates the Statement itself; a zeroed one may be released. */
bool statement_compile(Statement *statement, const Session *session, const Value *value,
                       Error *error);
void statement_release(Statement *statement);

/* out[point] on one batch: 0 outside the `lanes` chosen, and if `integrand`, at nodes without mass,
 * whatever the statement says there. */
void statement_on_lanes(Statement *statement, const Space *space, const State *state, int batch,
                        VecBits lanes, bool integrand, Vec *out);

#define ALL_LANES (~(VecBits){0})

/* out[node] on a patch. */
void statement_on_patch(Statement *statement, const Patch *patch, const State *state, double *out);

/* The value of a statement that depends on nothing but the time; fails if it is not a number. */
bool statement_at_time(const Statement *statement, double time, double *value, Error *error);

/* Reports a value that was not a number on this rank. */
bool statement_check(const Statement *statement, Error *error);

#endif
