/* The models' descriptions, to be given to a session. They are listed apart from the solver's side
 * of the table, so that a program which only reads sessions links no solver. */
#ifndef LOBATTO_MODELS_DESCRIPTIONS_H
#define LOBATTO_MODELS_DESCRIPTIONS_H

#include "session/model_description.h"

const ModelDescriptions *model_descriptions(void);

#endif
