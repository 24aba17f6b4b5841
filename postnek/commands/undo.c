#include "postnek/commands/undo.h"

#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "gui/call.h"

static StringList source_of(const Post *post)
{
    const Dataset *dataset = post->dataset;
    StringList source = {0};
    string_list_add(&source, string_copy(post->opened ? post->opened : ""));
    string_list_add(&source, string_copy(dataset && dataset->mesh_name ? dataset->mesh_name : ""));
    for (int k = 0; dataset && k < dataset->assignments.count; k++)
        string_list_add(&source, string_copy(dataset->assignments.items[k]));
    return source;
}

bool undo_record(Post *post, const char *command)
{
    const Dataset *dataset = post->dataset;
    if (post->opened && post->steps.count > 0 && !*post->steps.steps[0]->source.items[0])
        steps_clear(&post->steps); /* a run cannot be closed again */
    Step step = {.command = (char *)command,
                 .source = source_of(post),
                 .dump = dataset ? dataset->current : -1,
                 .size = {post->width, post->height, post->density}};
    if (dataset)
        memcpy(step.average_span, dataset->average_span, sizeof step.average_span);
    memcpy(&step.figure, &post->figure, sizeof step.figure);
    memcpy(&step.plot, &post->plot, sizeof step.plot);
    const bool changed = steps_add(&post->steps, &step);
    string_list_clear(&step.source);
    return changed;
}

void undo_follow_dump(Post *post)
{
    Steps *steps = &post->steps;
    if (steps->count == 0)
        return;
    const int before = steps->steps[steps->current]->dump;
    for (int k = 0; k < steps->count; k++)
        if (steps->steps[k]->dump == before &&
            step_has_source(steps->steps[k], &steps->steps[steps->current]->source))
            steps->steps[k]->dump = post->dataset->current;
}

static bool restore_data(Post *post, const Step *step, Error *error)
{
    StringList source = source_of(post);
    const bool reopens = !step_has_source(step, &source);
    char *const *names = step->source.items;
    string_list_clear(&source);
    if (reopens && !post_open(post, names[0], *names[1] ? names[1] : NULL, error))
        return false;
    Dataset *dataset = post->dataset;
    if (!dataset)
        return true;
    for (int k = 2; reopens && k < step->source.count; k++)
        if (!post_ready(post, error) || !dataset_set(dataset, names[k], error))
            return false;
    if (reopens || dataset->average_span[0] != step->average_span[0] ||
        dataset->average_span[1] != step->average_span[1]) {
        post_forget(post);
        dataset_forget_averages(dataset);
        memcpy(dataset->average_span, step->average_span, sizeof step->average_span);
    }
    return step->dump == dataset->current || step->dump < 0 || step->dump >= dataset->dumps.count ||
           post_load(post, step->dump, error);
}

static bool restore(Post *post, int k, Error *error)
{
    Step *step = post->steps.steps[k];
    if (!restore_data(post, step, error))
        return false;
    step->dump = post->dataset ? post->dataset->current : -1; /* its own may have been deleted */
    plot_reset(&post->plot);
    post->plot = plot_copy(&step->plot);
    memcpy(&post->figure, &step->figure, sizeof post->figure);
    post->width = step->size[0];
    post->height = step->size[1];
    post->density = step->size[2];
    post->paths_known = false;
    steps_go_to(&post->steps, k);
    return true;
}

static bool run_step(const Call *call, Error *error)
{
    Post *post = call->context;
    const Steps *steps = &post->steps;
    const int sense = call->command->tag;
    int count = 1;
    if (!call_integer(call, 0, 1, INT_MAX, &count, error))
        return false;
    for (; count > 0; count--) {
        const int from = steps->current, to = from + sense;
        if (to < 0 || to >= steps->count) {
            post_remark(post, sense < 0 ? "There is nothing more to undo."
                                        : "There is nothing more to redo.");
            break;
        }
        if (!restore(post, to, error))
            return false;
        if (post->has_window)
            interpreter_say(call->interpreter, "%s: %s", sense < 0 ? "Undone" : "Redone",
                            steps->steps[sense < 0 ? from : to]->command);
    }
    return true;
}

const Command *undo_commands(void)
{
    static const Command commands[] = {
        {"undo", "[COUNT]", "Take back the last change to the plot", run_step, -1},
        {"redo", "[COUNT]", "Make an undone change again", run_step, 1},
        {0},
    };
    return commands;
}
