/* Numbers in binary files, in either byte order. */
#ifndef LOBATTO_BASE_BINARY_NUMBER_H
#define LOBATTO_BASE_BINARY_NUMBER_H

#include <stdbool.h>

/* Meshes and field files put this after their header's text, to show the byte order. */
#define BYTE_ORDER_MARK 6.54321F

/* A number of `size` bytes: 'f' floating, 'i' signed or 'u' unsigned. */
double number_from_bytes(const void *bytes, int size, char kind, bool swapped);

/* False if the four bytes are not that mark in either order. */
bool byte_order_from_mark(const void *mark, bool *swapped);

#endif
