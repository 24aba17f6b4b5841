/* The text tables that models write, such as the particles' tracks. Calls are collective. */
#ifndef LOBATTO_RESULTS_MODEL_TABLES_H
#define LOBATTO_RESULTS_MODEL_TABLES_H

#include "solve/simulation.h"

typedef struct ModelTables ModelTables;

/* Borrows the simulation. */
ModelTables *model_tables_create(const Simulation *simulation);
void model_tables_destroy(ModelTables *tables);

/* Lets the models observe the present state, once for each step. */
void model_tables_observe(const ModelTables *tables);

/* Adds their rows for it. */
bool model_tables_record(ModelTables *tables, Error *error);

/* These are as for a history. */
void model_tables_checkpoint(ModelTables *tables, Checkpoint *checkpoint);
void model_tables_forget_files(ModelTables *tables);
void model_tables_force(const ModelTables *tables);
bool model_tables_cut_back(ModelTables *tables, bool *complete, Error *error);

#endif
