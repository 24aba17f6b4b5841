#include "base/string_list.h"

#include "base/memory.h"

void string_list_add(StringList *list, char *item)
{
    list->items = memory_grow(list->items, (size_t)list->count, sizeof item);
    list->items[list->count++] = item;
}

void string_list_clear(StringList *list)
{
    for (int k = 0; k < list->count; k++)
        free(list->items[k]);
    free(list->items);
    *list = (StringList){0};
}
