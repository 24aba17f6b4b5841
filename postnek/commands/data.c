#include "postnek/commands/data.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "mesh/place.h"
#include "postnek/commands/arguments.h"
#include "postnek/data/names.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/functions.h"

static bool run_open(const Call *call, Error *error)
{
    return post_open(call->context, call->words[0], call_option(call, "mesh"), error);
}

static bool need_dumps(Post *post, Error *error)
{
    return post->dataset ? dataset_need_results(post->dataset, error) : post_ready(post, error);
}

static bool show_dump(Post *post, int dump, Error *error)
{
    return (dump == post->dataset->current && post->dataset->snapshot) ||
           post_load(post, dump, error);
}

static bool run_dump(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!need_dumps(post, error))
        return false;
    const int count = post->dataset->dumps.count, current = post->dataset->current + 1;
    const int named[] = {1, count, current < count ? current + 1 : count,
                         current > 1 ? current - 1 : 1};
    int word = 0, dump = 0;
    if (call_choice(call, 0, "first|last|next|previous", &word, error))
        return show_dump(post, named[word] - 1, error);
    return call_integer(call, 0, 1, count, &dump, error) && show_dump(post, dump - 1, error);
}

static bool run_time(const Call *call, Error *error)
{
    Post *post = call->context;
    double time = 0;
    if (!need_dumps(post, error) || !call_number(call, 0, &time, error))
        return false;
    return show_dump(post, dump_list_nearest(&post->dataset->dumps, time, post->dataset->current),
                     error);
}

static bool run_reload(const Call *call, Error *error)
{
    Post *post = call->context;
    if (post->dataset)
        post_rescan(post, true);
    return post_ready(post, error);
}

static bool run_set(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    post_forget(post);
    char *assignment = call_rest(call, 0);
    const bool ok = dataset_set(post->dataset, assignment, error);
    free(assignment);
    return ok;
}

static bool run_average(const Call *call, Error *error)
{
    Post *post = call->context;
    double span[2] = {0};
    if (!need_dumps(post, error) ||
        (!call_is(call, "all") && call_numbers(call, 0, 2, 2, span, error) < 0))
        return false;
    if (span[1] <= span[0] && !call_is(call, "all"))
        return error_input(error, NULL, 0,
                           "the span ends before it has begun; give the earlier time first");
    post_forget(post);
    dataset_forget_averages(post->dataset);
    post->dataset->average_span[0] = span[0];
    post->dataset->average_span[1] = span[1];
    return true;
}

static bool run_dumps(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!need_dumps(post, error))
        return false;
    for (int k = 0; k < post->dataset->dumps.count; k++) {
        const DumpEntry *entry = &post->dataset->dumps.entries[k];
        if (entry->readable)
            interpreter_say(call->interpreter, "%5d  time %-14.9g step %-8ld %s", k + 1,
                            entry->header.time, entry->header.step, entry->path);
        else
            interpreter_say(call->interpreter, "%5d  %-33s %s", k + 1, "cannot be read",
                            entry->path);
    }
    return true;
}

static void say_list(const Call *call, const char *heading, const StringList *words, int first)
{
    char *list = NULL;
    for (int k = first; k < words->count; k++)
        string_append(&list, " %s", words->items[k]);
    if (list)
        interpreter_say(call->interpreter, "%s:%s", heading, list);
    free(list);
}

static void say_names(const Call *call, const Dataset *dataset)
{
    StringList fields = {0}, boundaries = {0};
    int swirl = -1;
    dataset_scalar_count(dataset, &swirl);
    dataset_stored_names(dataset, &fields);
    if (swirl >= 0)
        string_list_add(&fields, string_copy("swirl"));
    dataset_boundary_names(dataset, &boundaries);
    say_list(call, "Fields", &fields, 0);
    say_list(call, "Boundaries", &boundaries, 0);
    string_list_clear(&fields);
    string_list_clear(&boundaries);
}

static bool run_info(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    const Dataset *dataset = post->dataset;
    const Snapshot *snapshot = dataset->snapshot;
    interpreter_say(call->interpreter, "%s: %d-D%s, %d elements, from %s to %s", dataset->name,
                    snapshot->dim, dataset_is_axisymmetric(dataset) ? " axisymmetric" : "",
                    snapshot->element_count, place_of_point(snapshot->dim, snapshot->low).text,
                    place_of_point(snapshot->dim, snapshot->high).text);
    if (dataset->current >= 0)
        interpreter_say(call->interpreter, "Dump %d of %d: time %.9g, step %ld, NORDER %d, in %s",
                        dataset->current + 1, dataset->dumps.count, snapshot->header.time,
                        snapshot->header.step, snapshot->rule.n,
                        dataset->dumps.entries[dataset->current].path);
    say_names(call, dataset);
    Error unreadable;
    if (!records_update(&post->records, dataset, &unreadable))
        post_remark(post, unreadable.message);
    for (int file = 0; file < RECORD_FILES; file++)
        say_list(call, "Histories", &post->records.tables[file].names, 1);
    return true;
}

static bool run_quantities(const Call *call, Error *error)
{
    (void)error;
    for (const NamedQuantity *named = catalogue_all(); named->label; named++)
        interpreter_say(call->interpreter, "  %-36s%s", named->names, named->label);
    interpreter_say(call->interpreter, "  %-36s%s", "scalar1 ps1, scalar2 ps2...",
                    "Passive scalars");
    const Dataset *dataset = ((const Post *)call->context)->dataset;
    if (dataset)
        EACH_FIELD (info, dataset->session->field_table)
            if (dataset_model_field(dataset, info->name))
                interpreter_say(call->interpreter, "  %-36sThe %s", info->symbol, info->name);
    interpreter_say(call->interpreter,
                    "Formulas may use these, TIME, parameters, variables, and the functions "
                    "ddx, ddy, ddz, smooth and resolution, and these:");
    for (const FieldFunction *function = function_all(); function->name; function++)
        interpreter_say(call->interpreter, "  %-34s  %s", function->usage, function->help);
    return true;
}

const Command *data_commands(void)
{
    static const Command commands[] = {
        {"open", "NAME [mesh=FILE]", "Open a session, a field file or a sweep's .csv", run_open, 0},
        {"dump", "NUMBER|first|last|next|previous", "Choose a dump", run_dump, 0},
        {"time", "TIME", "Choose the dump nearest to a time", run_time, 0},
        {"average", "FROM|all [TO]",
         "The span of time for mean(f), rms(f), tawss, osi and meanshear", run_average, 0},
        {"reload", "", "Look for new dumps; from the last, go on to the newest", run_reload, 0},
        {"set", "KEY=VALUE...", "Override a parameter or switch", run_set, 0},
        {"dumps", "", "List the dumps", run_dumps, 0},
        {"info", "", "Tell the mesh, fields, boundary names and histories", run_info, 0},
        {"quantities", "", "List the quantities", run_quantities, 0},
        {0},
    };
    return commands;
}
