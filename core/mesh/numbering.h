/* Gives equal keys equal numbers. */
#ifndef LOBATTO_MESH_NUMBERING_H
#define LOBATTO_MESH_NUMBERING_H

#include <stddef.h>

/* Numbers keys[count] from 0 in order of first appearance, into numbers[count]; keys with the same
 * bytes get the same number. Returns how many differ. `key_size` is a multiple of 8. */
int number_keys(const void *keys, size_t key_size, int count, int *numbers);

#endif
