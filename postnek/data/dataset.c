#include "postnek/data/dataset.h"

#include <dirent.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "gui/append.h"
#include "models/descriptions.h"
#include "session/override.h"
#include "session/read/read.h"

enum { MESH_ONLY_POINTS = 9 }; /* enough for smooth curved sides */

static bool has_extension(const char *path, const char *extension)
{
    return text_equal(path_extension(path), extension);
}

static bool is_mesh_file(const char *path)
{
    return has_extension(path, ".rea") || has_extension(path, ".re2");
}

static bool read_session(Dataset *dataset, const char *path, Error *error)
{
    const bool is_re2 = has_extension(path, ".re2");
    dataset->present = is_re2 ? session_read_re2(path, model_descriptions(), error)
                              : session_read(path, model_descriptions(), error);
    dataset->from_rea = dataset->present && !is_re2;
    return dataset->present != NULL;
}

static void add_note(Dataset *dataset, char *note)
{
    string_append(&dataset->note, "%s%s", dataset->note ? "\n" : "", note);
    free(note);
}

void dataset_note(Dataset *dataset, const char *note)
{
    if (store_is_news(dataset->store, note))
        add_note(dataset, string_copy(note));
}

/* The session that made the current dump, or NULL. */
static Session *origin_of(const Dataset *dataset)
{
    Origin origin = {0};
    Error later;
    if (dataset->current >= 0)
        origins_find(dataset->origins, &dataset->dumps.entries[dataset->current],
                     &dataset->assignments, &origin, &later);
    free(origin.properties);
    return origin.session;
}

static bool mesh_fits(const Mesh *mesh, const FieldHeader *header)
{
    return mesh->dim == header->dim && mesh->element_count == header->element_count;
}

/* How many files of a kind beside the dump have its elements; `found` receives one's path. */
static int count_fitting(const DumpEntry *dump, const char *extension, char **found)
{
    char *folder = path_folder(dump->path);
    DIR *listing = opendir(folder);
    int count = 0;
    for (const struct dirent *item; listing && (item = readdir(listing));) {
        char *path = path_beside(dump->path, item->d_name);
        Dataset trial = {0};
        Error unfit;
        if (has_extension(path, extension) && read_session(&trial, path, &unfit) &&
            mesh_fits(trial.present->mesh, &dump->header) && count++ == 0)
            *found = string_copy(path);
        session_destroy(trial.present);
        free(path);
    }
    if (listing)
        closedir(listing);
    free(folder);
    return count;
}

/* A dump whose name is no session's belongs to the one mesh beside it that fits, if there is one.
 */
static void adopt_neighbour(Dataset *dataset, const DumpEntry *dump)
{
    char *found = NULL;
    Error unfit;
    origins_adopt(dataset->origins, dump);
    if (origin_of(dataset) && dump->header.has[STORED_COORDINATES])
        return;
    int count = count_fitting(dump, ".rea", &found);
    if (count == 0)
        count = count_fitting(dump, ".re2", &found);
    if (count == 1 && read_session(dataset, found, &unfit))
        dataset->note = string_format("Taking the mesh in %s for %s, since it has as many elements",
                                      found, dump->path);
    free(found);
}

static bool find_session(Dataset *dataset, Error *error)
{
    if (dataset->mesh_name)
        return read_session(dataset, dataset->mesh_name, error);
    char *rea = string_format("%s.rea", dataset->stem),
         *re2 = string_format("%s.re2", dataset->stem);
    const char *path = is_mesh_file(dataset->name) ? dataset->name : path_exists(rea) ? rea : re2;
    bool ok = true;
    if (path_exists(path))
        ok = read_session(dataset, path, error);
    else if (dataset->dumps.count == 0)
        ok = error_input(error, dataset->name, 0,
                         "there is no such session or field file; check the name and the folder");
    else if (dataset->dumps.entries[dataset->current].readable)
        adopt_neighbour(dataset, &dataset->dumps.entries[dataset->current]);
    free(rea);
    free(re2);
    if (ok || dataset->dumps.count == 0 ||
        !dataset->dumps.entries[0].header.has[STORED_COORDINATES])
        return ok;
    if (!origin_of(dataset))
        dataset->note =
            string_format("Showing the dumps without their session: %s", error->message);
    return true;
}

static DumpList find_dumps(const Dataset *dataset)
{
    if (!dataset->lone_file)
        return dump_list_find(dataset->stem, &dataset->dumps);
    DumpList list = {0};
    dump_list_add_file(&list, dataset->lone_file, &dataset->dumps);
    return list;
}

/* The dump in a file of this name, or else the one of the same step: the file may be another part
 * of the dump, or the one that STEM.fld stands in for. */
static int position_of(const DumpList *dumps, const char *path)
{
    for (int k = dumps->count - 1; k >= 0; k--)
        if (strcmp(path_name(dumps->entries[k].path), path_name(path)) == 0)
            return k;
    for (int k = dumps->count - 1; k >= 0; k--)
        if (strlen(path_extension(path)) > strlen(".fld") &&
            strcmp(path_extension(dumps->entries[k].path), path_extension(path)) == 0)
            return k;
    return -1;
}

/* A file that was asked for by name is shown, even if the series leaves it out. */
static void choose_named_file(Dataset *dataset)
{
    dataset->current = position_of(&dataset->dumps, dataset->name);
    if (dataset->current >= 0)
        return;
    DumpList series = dataset->dumps;
    dataset->lone_file = string_copy(dataset->name);
    dataset->dumps = find_dumps(dataset);
    dataset->current = dataset->dumps.count - 1;
    dump_list_clear(&series);
}

/* `recorded` is NULL for today's. */
static void use_session(Dataset *dataset, Session *recorded)
{
    dataset->session = recorded ? recorded : dataset->present;
    dataset->has_parameters = recorded || dataset->from_rea;
}

void dataset_find_session(Dataset *dataset)
{
    use_session(dataset, origin_of(dataset));
}

Dataset *dataset_open(const char *name, const char *mesh_name, Error *error)
{
    Dataset *dataset = NEW(Dataset);
    char *rea = string_format("%s.rea", name);
    const bool companion =
        is_mesh_file(name) || has_extension(name, ".nek5000") || has_extension(name, ".his");
    const bool field_file = !companion && path_is_file(name) && !path_is_file(rea);
    free(rea);
    dataset->name = string_copy(name);
    dataset->mesh_name = mesh_name ? string_copy(mesh_name) : NULL;
    dataset->stem = companion || field_file ? dump_stem(name) : string_copy(name);
    dataset->origins = origins_create(dataset->stem);
    dataset->store = store_create();
    dataset->dumps = find_dumps(dataset);
    dataset->current = dataset->dumps.count - 1;
    if (field_file)
        choose_named_file(dataset);
    if (!find_session(dataset, error)) {
        dataset_destroy(dataset);
        return NULL;
    }
    use_session(dataset, NULL);
    return dataset;
}

void dataset_forget_averages(Dataset *dataset)
{
    free(dataset->wall_averages);
    dataset->wall_averages = NULL;
}

static void forget_sides(Dataset *dataset)
{
    dataset_forget_averages(dataset);
    topology_destroy(dataset->topology);
    free(dataset->sides);
    dataset->topology = NULL;
    dataset->sides = NULL;
}

void dataset_destroy(Dataset *dataset)
{
    if (!dataset)
        return;
    forget_sides(dataset);
    snapshot_destroy(dataset->snapshot);
    session_destroy(dataset->present);
    origins_destroy(dataset->origins);
    store_destroy(dataset->store);
    dump_list_clear(&dataset->dumps);
    string_list_clear(&dataset->assignments);
    free(dataset->name);
    free(dataset->mesh_name);
    free(dataset->stem);
    free(dataset->lone_file);
    free(dataset->note);
    free(dataset);
}

static const DumpEntry *earlier_geometry(const DumpList *dumps, int from, const FieldHeader *header)
{
    for (int k = from; k >= 0 && dumps->entries[k].geometry >= 0;
         k = dumps->entries[k].geometry - 1) {
        const DumpEntry *entry = &dumps->entries[dumps->entries[k].geometry];
        if (entry->header.dim == header->dim &&
            entry->header.element_count == header->element_count)
            return entry;
    }
    return NULL;
}

static bool supply_geometry(const Dataset *dataset, Snapshot *snapshot, int dump, Error *error)
{
    const FieldHeader *header = &snapshot->header;
    const DumpEntry *source = earlier_geometry(&dataset->dumps, dump, header);
    const char *path = dataset->dumps.entries[dump].path;
    if (source)
        return snapshot_take_coordinates(snapshot, source, error);
    if (!dataset->present)
        return error_input(error, path, 0,
                           "holds no coordinates, nor does an earlier dump; name its .rea or .re2 "
                           "with --mesh FILE, or with 'open NAME mesh=FILE'");
    const Mesh *mesh = dataset->present->mesh;
    if (!mesh_fits(mesh, header))
        return error_input(error, path, 0,
                           "has %d elements in %d-D and no coordinates, but the session has %d in "
                           "%d-D; name the right mesh with --mesh FILE, or solve the session again",
                           header->element_count, header->dim, mesh->element_count, mesh->dim);
    return snapshot_take_mesh(snapshot, mesh, error);
}

static Snapshot *read_dump(const Dataset *dataset, int dump, Error *error)
{
    if (dump < 0 && (!dataset->present || dataset->present->mesh->element_count == 0)) {
        error_input(error, dataset->name, 0, "has no dumps and no mesh; build one with pre");
        return NULL;
    }
    if (dump < 0)
        return snapshot_of_mesh(dataset->present->mesh, MESH_ONLY_POINTS, error);
    Snapshot *snapshot = snapshot_read(&dataset->dumps.entries[dump], error);
    if (!snapshot || snapshot->stored[STORED_COORDINATES] ||
        supply_geometry(dataset, snapshot, dump, error))
        return snapshot;
    snapshot_destroy(snapshot);
    return NULL;
}

/* The session that made the dump, or NULL. Tells the snapshot of its properties. */
static Session *find_origin(Dataset *dataset, int dump, Snapshot *snapshot)
{
    Origin origin = {0};
    Error damage;
    if (dump >= 0 &&
        !origins_find(dataset->origins, &dataset->dumps.entries[dump], &dataset->assignments,
                      &origin, &damage) &&
        !dataset->doubt_told)
        add_note(dataset, string_copy(damage.message));
    snapshot->has_properties = origin.has_properties;
    snapshot->averaged = origin.averaged;
    snapshot->properties_path = origin.properties;
    return origin.session;
}

/* Another program's dumps never have a record, which is worth saying only where it matters. */
static bool was_run_by_nek(const Dataset *dataset)
{
    char *record = string_format("%s" PROVENANCE_ENDING, dataset->stem);
    const bool ours =
        path_exists(record) || dataset->dumps.entries[dataset->dumps.count - 1].header.owner != 0;
    free(record);
    return ours;
}

bool dataset_load(Dataset *dataset, int dump, Error *error)
{
    Snapshot *snapshot = read_dump(dataset, dump, error);
    if (!snapshot)
        return false;
    const Snapshot *old = dataset->snapshot;
    Session *recorded = find_origin(dataset, dump, snapshot);
    if (!dataset->present)
        dataset->present =
            session_create(dataset->stem, model_descriptions(), snapshot_corner_mesh(snapshot));
    const Session *before = dataset->session;
    use_session(dataset, recorded);
    if (!old || before != dataset->session || old->dim != snapshot->dim ||
        old->element_count != snapshot->element_count)
        forget_sides(dataset);
    else if (old->nodes != snapshot->nodes)
        dataset_forget_averages(dataset);
    snapshot_destroy(dataset->snapshot);
    dataset->snapshot = snapshot;
    dataset->current = dump;
    if (dump >= 0 && !recorded && was_run_by_nek(dataset))
        dataset_rely_on_values(dataset);
    return true;
}

bool dataset_weigh_dumps(const Dataset *dataset, const double span[2], double *weights,
                         Error *error)
{
    const DumpEntry *entries = dataset->dumps.entries;
    const double slack = 1e-6 * (span[1] - span[0]);
    double length = 0;
    int count = 0;
    for (int dump = 0, previous = -1; dump < dataset->dumps.count; dump++) {
        const double time = entries[dump].header.time;
        weights[dump] = 0;
        if (!entries[dump].readable ||
            (slack > 0 && (time < span[0] - slack || time > span[1] + slack)))
            continue;
        if (previous >= 0) {
            const double step = time - entries[previous].header.time;
            if (step <= 0)
                return error_input(error, entries[dump].path, 0,
                                   "is no later than the dump before it; remove the dumps of other "
                                   "runs before averaging");
            weights[previous] += weights[dump] = step / 2;
            length += step;
        }
        previous = dump;
        count++;
    }
    for (int dump = 0; count >= 2 && dump < dataset->dumps.count; dump++)
        weights[dump] /= length;
    return count >= 2 ||
           error_input(error, dataset->name, 0,
                       "an average over time needs two dumps or more, and has %d; run with IOTIME "
                       "at a twentieth of the cycle, or widen the span of 'average'",
                       count);
}

Dataset dataset_lend(const Dataset *dataset)
{
    Dataset lent = *dataset;
    lent.snapshot = NULL;
    lent.topology = NULL;
    lent.sides = NULL;
    lent.wall_averages = NULL;
    return lent;
}

void dataset_return(Dataset *dataset, Dataset *lent)
{
    forget_sides(lent);
    snapshot_destroy(lent->snapshot);
    dataset->note = lent->note;
    dataset->doubt_told = lent->doubt_told;
}

bool dataset_is_recorded(const Dataset *dataset)
{
    return dataset->session != dataset->present;
}

void dataset_rely_on_values(Dataset *dataset)
{
    if (dataset->doubt_told || dataset->current < 0 || dataset_is_recorded(dataset) ||
        !dataset->from_rea)
        return;
    dataset->doubt_told = true;
    add_note(
        dataset,
        string_format("Note: there is no record of the values that made %s, so fluxes and stresses "
                      "use those now in %s; if the run had others, give them with --set",
                      dataset->dumps.entries[dataset->current].path, dataset->present->path));
}

void dataset_rely_on_state(Dataset *dataset, const char *property)
{
    if (dataset->doubt_told || !dataset->snapshot->averaged)
        return;
    dataset->doubt_told = true;
    add_note(dataset,
             string_format("Note: %s holds averages, and %s varies with the solution or with time, "
                           "so the fluxes and stresses shown are not the mean ones; for those, use "
                           "the run's dumps with meanshear, or the integrals in the history",
                           dataset->dumps.entries[dataset->current].path, property));
}

static bool lists_equal(const DumpList *a, const DumpList *b)
{
    bool same = a->count == b->count;
    for (int k = 0; same && k < a->count; k++)
        same = dump_entry_equal(&a->entries[k], &b->entries[k]) &&
               a->entries[k].readable == b->entries[k].readable;
    return same;
}

bool dataset_rescan(Dataset *dataset, bool advance)
{
    DumpList old = dataset->dumps, found = find_dumps(dataset);
    const bool rewritten = origins_refresh(dataset->origins);
    const bool changed = rewritten || !lists_equal(&old, &found);
    int dump = dataset->current;
    const bool newest =
        dump == old.count - 1 || (dump == old.count - 2 && !old.entries[dump + 1].readable);
    if (changed && ((advance && newest) || dump >= found.count || dump < 0))
        dump = found.count - 1;
    /* The newest may still be being written. */
    if (dump > 0 && dump != dataset->current && !found.entries[dump].readable)
        dump--;
    if (changed && (rewritten || dump < 0 || dataset->current < 0 ||
                    !dump_entry_equal(&found.entries[dump], &old.entries[dataset->current]))) {
        snapshot_destroy(dataset->snapshot);
        dataset->snapshot = NULL;
        use_session(dataset, NULL);
    }
    if (changed) {
        dataset_forget_averages(dataset);
        store_empty(dataset->store);
    }
    dataset->dumps = found;
    dataset->current = dump;
    dump_list_clear(&old);
    return changed;
}

bool dataset_need_results(const Dataset *dataset, Error *error)
{
    return dataset->current >= 0 ||
           error_input(error, dataset->name, 0, "has no results yet; solve it with: nek %s",
                       dataset->stem);
}

bool dataset_set(Dataset *dataset, const char *assignment, Error *error)
{
    if (!session_set(dataset->session, assignment, error))
        return false;
    Error lacking;
    if (dataset_is_recorded(dataset))
        session_set(dataset->present, assignment, &lacking);
    origins_override(dataset->origins, assignment, dataset->session);
    string_list_add(&dataset->assignments, string_copy(assignment));
    free(dataset->snapshot->stream_function);
    dataset->snapshot->stream_function = NULL;
    store_empty(dataset->store);
    forget_sides(dataset);
    return true;
}

bool dataset_knows(const Dataset *dataset, const char *parameter)
{
    bool known = dataset->has_parameters;
    for (int k = 0; k < dataset->assignments.count; k++)
        known = known || text_starts_with(dataset->assignments.items[k], parameter);
    return known;
}

bool dataset_fits(const Dataset *dataset)
{
    return mesh_fits(dataset->session->mesh, &dataset->snapshot->header);
}

bool dataset_is_solid(const Dataset *dataset, int element)
{
    return dataset->has_parameters && dataset->session->settings.flow && dataset_fits(dataset) &&
           element >= 0 && session_is_solid(dataset->session, element);
}

bool dataset_is_axisymmetric(const Dataset *dataset)
{
    return dataset->snapshot->dim == 2 && dataset->session->settings.axisymmetric;
}

static int stored_scalars(const Snapshot *snapshot)
{
    int count = 0;
    while (STORED_SCALAR + count < MAX_STORED && snapshot->stored[STORED_SCALAR + count])
        count++;
    return count;
}

/* A file only counts its scalars. If it has not as many as the session, which may have been edited
 * since, only the swirl can be told, as the last. */
int dataset_find_stored(const Dataset *dataset, const FieldInfo *info)
{
    const int count = stored_scalars(dataset->snapshot);
    const int quantity = STORED_SCALAR + info->place - FIELD_SCALAR;
    if (info->about_axis && !dataset_is_axisymmetric(dataset))
        return -1;
    if (field_is_appended(info) &&
        FIELD_SCALAR + count != dataset->session->field_table->next_place)
        return info->about_axis && count > 0 ? STORED_SCALAR + count - 1 : -1;
    return dataset->snapshot->stored[quantity] ? quantity : -1;
}

int dataset_scalar_count(const Dataset *dataset, int *swirl)
{
    int count = stored_scalars(dataset->snapshot);
    *swirl = -1;
    EACH_FIELD (info, dataset->session->field_table) {
        if (info->about_axis)
            *swirl = dataset_find_stored(dataset, info);
        count -= field_is_appended(info) && dataset_find_stored(dataset, info) >= 0;
    }
    return count;
}

const FieldInfo *dataset_model_field(const Dataset *dataset, const char *word)
{
    const FieldInfo *info = field_table_find_word(dataset->session->field_table, word);
    return info && info->symbol && !info->about_axis ? info : NULL;
}
