#include "postnek/plots/post.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "gui/append.h"
#include "gui/more_names.h"
#include "gui/script.h"
#include "mesh/place.h"
#include "postnek/data/names.h"
#include "postnek/quantities/compile.h"

enum { MEMOS_KEPT = 48 };

static FormulaScope session_names(void *context, FormulaScope variables)
{
    Dataset *dataset = ((Post *)context)->dataset;
    if (dataset && !dataset->snapshot)
        dataset_find_session(dataset);
    return dataset ? dataset_constants(dataset, variables) : (FormulaScope){0};
}

Post *post_create(void)
{
    Post *post = NEW(Post);
    post->interpreter = script_interpreter_create();
    interpreter_add_names(post->interpreter, session_names, post);
    post->density = 2;
    post->store = figure_store_create();
    plot_reset(&post->plot);
    return post;
}

void post_forget(Post *post)
{
    for (int k = 0; k < post->memo_count; k++) {
        free(post->memos[k].key);
        quantity_destroy(post->memos[k].quantity);
    }
    post->memo_count = 0;
    post->paths_known = false;
}

static void close_run(Post *post)
{
    post_forget(post);
    plot_start_afresh(&post->plot);
    records_clear(&post->records);
    dataset_destroy(post->dataset);
    sweep_summary_destroy(post->sweep);
    post->dataset = NULL;
    post->sweep = NULL;
    while (post->page_count > 0)
        cairo_surface_destroy(post->pages[--post->page_count].drawing);
    post->shown.kind = SHOWN_NOTHING;
}

void post_destroy(Post *post)
{
    if (!post)
        return;
    close_run(post);
    plot_reset(&post->plot);
    steps_clear(&post->steps);
    free(post->opened);
    for (int k = 0; k < MAX_PANELS; k++)
        post_destroy(post->store->panels[k].post);
    figure_store_destroy(post->store);
    paths_clear(&post->paths);
    raster_destroy(post->shown.raster);
    interpreter_destroy(post->interpreter);
    free(post->memos);
    free(post->pages);
    free(post);
}

void post_remark(const Post *post, const char *text)
{
    if (post->has_window)
        interpreter_say(post->interpreter, "%s", text);
    else
        fprintf(stderr, "%s\n", text);
}

void post_pass_on_note(const Post *post)
{
    if (post->dataset->note)
        post_remark(post, post->dataset->note);
    free(post->dataset->note);
    post->dataset->note = NULL;
}

static void publish_dump(Post *post)
{
    const Dataset *dataset = post->dataset;
    interpreter_set(post->interpreter, "dumps", dataset->dumps.count);
    interpreter_set(post->interpreter, "dump", dataset->current + 1);
    interpreter_set(post->interpreter, "now",
                    dataset->current < 0 ? 0
                                         : dataset->dumps.entries[dataset->current].header.time);
}

static bool open_sweep(Post *post, const char *path, Error *error)
{
    SweepSummary *summary = sweep_summary_read(path, error);
    if (!summary)
        return false;
    close_run(post);
    post->sweep = summary;
    return true;
}

static bool open_run(Post *post, const char *name, const char *mesh_name, Error *error)
{
    Dataset *dataset = dataset_open(name, mesh_name, error);
    if (!dataset)
        return false;
    close_run(post);
    post->dataset = dataset;
    publish_dump(post);
    post_pass_on_note(post);
    return true;
}

bool post_open(Post *post, const char *name, const char *mesh_name, Error *error)
{
    char *kept = string_copy(name); /* it may belong to what is about to be closed */
    const bool ok = text_equal(path_extension(kept), ".csv")
                        ? open_sweep(post, kept, error)
                        : open_run(post, kept, mesh_name, error);
    free(ok ? post->opened : kept);
    post->opened = ok ? kept : post->opened;
    return ok;
}

bool post_load(Post *post, int dump, Error *error)
{
    post_forget(post);
    const bool ok = dataset_load(post->dataset, dump, error);
    publish_dump(post);
    post_pass_on_note(post);
    return ok;
}

bool post_rescan(Post *post, bool advance)
{
    const bool changed = dataset_rescan(post->dataset, advance);
    /* Even if the snapshot stays, a quantity may hold an average over the old dumps. */
    if (changed || !post->dataset->snapshot)
        post_forget(post);
    if (changed) /* the session tells the history's points from its integrals */
        records_clear(&post->records);
    publish_dump(post);
    return changed;
}

bool post_ready(Post *post, Error *error)
{
    if (post->sweep)
        return error_input(error, post->sweep->title, 0,
                           "a sweep's summary holds no fields; open one of its runs for this");
    if (!post->dataset)
        return error_input(error, NULL, 0, "no session is open; open one with 'open NAME'");
    if (post->memo_count > MEMOS_KEPT)
        post_forget(post);
    return post->dataset->snapshot || post_load(post, post->dataset->current, error);
}

FormulaScope post_constants(const Post *post)
{
    return dataset_constants(post->dataset, interpreter_scope(post->interpreter));
}

/* The text, with the value of each variable that it may use. */
static char *key_of(const Post *post, const char *text)
{
    const FormulaScope scope = interpreter_scope(post->interpreter);
    return constants_key(&scope, text);
}

static const Memo *find_memo(const Post *post, const char *text, bool quantity)
{
    char *key = key_of(post, text);
    const Memo *found = NULL;
    for (int k = 0; k < post->memo_count; k++)
        if ((post->memos[k].quantity != NULL) == quantity && strcmp(post->memos[k].key, key) == 0)
            found = &post->memos[k];
    free(key);
    return found;
}

static void add_memo(Post *post, Memo memo)
{
    post->memos = memory_grow(post->memos, (size_t)post->memo_count, sizeof memo);
    post->memos[post->memo_count++] = memo;
}

Quantity *post_quantity(Post *post, const char *text, Error *error)
{
    const Memo *memo = find_memo(post, text, true);
    if (memo)
        return memo->quantity;
    const FormulaScope scope = post_constants(post);
    Quantity *quantity = quantity_create(post->dataset, text, &scope, error);
    free((void *)scope.constants);
    post_pass_on_note(post);
    if (quantity)
        add_memo(post, (Memo){.key = key_of(post, text), .quantity = quantity});
    return quantity;
}

const Summary *post_recall(const Post *post, const char *question)
{
    const Memo *memo = find_memo(post, question, false);
    return memo ? &memo->summary : NULL;
}

void post_remember(Post *post, const char *question, Summary summary)
{
    add_memo(post, (Memo){.key = key_of(post, question), .summary = summary});
}

bool post_locate(Post *post, Vector x, Location *location, Error *error)
{
    Snapshot *snapshot = post->dataset->snapshot;
    *location = snapshot_locate(snapshot, x, LOCATION_SLACK);
    return location->element >= 0 ||
           error_input(
               error, post->dataset->name, 0,
               "the point %s is outside the mesh, whose bounds are %s and %s; choose one in it",
               place_of_point(snapshot->dim, x.x).text,
               place_of_point(snapshot->dim, snapshot->low).text,
               place_of_point(snapshot->dim, snapshot->high).text);
}

Vector post_point(const Post *post)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    if (post->plot.has_point)
        return post->plot.point;
    return vector_scaled(0.5,
                         vector_step(vector_from(snapshot->low), 1, vector_from(snapshot->high)));
}

Sheet post_sheet(const Post *post)
{
    const Vector *p = post->plot.sheet_points;
    if (!post->plot.has_sheet)
        return (Sheet){0};
    return (Sheet){p[0],
                   vector_unit(vector_cross(vector_minus(p[1], p[0]), vector_minus(p[2], p[0])))};
}
