/* Having `nek --check` set a session up. Only that shows whether the flow has a way out, a steady
 * field a level, or a statement a value at every node. */
#ifndef LOBATTO_PRENEK_COMMANDS_TRIAL_H
#define LOBATTO_PRENEK_COMMANDS_TRIAL_H

#include "session/session.h"

/* Whether it takes no more than some seconds, and fits this machine with ease. */
bool trial_is_short(const Session *session);

/* A refusal is bad input; any other error means that there is no answer. It works on a temporary
 * copy, for which the session's files get absolute names. */
bool trial_run(Session *session, Error *error);

#endif
