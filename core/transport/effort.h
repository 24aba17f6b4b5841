/* Where a run spends its time. */
#ifndef LOBATTO_TRANSPORT_EFFORT_H
#define LOBATTO_TRANSPORT_EFFORT_H

typedef enum {
    WORK_EXPLICIT,
    WORK_VELOCITY,
    WORK_PRESSURE,
    WORK_SCALARS,
    WORK_MESH,
    WORK_KINDS
} Work;

typedef struct {
    double seconds;
    long iterations;       /* in all */
    int latest_iterations; /* in the last step */
} Effort;

static inline void effort_add(Effort *effort, double seconds, int iterations)
{
    effort->seconds += seconds;
    effort->iterations += iterations;
    effort->latest_iterations += iterations;
}

#endif
