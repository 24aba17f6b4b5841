#include "postnek/plots/steps.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

enum { MOST_STEPS = 1000, MOST_BYTES = 32 << 20, LONGEST_NAME = 200 };

static void drop(Steps *steps, int first, int count)
{
    if (count <= 0)
        return;
    for (int k = first; k < first + count; k++) {
        Step *step = steps->steps[k];
        steps->bytes -= plot_bytes(&step->plot);
        free(step->command);
        string_list_clear(&step->source);
        plot_reset(&step->plot);
        free(step);
    }
    steps->count -= count;
    for (int k = first; k < steps->count; k++)
        steps->steps[k] = steps->steps[k + count];
}

void steps_clear(Steps *steps)
{
    drop(steps, 0, steps->count);
    free((void *)steps->steps);
    *steps = (Steps){0};
}

bool step_has_source(const Step *step, const StringList *source)
{
    bool same = step->source.count == source->count;
    for (int k = 0; same && k < source->count; k++)
        same = strcmp(step->source.items[k], source->items[k]) == 0;
    return same;
}

static bool is_same(const Step *a, const Step *b)
{
    return step_has_source(a, &b->source) && a->dump == b->dump &&
           a->average_span[0] == b->average_span[0] && a->average_span[1] == b->average_span[1] &&
           a->size[0] == b->size[0] && a->size[1] == b->size[1] && a->size[2] == b->size[2] &&
           memcmp((const char *)&a->figure, (const char *)&b->figure, sizeof a->figure) == 0 &&
           plot_is_same(&a->plot, &b->plot);
}

bool steps_add(Steps *steps, const Step *step)
{
    if (steps->count > 0 && is_same(steps->steps[steps->current], step))
        return false;
    drop(steps, steps->current + 1, steps->count - steps->current - 1);
    Step *copy = NEW(Step);
    memcpy(copy, step, sizeof *copy);
    copy->command = string_copy(step->command);
    copy->source = (StringList){0};
    for (int k = 0; k < step->source.count; k++)
        string_list_add(&copy->source, string_copy(step->source.items[k]));
    copy->plot = plot_copy(&step->plot);
    steps->bytes += plot_bytes(&copy->plot);
    while (steps->count >= MOST_STEPS || (steps->count > 2 && steps->bytes > MOST_BYTES)) {
        drop(steps, 0, 1);
        steps->settled -= steps->settled > 0;
    }
    steps->steps = steps->steps ? steps->steps : NEW_ARRAY(Step *, MOST_STEPS);
    steps->current = steps->count++;
    steps->steps[steps->current] = copy;
    return true;
}

void steps_settle(Steps *steps, bool continued)
{
    if (steps->current == steps->settled)
        return;
    const int kept = steps->settled - (continued && steps->may_join && steps->settled > 0);
    char **name = &steps->steps[steps->current]->command;
    for (int k = steps->current - 1; k > steps->settled && strlen(*name) < LONGEST_NAME; k--) {
        char *longer = string_format("%s; %s", steps->steps[k]->command, *name);
        free(*name);
        *name = longer;
    }
    drop(steps, kept + 1, steps->current - kept - 1);
    steps->settled = steps->current = kept + 1;
    steps->may_join = true;
}

void steps_go_to(Steps *steps, int k)
{
    steps->settled = steps->current = k;
    steps->may_join = false;
}
