/* Errors travel up to a main, which prints the message and exits with the status.
 *
 * A function that can fail takes an Error last and returns false or NULL after filling it.
 * A message reads "FILE:LINE: what is wrong; what to do". */
#ifndef LOBATTO_BASE_ERROR_H
#define LOBATTO_BASE_ERROR_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

/* These are the commands' exit codes. */
typedef enum { STATUS_OK = 0, STATUS_FAILED = 1, STATUS_BAD_INPUT = 2 } Status;

enum { ERROR_MESSAGE_SIZE = 4096 };

typedef struct {
    Status status;
    char message[ERROR_MESSAGE_SIZE];
} Error;

/* The setters return false, so that `return error_input(...)` reports and fails at once. */

/* Bad usage or input. `file` may be NULL and `line` 0 where there is none to name. */
bool error_input(Error *error, const char *file, long line, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* The input was sound but the work failed: divergence, a full disk. */
bool error_failure(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds to the end of the message. */
bool error_append(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "FILE:LINE: " before a message from code that did not know where its input came from. */
bool error_locate(Error *error, const char *file, long line);

#endif
