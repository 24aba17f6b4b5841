#include "mesh/numbering.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

static uint64_t hash_of(const char *key, size_t size)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, key + at, sizeof word);
        hash = (hash ^ word ^ word >> 32) * golden_ratio;
        hash ^= hash >> 29;
    }
    return hash * golden_ratio >> 32;
}

int number_keys(const void *keys, size_t key_size, int count, int *numbers)
{
    size_t slot_count = 2;
    while (slot_count <= (size_t)count + (size_t)count / 4)
        slot_count *= 2;
    int *slots = NEW_ARRAY(int, slot_count); /* 1 + the first key of its kind; 0 if free */
    const char *bytes = keys;
    int distinct = 0;
    for (int k = 0; k < count; k++) {
        const char *key = bytes + (size_t)k * key_size;
        size_t slot = hash_of(key, key_size) & (slot_count - 1);
        while (slots[slot] &&
               memcmp(key, bytes + (size_t)(slots[slot] - 1) * key_size, key_size) != 0)
            slot = (slot + 1) & (slot_count - 1);
        if (slots[slot]) {
            numbers[k] = numbers[slots[slot] - 1];
        } else {
            slots[slot] = k + 1;
            numbers[k] = distinct++;
        }
    }
    free(slots);
    return distinct;
}
