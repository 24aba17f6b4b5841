#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(2, 0) static void append(Error *error, const char *format, va_list values)
{
    const size_t used = strlen(error->message);
    vsnprintf(error->message + used, sizeof error->message - used, format, values);
}

static void begin(Error *error, Status status, const char *file, long line)
{
    error->status = status;
    error->message[0] = '\0';
    if (file && line > 0)
        error_append(error, "%s:%ld: ", file, line);
    else if (file)
        error_append(error, "%s: ", file);
}

bool error_input(Error *error, const char *file, long line, const char *format, ...)
{
    begin(error, STATUS_BAD_INPUT, file, line);
    va_list values;
    va_start(values, format);
    append(error, format, values);
    va_end(values);
    return false;
}

bool error_failure(Error *error, const char *format, ...)
{
    begin(error, STATUS_FAILED, NULL, 0);
    va_list values;
    va_start(values, format);
    append(error, format, values);
    va_end(values);
    return false;
}

bool error_append(Error *error, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    append(error, format, values);
    va_end(values);
    return false;
}

bool error_locate(Error *error, const char *file, long line)
{
    const Error bare = *error;
    begin(error, bare.status, file, line);
    return error_append(error, "%s", bare.message);
}
