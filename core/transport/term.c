#include "transport/term.h"

#include "base/memory.h"

void terms_append(Terms *terms, Term term)
{
    terms->items = memory_grow(terms->items, (size_t)terms->count, sizeof term);
    terms->items[terms->count++] = term;
    terms->variables |= term.variables;
}

void terms_add(const Terms *terms, const State *state, int batch, Vec *const *out)
{
    for (int k = 0; k < terms->count; k++)
        if (!(terms->items[k].convective && state->without_convection))
            terms->items[k].add(&terms->items[k], state, batch, out);
}
