#include "sem/coupled.h"

#define SINGLE 0
#include "sem/coupled.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/coupled.inc"

void coupled_average(const Coupled *coupled, Vec *const *u)
{
    const Space *space = coupled->parts->laplacian->space;
    for (size_t i = 0; i < space->size; i++) {
        const Vec share = space_exact_share(space, i);
        for (int c = 0; c < coupled->count; c++)
            u[c][i] *= share;
    }
    coupled_assemble(coupled, u, NULL);
}
