#include "prenek/import/name_table.h"

#include <search.h>
#include <string.h>

#include "base/memory.h"

typedef struct NameEntry {
    char *name;
    int number;
} NameEntry;

static int compare_entries(const void *first, const void *second)
{
    return strcmp(((const NameEntry *)first)->name, ((const NameEntry *)second)->name);
}

void name_table_clear(NameTable *table)
{
    for (int k = 0; k < table->count; k++) {
        tdelete(table->entries[k], &table->tree, compare_entries);
        free(table->entries[k]->name);
        free(table->entries[k]);
    }
    free((void *)table->entries);
    *table = (NameTable){0};
}

int name_table_find(const NameTable *table, const char *name)
{
    NameEntry *const *known = tfind(&(NameEntry){(char *)name, 0}, &table->tree, compare_entries);
    return known ? (*known)->number : -1;
}

int name_table_number(NameTable *table, const char *name)
{
    const int known = name_table_find(table, name);
    if (known >= 0)
        return known;
    NameEntry *entry = NEW(NameEntry);
    *entry = (NameEntry){string_copy(name), table->count};
    table->entries =
        (NameEntry **)memory_grow((void *)table->entries, (size_t)table->count, sizeof(void *));
    table->entries[table->count] = entry;
    tsearch(entry, &table->tree, compare_entries);
    return table->count++;
}

bool name_table_claim(NameTable *table, const char *name)
{
    const int count = table->count;
    return name_table_number(table, name) == count;
}
