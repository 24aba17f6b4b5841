#include "sem/coupled.h"

#define SINGLE 0
#include "sem/coupled.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/coupled.inc"

void coupled_average(const Coupled *coupled, Vec *const *u)
{
    const Space *space = coupled->parts->laplacian->space;
    for (int c = 0; c < coupled->count; c++)
        restriction_localise(space->restriction, u[c], u[c]);
    coupled_assemble(coupled, u, NULL);
}
