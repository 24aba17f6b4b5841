/* How many ranks suit a session. */
#ifndef LOBATTO_RUN_RANK_COUNT_H
#define LOBATTO_RUN_RANK_COUNT_H

#include "session/session.h"

/* As many as this machine has cores for, the mesh has work for, and the memory has room for. */
int rank_count_suggest(const Session *session);

/* About how many times as fast as one rank that many are, on one machine. */
double rank_count_speed_up(int ranks);

#endif
