/* Disjoint sets of the numbers below a count, as a forest: parent[k] is k at a root. */
#ifndef LOBATTO_BASE_DISJOINT_SETS_H
#define LOBATTO_BASE_DISJOINT_SETS_H

#include "base/memory.h"

/* Each number alone. The caller frees the array. */
static inline int *sets_create(int count)
{
    int *parent = NEW_ARRAY(int, count);
    for (int k = 0; k < count; k++)
        parent[k] = k;
    return parent;
}

/* The least member of a number's set. */
static inline int sets_root(int *parent, int k)
{
    while (parent[k] != k)
        k = parent[k] = parent[parent[k]];
    return k;
}

static inline void sets_join(int *parent, int a, int b)
{
    a = sets_root(parent, a);
    b = sets_root(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

#endif
