/* How the main of every command begins and ends. This is no part of the library. */
#ifndef LOBATTO_NEK_COMMAND_H
#define LOBATTO_NEK_COMMAND_H

/* From now on a closed pipe or a limit on file size makes a write fail, as a full disk does, and
 * the work goes on. Running out of memory ends the command with a message. */
void command_begin(void);

/* Returns the status to exit with: `status`, but never 0 if any standard output was lost, which it
 * reports under the command's `name`. */
int command_end(const char *name, int status);

#endif
