#include "results/model_tables.h"

#include "base/memory.h"
#include "results/row_file.h"

typedef struct {
    const ModelTable *layout;
    void *state;  /* the model's */
    RowFile file; /* written by rank 0 */
} Table;

struct ModelTables {
    const Simulation *simulation;
    int count;
    Table *items; /* [count] */
};

ModelTables *model_tables_create(const Simulation *simulation)
{
    ModelTables *tables = NEW(ModelTables);
    *tables = (ModelTables){simulation, .items = NEW_ARRAY(Table, simulation->models->count)};
    EACH_MODEL (model, simulation->models, table) {
        const ModelTable *layout = model->row->table;
        char *path = string_format("%s%s", simulation->session->stem, layout->ending);
        tables->items[tables->count++] =
            (Table){layout, model->state, {.path = path, .digits = MODEL_TABLE_DIGITS}};
    }
    return tables;
}

void model_tables_destroy(ModelTables *tables)
{
    if (!tables)
        return;
    for (int k = 0; k < tables->count; k++)
        row_file_release(&tables->items[k].file);
    free(tables->items);
    free(tables);
}

void model_tables_observe(const ModelTables *tables)
{
    const Clock clock = simulation_clock(tables->simulation);
    EACH_MODEL (model, tables->simulation->models, observe)
        model->row->observe(model->state, &clock);
}

bool model_tables_record(ModelTables *tables, Error *error)
{
    const Comm *comm = &tables->simulation->domain->comm;
    if (tables->count == 0)
        return true;
    bool ok = true;
    for (Table *table = tables->items; table < tables->items + tables->count; table++) {
        ok = ok && (comm->rank > 0 ||
                    row_file_add(&table->file, table->layout->write_rows, table->state, error));
        if (table->layout->rows_written)
            table->layout->rows_written(table->state);
    }
    return comm_agree(comm, ok, error);
}

void model_tables_checkpoint(ModelTables *tables, Checkpoint *checkpoint)
{
    for (Table *table = tables->items; table < tables->items + tables->count; table++)
        row_file_checkpoint(&table->file, checkpoint, table->layout->record,
                            tables->simulation->time);
}

void model_tables_forget_files(ModelTables *tables)
{
    for (int k = 0; k < tables->count; k++)
        row_file_forget(&tables->items[k].file);
}

void model_tables_force(const ModelTables *tables)
{
    for (int k = 0; k < tables->count; k++)
        row_file_force(&tables->items[k].file);
}

bool model_tables_cut_back(ModelTables *tables, bool *complete, Error *error)
{
    for (int k = 0; k < tables->count; k++)
        if (!row_file_cut_back(&tables->items[k].file, complete, error))
            return false;
    return true;
}
