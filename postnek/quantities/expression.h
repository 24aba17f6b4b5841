/* A formula of named arrays. core/formula knows a fixed set of variables, so each name is first
 * rewritten: to its definition, or to one of the passive scalars' variables as a numbered slot. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_EXPRESSION_H
#define LOBATTO_POSTNEK_QUANTITIES_EXPRESSION_H

#include "formula/formula.h"

enum { MAX_SLOTS = MAX_SCALARS };

/* What a name stands for. If neither part is set, it is left to core/formula. */
typedef struct {
    const char *definition; /* a formula, which may use other names */
    int slot;               /* or -1 */
} Meaning;

/* A name of `length` characters, or of none, with a `margin` of brackets on each side. */
typedef struct {
    size_t length, margin;
} Spelling;

typedef struct {
    void *context;
    /* `argument` is the text in the parentheses after the name, or NULL. */
    bool (*resolve)(void *context, const char *name, const char *argument, Meaning *meaning,
                    Error *error);
    const char *names;  /* split by blanks, to suggest in place of a misspelt one */
    const char *remedy; /* for a name that is like none of them */
    const FormulaScope *constants;
    /* Finds a name at the start of `at` that is not spelt as names usually are. May be NULL. */
    Spelling (*spell)(void *context, const char *at);
} Vocabulary;

/* The length of the usual name at the start, or 0. It may have a second part, as in cylinder.fx. */
size_t expression_name_length(const char *text);

/* Slot k is read from FormulaInput's array[VARIABLE_PS1 + k]. */
Formula *expression_compile(const char *text, const Vocabulary *vocabulary, Error *error);

#endif
