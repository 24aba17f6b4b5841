/* Sorting of the long lists that set-up makes, where qsort would take much of its time. */
#ifndef LOBATTO_BASE_SORT_H
#define LOBATTO_BASE_SORT_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t key; /* not negative */
    int64_t value;
} Keyed;

typedef struct {
    size_t count;
    Keyed *items;
} KeyedList;

void keyed_add(KeyedList *list, int64_t key, int64_t value);

/* By key, keeping the order of equals. Nothing may be added afterwards. */
void keyed_sort(KeyedList *list);

/* In a sorted list, the end of the run of equal keys that starts at `first`. */
size_t keyed_run_end(const KeyedList *list, size_t first);

/* The place of a value that is among rising[count]. */
int sorted_place(const int *rising, int count, int value);

#endif
