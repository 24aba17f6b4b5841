#include "postnek/commands/export.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "postnek/data/names.h"
#include "postnek/data/sides.h"
#include "postnek/data/universal_file.h"
#include "results/vtk.h"

/* The context is Quantity *[1 + array][component]. */
static void fill(void *quantities, int array, int component, int element, double *values)
{
    quantity_at_nodes(((Quantity **)quantities)[3 * (array + 1) + component],
                      (FaceRef){element, -1}, values);
}

static bool describe_array(Post *post, const char *name, VtkArray *array, Quantity **components,
                           Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    Layer layer = {.derivative = -1};
    snprintf(layer.quantity, sizeof layer.quantity, "%s", name);
    *array = (VtkArray){name, layer_is_vector(&layer, snapshot) ? 3 : 1};
    for (int c = 0; c < array->components; c++) {
        components[c] = post_quantity(
            post, array->components == 3 ? layer_component(&layer, snapshot, c).text : name, error);
        if (!components[c])
            return false;
        if (quantity_needs_face(components[c]))
            return error_input(error, NULL, 0,
                               "%s exists only on walls, so this file cannot hold it; leave it out",
                               name);
    }
    return true;
}

bool export_dump(Post *post, const char *path, const StringList *extra, bool lagrange, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    StringList names = {0};
    dataset_stored_names(post->dataset, &names);
    for (int k = 0; k < extra->count; k++)
        string_list_add(&names, string_copy(extra->items[k]));
    VtkArray *arrays = NEW_ARRAY(VtkArray, names.count);
    Quantity **quantities = NEW_ARRAY(Quantity *, 3 * (names.count + 1));
    bool ok = true;
    for (int c = 0; ok && c < 3; c++) {
        quantities[c] = post_quantity(post, phrase_choice("x|y|z", c).text, error);
        ok = quantities[c] != NULL;
    }
    for (int k = 0; ok && k < names.count; k++)
        ok = describe_array(post, names.items[k], &arrays[k], quantities + 3 * (k + 1), error);
    const VtkGrid grid = {snapshot->dim,
                          snapshot->rule.n,
                          snapshot->element_count,
                          snapshot->header.time,
                          lagrange,
                          names.count,
                          arrays,
                          fill,
                          quantities};
    if (text_equal(path_extension(path), ".unv"))
        ok = ok && dataset_find_sides(post->dataset, error) &&
             universal_write_grid(path, &grid, post->dataset->topology, error);
    else
        ok = ok && vtk_write_grid(path, &grid, error);
    free(quantities);
    free(arrays);
    string_list_clear(&names);
    return ok;
}

char *numbered_path(const char *path, int number, const char *extension)
{
    char *stem = path_without_extension(path),
         *numbered = string_format("%s%05d%s", stem, number, extension);
    free(stem);
    return numbered;
}

bool may_replace_series(const Interpreter *interpreter, const Dataset *dataset, const char *path,
                        const char *extension, Error *error)
{
    bool may = true;
    for (int dump = 0; may && dump < dataset->dumps.count; dump++) {
        char *each = numbered_path(path, dump + 1, extension);
        may = interpreter_may_replace(interpreter, each, error);
        free(each);
    }
    return may;
}

bool for_each_dump(Post *post, bool (*visit)(Post *, int dump, void *context, Error *),
                   void *context, Error *error)
{
    const Dataset *dataset = post->dataset;
    const int current = dataset->current;
    bool ok = dataset_need_results(dataset, error);
    for (int dump = 0; ok && dump < dataset->dumps.count; dump++)
        ok = post_load(post, dump, error) && visit(post, dump, context, error);
    Error second;
    return (dataset->current == current || post_load(post, current, ok ? error : &second)) && ok;
}

typedef struct {
    const char *path;
    const StringList *extra;
    bool lagrange;
    StringList files;
    double *times; /* [dump] */
} DumpSeries;

static bool add_to_series(Post *post, int dump, void *context, Error *error)
{
    DumpSeries *series = context;
    char *path = numbered_path(series->path, dump + 1, ".vtu");
    string_list_add(&series->files, string_copy(path_name(path)));
    series->times[dump] = post->dataset->snapshot->header.time;
    const bool ok = export_dump(post, path, series->extra, series->lagrange, error);
    free(path);
    return ok;
}

bool export_series(Post *post, const char *path, const StringList *extra, bool lagrange,
                   Error *error)
{
    DumpSeries series = {path, extra, lagrange,
                         .times = NEW_ARRAY(double, post->dataset->dumps.count)};
    const bool ok =
        for_each_dump(post, add_to_series, &series, error) &&
        vtk_write_series(path, series.files.count, series.files.items, series.times, error);
    string_list_clear(&series.files);
    free(series.times);
    return ok;
}
