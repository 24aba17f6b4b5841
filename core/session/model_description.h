/* What a session needs to know of a model, which is an optional piece of physics.
 *
 * This folder lies below core/models and names no model. Whoever reads or creates a session gives
 * it the descriptions, which are plain data and functions of the session alone. The solver's side
 * of a model is in models/model.h. */
#ifndef LOBATTO_SESSION_MODEL_DESCRIPTION_H
#define LOBATTO_SESSION_MODEL_DESCRIPTION_H

#include "session/session.h"

typedef struct ModelDescription {
    const char *name; /* in a sentence */

    /* Whether the session asks for it. */
    bool (*wanted)(const Session *session);
} ModelDescription;

struct ModelDescriptions {
    int count;
    const ModelDescription *const *items; /* [model], in the order of the table */
};

#endif
