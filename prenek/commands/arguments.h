/* The kinds of word that pre's commands take: points, grid lines, fields, values, and choices of
 * elements, faces, edges and corners. docs/reference/pre.md defines them. */
#ifndef LOBATTO_PRENEK_COMMANDS_ARGUMENTS_H
#define LOBATTO_PRENEK_COMMANDS_ARGUMENTS_H

#include "prenek/commands/editor.h"
#include "prenek/shaping.h"

static inline Draft *draft_of(const Call *call)
{
    return ((Editor *)call->context)->draft;
}

static inline int variant_of(const Call *call)
{
    return call->command->tag & TAG_VARIANT;
}

/* Splits at the commas outside parentheses and, with `assignments`, before each "NAME =". */
StringList split_list(const char *text, bool assignments);

/* The same for the call's words from `first` on. */
StringList read_list(const Call *call, int first);

/* "X,Y" or "X,Y,Z". Returns how many numbers there were, or 0 on failure; z is left if not given.
 * A NULL word leaves the point alone and counts as 2. */
int read_point(const Call *call, const char *word, Vector *point, Error *error);

/* "START,END[:COUNT[:RATIO]],...". The caller frees grid_lines->at, also on failure. */
bool read_grid_lines(const Call *call, const char *word, GridLines *grid_lines, Error *error);

/* A number strictly between 0 and 1. An absent word leaves `fraction`. */
bool read_fraction(const Call *call, int index, double *fraction, Error *error);

/* The first word as a number from 1, or all. Gives the indices from `first` to before `end`. */
bool read_which(const Call *call, int count, int *first, int *end, Error *error);

/* Refuses a name that a file would not give back: one with a control character, an unusual blank,
 * or a blank at an end. `what` is "probe" or the like. */
bool check_name(const char *name, const char *what, Error *error);

/* Refuses a new name that the history could not tell from an old one. */
bool check_names_differ(const char *name, const char *old, const char *what, Error *error);

/* velocity, temperature, or scalarN. A NULL word leaves `field`. */
bool read_field(const Call *call, const char *word, int *field, Error *error);

/* `text` with the values of the script's variables put in. The caller frees it. */
char *bind_variables(const Call *call, const char *text);

/* An expression, or a statement that assigns to `name`: a number if it is constant, and otherwise a
 * new statement that has been checked to use only `variables`. */
bool read_value(const Call *call, const char *name, const char *text, VariableSet variables,
                Value *value, Error *error);

/* Turns a number into the statement that assigns it to `name`. */
void value_make_statement(Value *value, const char *name);

/* As nek --set KEY=VALUE. */
bool assign_setting(Session *session, const char *key, const char *value, Error *error);

/* The first kind of that name which applies to the field, or to any if that is -1; else
 * NULL, which the second function refuses. */
const BoundaryInfo *condition_kind_named(const char *word, size_t length, int field);
bool refuse_condition_kind(const char *word, size_t length, int field, Error *error);

/* Returns a condition that the cells keep, or NULL. */
const Condition *read_condition(const Call *call, const BoundaryInfo *info, int field,
                                const char *values, Error *error);

/* What `bc` does to the faces of the call's first word. A `field` of -1 follows from the kind. */
bool set_condition(const Call *call, const BoundaryInfo *info, int field, const char *values,
                   Error *error);

/* Says each distinct condition of the faces once, with how many have it. */
void say_conditions(const Call *call, const FaceList *faces);

/* The field that `bc` gives this kind to, unless it is told another. */
int condition_usual_field(const Draft *draft, const BoundaryInfo *info);

/* `letters` are those of the file's code, up to the one that tells the kind. */
void add_history(Draft *draft, const char *letters, HistoryKind kind, int object, Vector place);
bool mesh_holds_point(const Draft *draft, Vector point);
void drop_history(Draft *draft, int index);

/* The file has an output switch only for each scalar that it names. */
void name_output_scalars(Session *session);

/* Closes the gap that item `index` leaves in a list of *count. */
void list_remove(void *list, int *count, int index, size_t size);

/* A new array [cell], or NULL. */
bool *select_cells(const Call *call, const char *word, Error *error);
bool select_one_cell(const Call *call, const char *word, int *cell, Error *error);

/* Among the faces where `field` ends or, if it is SHARED_FACES, those between cells. With
 * ANY_BOUNDARY, among the mesh's outer faces and those of the fluid against a solid. */
enum { ANY_BOUNDARY = -1, SHARED_FACES = -2, ANY_SURFACE = -3 };
bool select_faces(const Call *call, const char *word, int field, FaceList *faces, Error *error);

/* The same for faces that are only to be shown or measured. Names, numbers, surfaces and regions
 * then reach all outer faces and interfaces, whether `field` ends there or not. */
bool select_any_faces(const Call *call, const char *word, int field, FaceList *faces, Error *error);

/* Whether the word joins several choices of faces by plus, minus or within. */
bool is_combination(const char *word);

/* Of "region:NAME", where NAME is fluid, solid, or a material's name or number; as select_cells().
 */
#define REGION_PREFIX "region:"
bool *select_region(const Call *call, const char *word, Error *error);

typedef struct {
    int cell, part;
    bool through; /* it is on the floor of the top level, so the ceiling goes along */
} Pick;

bool select_edge(const Call *call, const char *word, Pick *edge, Error *error);

/* Of any cell, or only of `within` unless that is -1. */
bool select_corner(const Call *call, const char *word, int within, Pick *corner, Error *error);

/* The distance from a point to an edge, seen from just inside the cell, which decides between the
 * cells that share it. */
double distance_to_edge(const Cell *cell, int edge, Vector point);

#endif
