#include <stdio.h>
#include <string.h>

#include "lobatto_user.h"

static double speed;

void user_start(const LobattoRun *run)
{
    speed = run->value(run, "SPEED");
}

void user_mesh(const LobattoRun *run, double *x)
{
    x[0] *= run->dim;
}

void user_initial(const LobattoPoint *p, double *values)
{
    values[0] = p->field == LOBATTO_VELOCITY ? 4 * speed * p->y * (1 - p->y) : p->y * p->y;
}

void user_source(const LobattoPoint *p, double *values)
{
    values[0] = p->field == LOBATTO_VELOCITY ? 8 * speed * 0.5 : 3 - 2 * 0.25;
}

void user_boundary(const LobattoPoint *p, double *values)
{
    values[0] = (strcmp(p->boundary, "top") == 0) + p->time;
}

double user_viscosity(const LobattoPoint *p)
{
    return p->group == 0 ? 0.5 : 0;
}

double user_conductivity(const LobattoPoint *p)
{
    return p->field == LOBATTO_TEMPERATURE ? 0.25 : 0;
}

double user_capacity(const LobattoPoint *p)
{
    return p->element > 0 ? 3 : 0;
}

static double flow(const LobattoPoint *p)
{
    return p->ux;
}

static double temperature(const LobattoPoint *p)
{
    return p->temp;
}

LobattoVerdict user_step(const LobattoRun *run)
{
    const double total = run->integral(run, flow), hottest = run->maximum(run, temperature);
    if (run->step < 10)
        return LOBATTO_GO_ON;
    if (run->rank == 0)
        printf("flow %.6f hottest %.6f at %.6f\n", total, hottest, run->time);
    return LOBATTO_FINISH;
}
