#include "models/table.h"

#include "base/memory.h"

#define MODEL(name) extern const Model name##_model;
#include "models/table.inc"
#undef MODEL

static const Model *const table[] = {
#define MODEL(name) &name##_model,
#include "models/table.inc"
#undef MODEL
};

Models *models_select(const Session *session)
{
    Models *models = NEW(Models);
    models->items = NEW_ARRAY(ActiveModel, COUNT_OF(table));
    for (int k = 0; k < COUNT_OF(table); k++)
        if (table[k]->description->wanted(session))
            models->items[models->count++].row = table[k];
    return models;
}

void models_destroy(Models *models)
{
    if (!models)
        return;
    EACH_MODEL (model, models, destroy)
        if (model->state)
            model->row->destroy(model->state);
    free(models->items);
    free(models);
}

bool models_create_states(Models *models, const ModelHost *host, bool with_properties, Error *error)
{
    for (ActiveModel *model = models->items; model < models->items + models->count; model++) {
        if (!model->row->create || (model->row->properties != NULL) != with_properties)
            continue;
        model->state = model->row->create(host, error);
        if (!model->state)
            return false;
    }
    return true;
}

bool models_renew(Models *models, const ModelDescription *description, const ModelHost *host,
                  Error *error)
{
    ActiveModel *items = NEW_ARRAY(ActiveModel, COUNT_OF(table));
    int count = 0;
    bool ok = true;
    for (int k = 0, active = 0; k < COUNT_OF(table); k++) {
        const bool used = active < models->count && models->items[active].row == table[k];
        ActiveModel model = used ? models->items[active++] : (ActiveModel){0};
        if (table[k]->description == description) {
            if (used)
                table[k]->destroy(model.state);
            const bool wanted = description->wanted(host->session);
            void *state = wanted ? table[k]->create(host, error) : NULL;
            model = (ActiveModel){state ? table[k] : NULL, state};
            ok = state || !wanted;
        }
        if (model.row)
            items[count++] = model;
    }
    free(models->items);
    *models = (Models){count, items};
    return ok;
}

void models_match(const Models *models, Checkpoint *checkpoint)
{
    for (int k = 0, active = 0; k < COUNT_OF(table); k++) {
        const bool used = active < models->count && models->items[active].row == table[k];
        if (table[k]->match)
            table[k]->match(used ? models->items[active].state : NULL, checkpoint);
        active += used;
    }
}

bool models_have_history(const Models *models)
{
    EACH_MODEL (model, models, history)
        return true;
    return false;
}

bool models_halted(const Models *models)
{
    EACH_MODEL (model, models, halted)
        if (model->row->halted(model->state))
            return true;
    return false;
}

int models_unknown_count(const Models *models)
{
    int count = 0;
    EACH_MODEL (model, models, unknown_count)
        count += model->row->unknown_count(model->state);
    return count;
}

const char *models_table_ending(int k)
{
    if (k >= COUNT_OF(table))
        return NULL;
    return table[k]->table ? table[k]->table->ending : "";
}

void models_get_unknowns(const Models *models, double *y)
{
    EACH_MODEL (model, models, unknown_count) {
        model->row->get_unknowns(model->state, y);
        y += model->row->unknown_count(model->state);
    }
}

void models_set_unknowns(const Models *models, const double *y)
{
    EACH_MODEL (model, models, unknown_count) {
        model->row->set_unknowns(model->state, y);
        y += model->row->unknown_count(model->state);
    }
}

void models_constraints(const Models *models, Vec *const *u, double *values, double *targets)
{
    int first = 0;
    EACH_MODEL (model, models, unknown_count) {
        model->row->constraints(model->state, u, values + first, targets + first);
        first += model->row->unknown_count(model->state);
    }
}

void models_add_unit_force(const Models *models, int unknown, Vec *const *force)
{
    EACH_MODEL (model, models, unknown_count) {
        const int count = model->row->unknown_count(model->state);
        if (unknown >= 0 && unknown < count)
            model->row->add_unit_force(model->state, unknown, force);
        unknown -= count;
    }
}

double models_bytes_per_element(const Session *session)
{
    double bytes = 0;
    for (int k = 0; k < COUNT_OF(table); k++)
        if (table[k]->bytes_per_element && table[k]->description->wanted(session))
            bytes += table[k]->bytes_per_element(session);
    return bytes;
}
