/* Reads the arguments of post's commands, and writes them for a script. Each call's context is the
 * Post. */
#ifndef LOBATTO_POSTNEK_COMMANDS_ARGUMENTS_H
#define LOBATTO_POSTNEK_COMMANDS_ARGUMENTS_H

#include <stdio.h>

#include "gui/call.h"
#include "postnek/plots/post.h"

/* The chosen layer, for a change to it, which brings it back if it was hidden or cleared. */
Layer *call_layer(const Call *call);

/* Reads two rising numbers. */
bool call_interval(const Call *call, double interval[2], Error *error);

/* Reads `count` points, of the mesh's dimension, from all the words. */
bool call_points(const Call *call, int count, Vector *points, Error *error);

/* Reads a plane from all the words: a point and the normal, or in 3-D three points, round which the
 * normal follows the right hand. */
bool call_plane(const Call *call, Plane *plane, Error *error);

/* Copies the words from `first` on into a setting. */
bool call_setting(const Call *call, int first, char setting[SETTING_SIZE], Error *error);

/* Whether the call's only word is this one. */
bool call_is(const Call *call, const char *word);

/* Each writes a blank and then its value, as a command would read it. */
void write_number(FILE *stream, double value);
void write_point(FILE *stream, int dim, Vector point);
void write_plane(FILE *stream, int dim, Plane plane);
void write_word(FILE *stream, const char *text);

#endif
