/* Lists of menu items, and the questions in their commands (gui/shell/shell.h). */
#ifndef LOBATTO_PRENEK_WINDOW_ITEMS_H
#define LOBATTO_PRENEK_WINDOW_ITEMS_H

#include "gui/shell/shell.h"
#include "session/record.h"

/* Items that own their text. */
typedef struct {
    int count;
    MenuItem *items; /* [count], and one that ends the list */
} ItemList;

/* The first takes over the command, and the second both texts. A command may be NULL. */
void item_list_ask(ItemList *list, const char *label, char *command);
void item_list_take(ItemList *list, const char *label, const char *command);
void item_list_add(ItemList *list, const char *label, const char *command);
void item_list_add_all(ItemList *list, const MenuItem *items);
void item_list_clear(ItemList *list);

/* An item whose command is `before`, which ends in a question's label, the rest of that question,
 * and `after`. It offers the names as a choice if they are few and plain. Clears `names`. */
void item_list_ask_name(ItemList *list, const char *label, const char *before, StringList names,
                        const char *after);

#endif
