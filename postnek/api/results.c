/* Opening results, choosing a dump, and telling what there is. */
#include "postnek/api/results.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "postnek/data/names.h"
#include "postnek/data/sides.h"

bool results_forget_notes(LobattoResults *results)
{
    free(results->notes);
    results->notes = NULL;
    return true;
}

bool results_take_notes(LobattoResults *results, bool ok)
{
    Dataset *dataset = results->dataset;
    if (dataset && dataset->note) {
        string_append(&results->notes, "%s\n", dataset->note);
        free(dataset->note);
        dataset->note = NULL;
    }
    return ok;
}

bool results_are_open(LobattoResults *results)
{
    return results->dataset ||
           error_input(&results->state.error, NULL, 0,
                       "no results are open; call lobatto_results_open or lobatto_results_capture");
}

static void forget_dump(LobattoResults *results)
{
    string_list_clear(&results->columns);
    free(results->times);
    results->times = NULL;
    mesh_arrays_clear(&results->mesh);
}

void results_adopt(LobattoResults *results, Dataset *dataset, Session *captured)
{
    forget_dump(results);
    records_clear(&results->records);
    dataset_destroy(results->dataset);
    session_destroy(results->captured);
    results->dataset = dataset;
    results->captured = captured;
}

LobattoResults *lobatto_results_create(void)
{
    return calloc(1, sizeof(LobattoResults));
}

void lobatto_results_destroy(LobattoResults *results)
{
    if (results && !results->state.broken) {
        results_adopt(results, NULL, NULL);
        free(results->on_boundary);
        free(results->notes);
    }
    free(results);
}

const char *lobatto_results_message(const LobattoResults *results)
{
    return results ? results->state.error.message : "the results are NULL; create them";
}

const char *lobatto_results_notes(const LobattoResults *results)
{
    return results && results->notes ? results->notes : "";
}

static bool open_files(LobattoResults *results, const char *name, const char *mesh, Error *error)
{
    Dataset *dataset = api_given(name, "name", error) ? dataset_open(name, mesh, error) : NULL;
    const bool ok = dataset && dataset_need_results(dataset, error) &&
                    dataset_load(dataset, dataset->current, error);
    if (ok)
        results_adopt(results, dataset, NULL);
    else
        dataset_destroy(dataset);
    return ok;
}

LobattoStatus lobatto_results_open(LobattoResults *results, const char *name, const char *mesh)
{
    RESULTS_OPEN_RETURN(results, open_files(results, name, mesh, &results->state.error));
}

static bool load(LobattoResults *results, int dump, Error *error)
{
    Dataset *dataset = results->dataset;
    if (dump < 0 || dump >= dataset->dumps.count)
        return error_input(error, dataset->name, 0, "has no dump of index %d; choose from 0 to %d",
                           dump, dataset->dumps.count - 1);
    if (dump == dataset->current)
        return true;
    const DumpEntry *entry = &dataset->dumps.entries[dump];
    if (file_stamp(entry->path) != entry->stamp)
        return error_input(error, entry->path, 0,
                           "has changed since these results were opened; open them again");
    if (!dataset_load(dataset, dump, error))
        return false;
    forget_dump(results);
    return true;
}

LobattoStatus lobatto_results_load(LobattoResults *results, int dump)
{
    RESULTS_RETURN(results, load(results, dump, &results->state.error));
}

LobattoStatus lobatto_results_set(LobattoResults *results, const char *assignment)
{
    RESULTS_RETURN(results, api_given(assignment, "assignment", &results->state.error) &&
                                dataset_set(results->dataset, assignment, &results->state.error));
}

static bool describe(LobattoResults *results, const LobattoContents **contents)
{
    if (!api_given((const void *)contents, "contents", &results->state.error))
        return false;
    const Dataset *dataset = results->dataset;
    const Snapshot *snapshot = dataset->snapshot;
    if (!results->times) {
        dataset_probe_columns(dataset, &results->columns);
        results->times = NEW_ARRAY(double, dataset->dumps.count);
        for (int k = 0; k < dataset->dumps.count; k++) {
            const DumpEntry *entry = &dataset->dumps.entries[k];
            results->times[k] = entry->readable ? entry->header.time : NAN;
        }
    }
    results->contents = (LobattoContents){.dim = snapshot->dim,
                                          .axisymmetric = dataset_is_axisymmetric(dataset),
                                          .order = snapshot->rule.n,
                                          .element_count = snapshot->element_count,
                                          .time = snapshot->header.time,
                                          .step = snapshot->header.step,
                                          .stem = dataset->stem,
                                          .dump = dataset->current,
                                          .dump_count = dataset->dumps.count,
                                          .times = results->times,
                                          .column_count = results->columns.count,
                                          .columns = (const char *const *)results->columns.items};
    *contents = &results->contents;
    return true;
}

LobattoStatus lobatto_results_contents(LobattoResults *results, const LobattoContents **contents)
{
    RESULTS_RETURN(results, describe(results, contents));
}

bool results_find_mesh(LobattoResults *results)
{
    Dataset *dataset = results->dataset;
    if (results->mesh.numbers)
        return true;
    if (!dataset_find_sides(dataset, &results->state.error))
        return false;
    mesh_arrays_fill(&results->mesh, dataset->topology,
                     dataset_fits(dataset) ? dataset->session : NULL, dataset->snapshot->rule.n,
                     dataset->snapshot->stored[STORED_COORDINATES]);
    return true;
}

static bool give_mesh(LobattoResults *results, const LobattoMesh **mesh)
{
    if (!api_given((const void *)mesh, "mesh", &results->state.error) ||
        !results_find_mesh(results))
        return false;
    *mesh = &results->mesh.view;
    return true;
}

LobattoStatus lobatto_results_mesh(LobattoResults *results, const LobattoMesh **mesh)
{
    RESULTS_RETURN(results, give_mesh(results, mesh));
}

static bool give_history(LobattoResults *results, int which, const LobattoHistory **history,
                         Error *error)
{
    Records *records = &results->records;
    if (!api_given((const void *)history, "history", error))
        return false;
    if (which < 0 || which >= RECORD_FILES)
        return error_input(error, NULL, 0, "there is no table %d; ask for 0 or 1", which);
    if (!results->captured && !records_update(records, results->dataset, error))
        return false;
    if (*records->doubt.text)
        string_append(&results->notes, "Note: %s\n", records->doubt.text);
    const DataTable *table = &records->tables[which];
    results->history = (LobattoHistory){table->names.count, (const char *const *)table->names.items,
                                        (size_t)table->row_count, table->values};
    *history = &results->history;
    return true;
}

LobattoStatus lobatto_results_history(LobattoResults *results, int table,
                                      const LobattoHistory **history)
{
    RESULTS_RETURN(results, give_history(results, table, history, &results->state.error));
}
