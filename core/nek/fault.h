/* What has gone wrong in nek itself: a message for the user, and the exit status. */
#ifndef LOBATTO_NEK_FAULT_H
#define LOBATTO_NEK_FAULT_H

#include <stdbool.h>

#include "api/lobatto.h"

typedef struct {
    LobattoStatus status;
    char message[4096];
} Fault;

/* Returns false. */
bool fault_set(Fault *fault, LobattoStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
