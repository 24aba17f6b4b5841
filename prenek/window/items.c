#include "prenek/window/items.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"

enum { MOST_CHOICES = 24 };

void item_list_take(ItemList *list, const char *label, const char *command)
{
    list->items = memory_resize(list->items, (size_t)list->count + 2, sizeof(MenuItem));
    list->items[list->count++] = (MenuItem){.label = label, .command = command};
    list->items[list->count] = (MenuItem){0};
}

void item_list_ask(ItemList *list, const char *label, char *command)
{
    item_list_take(list, string_copy(label), command);
}

void item_list_add(ItemList *list, const char *label, const char *command)
{
    item_list_ask(list, label, command ? string_copy(command) : NULL);
}

void item_list_add_all(ItemList *list, const MenuItem *items)
{
    for (; items->label; items++)
        item_list_add(list, items->label, items->command);
}

void item_list_clear(ItemList *list)
{
    for (int k = 0; k < list->count; k++) {
        free((char *)list->items[k].label);
        free((char *)list->items[k].command);
    }
    free(list->items);
}

void item_list_ask_name(ItemList *list, const char *label, const char *before, StringList names,
                        const char *after)
{
    bool plain = names.count <= MOST_CHOICES;
    for (int k = 0; k < names.count; k++)
        plain = plain && !strpbrk(names.items[k], "<>|");
    char *command = string_copy(before);
    for (int k = 0; plain && k < names.count; k++)
        string_append(&command, "%s%s", k ? "|" : ":", names.items[k]);
    string_append(&command, ">%s", after);
    item_list_ask(list, label, command);
    string_list_clear(&names);
}
