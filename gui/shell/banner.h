/* The coloured band above the picture: see Banner. */
#ifndef LOBATTO_GUI_SHELL_BANNER_H
#define LOBATTO_GUI_SHELL_BANNER_H

#include <stdio.h>

#include "gui/shell/state.h"

BannerPane *banner_create(Shell *shell);
void banner_destroy(BannerPane *banner);

/* Puts it at the top of `room`, and returns the height that it took. */
int banner_place(BannerPane *banner, Place room);

void banner_map(const BannerPane *banner, FILE *out);

#endif
