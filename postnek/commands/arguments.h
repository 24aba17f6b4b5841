/* post's tables of commands, and what their files share. Each call's context is the Post. */
#ifndef LOBATTO_POSTNEK_COMMANDS_ARGUMENTS_H
#define LOBATTO_POSTNEK_COMMANDS_ARGUMENTS_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *data_commands(void);
const Command *layer_commands(void);
const Command *location_commands(void);
const Command *colour_commands(void);
const Command *streamline_commands(void);
const Command *screen_commands(void);
const Command *output_commands(void);
const Command *sweep_commands(void);

double number_setting_usual(NumberSetting setting);

/* These write the commands that restore their own file's part of the plot. */
void layer_commands_write(const Post *post, FILE *stream);
void location_commands_write(const Post *post, FILE *stream);
void site_commands_write(const Post *post, const Site *site, FILE *stream);
void colour_commands_write(const ColourChoice *colours, FILE *stream);
void streamline_commands_write(const Post *post, FILE *stream);
void screen_commands_write(const Post *post, FILE *stream);

/* The layer, for a change to it, which brings it back after `clear`. */
Layer *call_layer(const Call *call);

/* Reads two rising numbers. */
bool call_interval(const Call *call, double interval[2], Error *error);

/* Reads `count` points, of the mesh's dimension, from all the words. */
bool call_points(const Call *call, int count, Vector *points, Error *error);

/* Copies the words from `first` on into a setting. */
bool call_setting(const Call *call, int first, char setting[SETTING_SIZE], Error *error);

/* Whether the call's only word is this one. */
bool call_is(const Call *call, const char *word);

/* Each writes a blank and then its value, as a command would read it. */
void write_number(FILE *stream, double value);
void write_point(FILE *stream, int dim, Vector point);
void write_word(FILE *stream, const char *text);

#endif
