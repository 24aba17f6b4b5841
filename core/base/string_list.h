/* A list of strings that owns them. It starts zeroed. */
#ifndef LOBATTO_BASE_STRING_LIST_H
#define LOBATTO_BASE_STRING_LIST_H

typedef struct {
    int count;
    char **items; /* [item] */
} StringList;

/* Takes over `item`. */
void string_list_add(StringList *list, char *item);
void string_list_clear(StringList *list);

#endif
