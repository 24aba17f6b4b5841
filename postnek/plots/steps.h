/* The states that the plot has passed through, for undo and redo. */
#ifndef LOBATTO_POSTNEK_PLOTS_STEPS_H
#define LOBATTO_POSTNEK_PLOTS_STEPS_H

#include "base/string_list.h"
#include "postnek/plots/plot.h"

typedef struct {
    char *command; /* that led to it */
    /* The name that was opened, the name of its mesh or an empty one, and then what `set` gave. */
    StringList source;
    int dump;
    double average_span[2];
    double size[3]; /* width, height and density */
    Figure figure;
    Plot plot;
} Step;

/* Starts zeroed. */
typedef struct {
    int count;
    Step **steps;  /* [count], the oldest first */
    int current;   /* those after it can be redone */
    int settled;   /* the steps after this one, up to the current, are not yet joined into one */
    bool may_join; /* the settled step was the last to be made, and has not been returned to */
    size_t bytes;
} Steps;

void steps_clear(Steps *steps);

/* Takes a copy, unless it is the current step; returns whether it did. The oldest steps are dropped
 * when there are very many. */
bool steps_add(Steps *steps, const Step *step);

/* Makes one step of all that were added since the last call. With `continued` they join the step
 * that the last call made. */
void steps_settle(Steps *steps, bool continued);

void steps_go_to(Steps *steps, int k);
bool step_has_source(const Step *step, const StringList *source);

#endif
