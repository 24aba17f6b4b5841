#include "nek/fault.h"

#include <stdarg.h>
#include <stdio.h>

bool fault_set(Fault *fault, LobattoStatus status, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(fault->message, sizeof fault->message, format, values);
    va_end(values);
    fault->status = status;
    return false;
}
