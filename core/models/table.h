/* The table of models, and those of its rows that a simulation uses. */
#ifndef LOBATTO_MODELS_TABLE_H
#define LOBATTO_MODELS_TABLE_H

#include "models/model.h"

typedef struct {
    const Model *row;
    void *state;
} ActiveModel;

typedef struct {
    int count;
    ActiveModel *items; /* [count], in the order of the table */
} Models;

/* Walks those that have a hook. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
#define EACH_MODEL(model, models, hook)                                                            \
    for (const ActiveModel *model = (models)->items; model < (models)->items + (models)->count;    \
         model++)                                                                                  \
        if (model->row->hook)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The rows that the session asks for, as yet with no states. */
Models *models_select(const Session *session);
void models_destroy(Models *models);

/* Creates the states of those that have `properties`, or of the others. Collective. */
bool models_create_states(Models *models, const ModelHost *host, bool with_properties,
                          Error *error);

/* Heeds a change in one model's settings: creates its state anew, or drops it. The model must add
 * no properties, terms or fields. Collective. */
bool models_renew(Models *models, const ModelDescription *description, const ModelHost *host,
                  Error *error);

/* Calls `match` for every row of the table. */
void models_match(const Models *models, Checkpoint *checkpoint);

bool models_have_history(const Models *models);
bool models_halted(const Models *models);

/* The hooks of the unknowns, for all models together: arrays hold their unknowns end to end. */
int models_unknown_count(const Models *models);
void models_get_unknowns(const Models *models, double *y);
void models_set_unknowns(const Models *models, const double *y);
void models_constraints(const Models *models, Vec *const *u, double *values, double *targets);
void models_add_unit_force(const Models *models, int unknown, Vec *const *force);

/* The ending of the table that row k writes; "" if it has none, and NULL beyond the last row. */
const char *models_table_ending(int k);

/* What the session's models will need. */
double models_bytes_per_element(const Session *session);

#endif
