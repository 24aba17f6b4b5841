/* Results from a simulation's present state: a dataset of one dump, for which there is no file. */
#include "api/handle.h"
#include "base/memory.h"
#include "base/text_memory.h"
#include "postnek/api/results.h"
#include "results/dump.h"
#include "session/edit/outline.h"

typedef struct {
    const Comm *comm;
    Snapshot *snapshot;
} Gathering;

static void gather(void *context, bool properties, const FieldHeader *header,
                   const FieldSource *source)
{
    Gathering *gathering = context;
    Snapshot *snapshot = snapshot_gather(gathering->comm, header, source);
    if (properties)
        gathering->snapshot->properties = snapshot;
    else
        gathering->snapshot = snapshot;
}

/* What NAME.used would hold of it, so that every quantity is as post would find it. */
static Session *copy_outline(const Session *session, Error *error)
{
    char *outline = outline_format(session);
    if (!outline) {
        error_failure(error, "out of memory while copying the session; use a smaller problem");
        return NULL;
    }
    Text *text = text_from_string(session->path, outline);
    Session *copy = outline_parse(text, session->models, 0, text->line_count,
                                  session->mesh->element_count, error);
    text_destroy(text);
    free(outline);
    return copy;
}

/* Takes over the snapshot, and borrows `recorded`. */
static Dataset *dataset_of(const char *stem, Session *recorded, Snapshot *snapshot)
{
    Dataset *dataset = NEW(Dataset);
    *dataset =
        (Dataset){.name = string_copy(stem),
                  .stem = string_copy(stem),
                  .present = session_create(stem, recorded->models, mesh_create(snapshot->dim, 0)),
                  .origins = origins_create(stem),
                  .session = recorded,
                  .has_parameters = true,
                  .dumps = {1, NEW(DumpEntry)},
                  .snapshot = snapshot,
                  .store = store_create()};
    *dataset->dumps.entries =
        (DumpEntry){.path = string_copy(stem), .readable = true, .header = snapshot->header};
    return dataset;
}

static bool copy_state(LobattoResults *results, Lobatto *run, Error *error)
{
    if (!handle_need_state(run, error))
        return false;
    const Simulation *simulation = run->run->simulation;
    Session *recorded = copy_outline(simulation->session, error);
    if (!comm_agree(&run->comm, recorded != NULL, error) || !recorded) {
        session_destroy(recorded);
        return false;
    }
    Gathering gathering = {&run->comm, NULL};
    dump_hand_over(simulation, gather, &gathering);
    results_adopt(results, dataset_of(simulation->session->stem, recorded, gathering.snapshot),
                  recorded);
    return true;
}

/* It is a call on the simulation too, which may have to set itself up, and call its functions. */
static LobattoStatus enter_simulation(LobattoResults *results, Lobatto *run)
{
    HANDLE_RETURN(run, copy_state(results, run, &run->state.error));
}

static bool capture(LobattoResults *results, Lobatto *run)
{
    api_suspend(&results->state);
    results->state.status = enter_simulation(results, run);
    api_resume(&results->state);
    return results->state.status == LOBATTO_OK ||
           error_failure(&results->state.error, "%s", lobatto_message(run));
}

LobattoStatus lobatto_results_capture(LobattoResults *results, Lobatto *run)
{
    RESULTS_OPEN_RETURN(results, capture(results, run));
}
