/* Radix sort, least significant digit first. */
#include "base/sort.h"

#include "base/memory.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

void keyed_add(KeyedList *list, int64_t key, int64_t value)
{
    list->items = memory_grow(list->items, list->count, sizeof(Keyed));
    list->items[list->count++] = (Keyed){key, value};
}

void keyed_sort(KeyedList *list)
{
    int64_t bits = 0;
    for (size_t k = 0; k < list->count; k++)
        bits |= list->items[k].key;
    Keyed *from = list->items, *to = memory_resize(NULL, list->count, sizeof *to);
    for (int shift = 0; shift < 63 && bits >> shift; shift += DIGIT_BITS) {
        size_t next[DIGITS + 1] = {0};
        for (size_t k = 0; k < list->count; k++)
            next[(from[k].key >> shift) % DIGITS + 1]++;
        for (int digit = 0; digit < DIGITS; digit++)
            next[digit + 1] += next[digit];
        for (size_t k = 0; k < list->count; k++)
            to[next[(from[k].key >> shift) % DIGITS]++] = from[k];
        Keyed *sorted = to;
        to = from;
        from = sorted;
    }
    list->items = from;
    free(to);
}

size_t keyed_run_end(const KeyedList *list, size_t first)
{
    size_t end = first + 1;
    while (end < list->count && list->items[end].key == list->items[first].key)
        end++;
    return end;
}

int sorted_place(const int *rising, int count, int value)
{
    int place = 0;
    for (int half = count / 2; count > 1; count -= half, half = count / 2)
        place += rising[place + half] <= value ? half : 0;
    return place;
}
