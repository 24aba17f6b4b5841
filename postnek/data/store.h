/* The latest few arrays that were costly to work out, each under the text of its question. */
#ifndef LOBATTO_POSTNEK_DATA_STORE_H
#define LOBATTO_POSTNEK_DATA_STORE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Store Store;

Store *store_create(void);
void store_destroy(Store *store);
void store_empty(Store *store);

/* Keeps a copy of values[count]. */
void store_put(Store *store, const char *key, const double *values, size_t count);

/* A copy, which the caller frees; or NULL. Sets `count`, unless that is NULL. */
double *store_get(Store *store, const char *key, size_t *count);

/* True the first time that it is asked about a text, whether or not it has been emptied since. */
bool store_is_news(Store *store, const char *text);

#endif
