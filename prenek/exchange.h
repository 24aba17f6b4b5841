/* From a draft to a whole session and its file. intake.h goes the other way. */
#ifndef LOBATTO_PRENEK_EXCHANGE_H
#define LOBATTO_PRENEK_EXCHANGE_H

#include "prenek/draft.h"

/* The whole session, with the fluid elements first and each history point on its nearest node. */
Session *exchange_session(Draft *draft);

/* Writes NAME.rea, and keeps the file that it replaces as NAME.rea~. */
bool exchange_save(Draft *draft, Error *error);

#endif
