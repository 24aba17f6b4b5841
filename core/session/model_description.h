/* What a session needs to know of a model, which is an optional piece of physics.
 *
 * This folder lies below core/models and names no model. Whoever reads or creates a session gives
 * it the descriptions, which are plain data and functions of the session alone. The readers, the
 * writer, --set, the checks, pre and post learn a model from them. The solver's side of a model is
 * in models/model.h. All members but the first two may be left out. */
#ifndef LOBATTO_SESSION_MODEL_DESCRIPTION_H
#define LOBATTO_SESSION_MODEL_DESCRIPTION_H

#include "session/field_table.h"
#include "session/options.h"
#include "session/traits.h"

/* A switch that pre offers as a type of equation. */
typedef struct {
    const char *word, *name, *label; /* in the `equation` command, in the .rea, and in the menu */
    int needs;                       /* as for a parameter: when the menu offers it */
} Equation;

/* The words of session_describe() that a model may change or add to. */
typedef struct {
    const char *flow;     /* what IFFLOW solves */
    const char *heat;     /* what IFHEAT solves; NULL leaves it out */
    const char *velocity; /* what convects the fields if no flow is solved */
    StringList equations; /* further ones */
    StringList forcing;
} Wording;

typedef struct ModelDescription {
    const char *name; /* in a sentence */

    /* Whether the session asks for it. For a model with fields, it must not look at the mesh. */
    bool (*wanted)(const Session *session);

    /* Its options, which a zeroed row ends; see session/options.h. The classic parameters and
     * switches, such as p54 and IFMVBD, are part of the file's layout, in session/parameters.c. */
    const ParameterInfo *settings;
    Equation equation;

    /* The properties that it adds to materials, which a zeroed row ends. */
    const TraitInfo *traits;

    /* The kinds of boundary condition that it adds, which a zeroed row ends. Those that the classic
     * file has letters for, such as MS and WS, are part of its layout, in session/boundary.c. */
    const BoundaryInfo *boundary_kinds;

    /* Adds its fields, if it is wanted. */
    void (*declare_fields)(const Session *session, FieldTable *table);

    /* The checks, in the order in which they are made, whether it is wanted or not. `notice` may
     * find that the session needs it, though no switch says so. `objection` says what is wrong
     * with a property of a material, be it the model's own or another's, or returns NULL. */
    void (*notice)(Session *session);
    bool (*check)(Session *session, Error *error);
    const char *(*objection)(const Session *session, const Trait *trait);
    bool (*check_faces)(const Session *session, const Topology *topology, Error *error);

    /* For the summary of a session that wants it: words, and whole lines that follow. */
    void (*word)(const Session *session, Wording *wording);
    void (*describe)(const Session *session, FILE *stream);
} ModelDescription;

struct ModelDescriptions {
    int count;
    const ModelDescription *const *items; /* [model], in the order of the table */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
#define EACH_DESCRIPTION(model, models)                                                            \
    for (const ModelDescription *const *row = (models)->items, *model = NULL;                      \
         row < (models)->items + (models)->count && (model = *row); row++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Walks the kinds of condition that a file may have, the models' last. NULL beyond the end. */
static inline const BoundaryInfo *boundary_kind_at(const ModelDescriptions *models, int index)
{
    if (index < BOUNDARY_OTHER)
        return boundary_info((BoundaryKind)index);
    EACH_DESCRIPTION (model, models)
        for (const BoundaryInfo *info = model->boundary_kinds; info && info->name; info++)
            if (index-- == BOUNDARY_OTHER)
                return info;
    return NULL;
}

#endif
