#include "postnek/data/store.h"

#include <string.h>

#include "base/memory.h"
#include "base/string_list.h"

enum { MOST_KEPT = 12 };

typedef struct {
    char *key; /* NULL if the place is free */
    size_t count;
    double *values; /* [count] */
    long used;      /* when it was last asked for */
} Entry;

struct Store {
    long clock;
    StringList told;
    Entry entries[MOST_KEPT];
};

Store *store_create(void)
{
    return NEW(Store);
}

static void drop(Entry *entry)
{
    free(entry->key);
    free(entry->values);
    *entry = (Entry){0};
}

void store_empty(Store *store)
{
    for (int k = 0; store && k < MOST_KEPT; k++)
        drop(&store->entries[k]);
}

void store_destroy(Store *store)
{
    store_empty(store);
    if (store)
        string_list_clear(&store->told);
    free(store);
}

static double *copy_of(const double *values, size_t count)
{
    double *copy = NEW_ARRAY(double, count);
    return count > 0 ? memcpy(copy, values, count * sizeof *values) : copy;
}

void store_put(Store *store, const char *key, const double *values, size_t count)
{
    Entry *oldest = store->entries;
    for (int k = 1; k < MOST_KEPT; k++)
        oldest = store->entries[k].used < oldest->used ? &store->entries[k] : oldest;
    drop(oldest);
    *oldest = (Entry){string_copy(key), count, copy_of(values, count), ++store->clock};
}

double *store_get(Store *store, const char *key, size_t *count)
{
    for (Entry *entry = store->entries; entry < store->entries + MOST_KEPT; entry++)
        if (entry->key && strcmp(entry->key, key) == 0) {
            entry->used = ++store->clock;
            if (count)
                *count = entry->count;
            return copy_of(entry->values, entry->count);
        }
    return NULL;
}

bool store_is_news(Store *store, const char *text)
{
    for (int k = 0; k < store->told.count; k++)
        if (strcmp(store->told.items[k], text) == 0)
            return false;
    string_list_add(&store->told, string_copy(text));
    return true;
}
