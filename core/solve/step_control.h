/* The automatic step, as its error in time limits it. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEP_CONTROL_H
#define LOBATTO_SOLVE_STEP_CONTROL_H

#include "solve/time_error.h"

typedef struct StepControl {
    double allowed;                /* by the error of the last step */
    double summed[MAX_TRANSPORTS]; /* by each field's errors that add up; or 0 */
    double shortest;               /* a step of this length stands, whatever its error */
    int cut;                       /* the number of the last step whose error shortened the next */
    int jumps;                     /* in quick succession */
    double noise[MAX_TRANSPORTS];  /* in the differences, that no shorter step has removed */
} StepControl;

void step_control_checkpoint(StepControl *control, const Simulation *simulation,
                             Checkpoint *checkpoint);

/* The next preferred step, which is at most `longest`, the limit from the CFL number and DT. */
double step_control_choose(StepControl *control, const Simulation *simulation, double longest);

/* A first step, at most `longest`, that is safe with no estimate to go by. */
double step_control_cautious(const Simulation *simulation, double longest);

/* Whether the step just taken and measured met the aim, with no allowance for a start. */
bool step_control_is_ample(const StepControl *control, const Simulation *simulation);

/* Judges the step just taken and measured. Returns 0 if it stands, or else the step to try. */
double step_control_judge(StepControl *control, const Simulation *simulation);

/* The step to try after one that failed outright, or 0 if no shorter one is likely to do better. */
double step_control_retry(const StepControl *control, double step);

#endif
