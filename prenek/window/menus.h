/* The menu bar and the tool bar. */
#ifndef LOBATTO_PRENEK_WINDOW_MENUS_H
#define LOBATTO_PRENEK_WINDOW_MENUS_H

#include "prenek/window/state.h"

/* What the Solve menu and the panel of a run both offer. */
const MenuItem *menus_running(void);

const MenuItem *menus_tools(void);
ItemList menus_other_switches(const Session *session);
ItemList menus_bar(const ItemList *other_switches);

#endif
