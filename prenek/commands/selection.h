/* The kinds of word that choices of elements and of faces have in common. */
#ifndef LOBATTO_PRENEK_COMMANDS_SELECTION_H
#define LOBATTO_PRENEK_COMMANDS_SELECTION_H

#include "prenek/commands/arguments.h"

/* A condition on position. "A=B" holds where A - B is nearly 0 at every corner. */
typedef struct {
    Formula *formula;
    bool equality;
} Test;

bool is_test(const char *word);
bool test_compile(const Call *call, const char *word, Test *test, Error *error);
double test_value(const Test *test, Vector at);

/* "7", "3-9", or with `sides` above 0 "7:2" and "3-9:2". Numbers come back counting from 1. */
bool read_range(const Call *call, const char *item, int sides, int range[3], Error *error);

/* Without a z, the point is `rise` of the way up the level in hand. Returns as read_point(). */
int read_place(const Call *call, const char *word, double rise, Vector *point, Error *error);

/* As distance_to_edge(). */
double distance_to_face(const Cell *cell, int face, Vector point);

#endif
