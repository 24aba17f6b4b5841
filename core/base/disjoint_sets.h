/* Union-find with path halving (Tarjan and van Leeuwen, J. ACM 31, 245, 1984): disjoint sets of
 * the numbers below a count, as a forest parent[count] in which a set's root is its least member.
 */
#ifndef LOBATTO_BASE_DISJOINT_SETS_H
#define LOBATTO_BASE_DISJOINT_SETS_H

/* Each member alone. The caller frees the array. */
int *sets_create(int count);
int sets_root(int *parent, int member);
void sets_join(int *parent, int member, int other);

/* Turns the forest into each member's set number, from 0. Returns the number of sets. */
int sets_number(int *parent, int count);

#endif
