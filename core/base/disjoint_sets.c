#include "base/disjoint_sets.h"

#include "base/memory.h"

int *sets_create(int count)
{
    int *parent = NEW_ARRAY(int, count);
    for (int member = 0; member < count; member++)
        parent[member] = member;
    return parent;
}

int sets_root(int *parent, int member)
{
    while (parent[member] != member) {
        parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

void sets_join(int *parent, int member, int other)
{
    const int root = sets_root(parent, member);
    const int other_root = sets_root(parent, other);
    if (root < other_root)
        parent[other_root] = root;
    else
        parent[root] = other_root;
}

int sets_number(int *parent, int count)
{
    /* A parent precedes its children, so it has its number by the time they ask. */
    int sets = 0;
    for (int member = 0; member < count; member++)
        parent[member] = parent[member] == member ? sets++ : parent[parent[member]];
    return sets;
}
