/* The options that name and style a curve, which several commands take. */
#ifndef LOBATTO_POSTNEK_COMMANDS_CURVE_OPTIONS_H
#define LOBATTO_POSTNEK_COMMANDS_CURVE_OPTIONS_H

#include <stdio.h>

#include "postnek/plots/post.h"

#define CURVE_OPTIONS                                                                              \
    "[label=TEXT] [colour=NAME] [color=NAME] [dash=KIND] [width=POINTS] [marker=KIND] "            \
    "[size=POINTS] [fill=filled|open] [every=COUNT] [axis=left|right] [show=on|off]"

/* Changes the layer only if all are good. An empty option other than the label changes nothing. */
bool curve_options_read(const Call *call, Layer *layer, Error *error);

/* Those that differ from the usual, each after a blank. */
void curve_options_write(const Layer *layer, FILE *stream);

#endif
