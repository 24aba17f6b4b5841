/* Two ways to give equal things equal numbers: by exact keys, and by joining sets. */
#ifndef LOBATTO_MESH_NUMBERING_H
#define LOBATTO_MESH_NUMBERING_H

#include <stddef.h>

/* Numbers keys[count] from 0 in order of first appearance, into numbers[count]; keys with the same
 * bytes get the same number. Returns how many differ. `key_size` is a multiple of 8. */
int number_keys(const void *keys, size_t key_size, int count, int *numbers);

/* Disjoint sets as a forest, parent[count], in which each set's root is its least member. */
int *sets_create(int count);
int sets_root(int *parent, int member);
void sets_join(int *parent, int member, int other);

/* Turns the forest into each member's set number, from 0. Returns the number of sets. */
int sets_number(int *parent, int count);

#endif
