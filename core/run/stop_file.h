/* NAME.stop, the file that a user makes to stop a run. For one rank. */
#ifndef LOBATTO_RUN_STOP_FILE_H
#define LOBATTO_RUN_STOP_FILE_H

#include <stdbool.h>

typedef struct StopFile StopFile;

/* Removes one that is left from before. */
StopFile *stop_file_create(const char *stem);
void stop_file_destroy(StopFile *file);

/* Whether it has been made; it is then removed. Cheap enough for every step. */
bool stop_file_found(StopFile *file);

#endif
