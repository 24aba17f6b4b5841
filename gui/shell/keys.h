/* The keys and the wheel, which must work wherever the focus is. Motif's own accelerators do not
 * with Num Lock on, and its scrolled windows know no wheel. */
#ifndef LOBATTO_GUI_SHELL_KEYS_H
#define LOBATTO_GUI_SHELL_KEYS_H

#include "gui/shell/state.h"

void keys_install(Shell *shell);

#endif
