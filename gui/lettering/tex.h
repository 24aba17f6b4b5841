/* Reads a label in which formulas stand between dollar signs, in the part of TeX that Matplotlib
 * has: Greek letters, symbols, subscripts, superscripts, fractions, roots and accents.
 *
 * All else is ordinary text. So is a label with an odd number of dollar signs, and one such as
 * "$5 and $6" or "$A and $B". \$ is always a dollar sign. */
#ifndef LOBATTO_GUI_LETTERING_TEX_H
#define LOBATTO_GUI_LETTERING_TEX_H

#include "base/error.h"

typedef enum {
    TEX_TEXT,
    TEX_SPACE,
    TEX_GROUP,    /* of parts[0] */
    TEX_SCRIPTS,  /* parts[0], with a subscript and a superscript; each may be NULL */
    TEX_FRACTION, /* parts[0] over parts[1] */
    TEX_ROOT,     /* of parts[0] */
    TEX_ACCENT    /* the text over parts[0]; a bar if there is no text */
} TexKind;

typedef struct TexNode TexNode;
struct TexNode {
    TexKind kind;
    char *text;
    bool italic, bold;
    double space;      /* in ems: a TEX_SPACE's width, or the room on each side of an operator */
    TexNode *parts[3]; /* each is a list */
    TexNode *next;
};

/* Returns a TEX_GROUP, or NULL for a bad formula. */
TexNode *tex_parse(const char *label, Error *error);
void tex_destroy(TexNode *node);

/* Refuses a label with a bad formula. */
bool tex_check(const char *label, Error *error);

/* The label as one line of plain text, such as "u_\u03c4" for "$u_\tau$". The caller frees it. */
char *tex_plain(const char *label);

#endif
