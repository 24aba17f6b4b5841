#include "solve/simulation.h"

#include <string.h>

Clock simulation_clock(const Simulation *simulation)
{
    Clock clock = {.step = simulation->step, .time = simulation->time};
    memcpy(clock.steps, simulation->steps, sizeof clock.steps);
    return clock;
}

void simulation_note(Simulation *simulation, char *text)
{
    string_list_add(&simulation->notes, text);
}

Vec *const *simulation_field(const Simulation *simulation, int field)
{
    if (simulation->fields[field])
        return simulation->fields[field]->u[0];
    return field == FIELD_VELOCITY && simulation->given_velocity[0][0]
               ? simulation->given_velocity[0]
               : NULL;
}
