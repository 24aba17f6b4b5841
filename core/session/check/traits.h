/* The checks of traits. The models say where each can be used, and ranges are checked at the nodes.
 */
#ifndef LOBATTO_SESSION_CHECK_TRAITS_H
#define LOBATTO_SESSION_CHECK_TRAITS_H

#include "session/session.h"

/* Refuses traits where they cannot work. */
bool session_check_traits(Session *session, Error *error);

#endif
