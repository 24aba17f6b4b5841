/* The list of layers: choosing, hiding, moving and removing them, and the style of each. */
#ifndef LOBATTO_POSTNEK_COMMANDS_STACK_H
#define LOBATTO_POSTNEK_COMMANDS_STACK_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *stack_commands(void);

/* Writes the commands for a layer's style, where that is not the usual one. */
void stack_style_write(const Layer *layer, FILE *stream);

/* What a list says of layer k, from 0: what it shows, and then how and where. */
Phrase stack_title(Post *post, int k);
Phrase stack_detail(Post *post, int k);

/* Call after a change to the chosen layer's label or colours. Lines and arrows over a fill are in
 * one ink, and would not show it. It goes to the fill too if that is of the same quantity;
 * otherwise the lines take colours and a bar of their own. */
void stack_show_colours(Post *post, const Layer *before);

#endif
