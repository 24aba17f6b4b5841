/* Numbers names from 0 in the order in which they first come. */
#ifndef LOBATTO_PRENEK_IMPORT_NAME_TABLE_H
#define LOBATTO_PRENEK_IMPORT_NAME_TABLE_H

#include <stdbool.h>

/* Start as {0}. */
typedef struct {
    int count;
    struct NameEntry **entries; /* [count] */
    void *tree;
} NameTable;

void name_table_clear(NameTable *table);

/* The name's number, or -1. */
int name_table_find(const NameTable *table, const char *name);

/* The name's number. A new name is copied, and gets the count that the table had. */
int name_table_number(NameTable *table, const char *name);

/* Adds the name, and says whether it is new. */
bool name_table_claim(NameTable *table, const char *name);

#endif
