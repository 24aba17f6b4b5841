#include "session/notes.h"

#include <stdarg.h>
#include <string.h>

#include "base/memory.h"
#include "session/record.h"

void session_note(Session *session, const char *format, ...)
{
    char note[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(note, sizeof note, format, values);
    va_end(values);
    for (int k = 0; k < session->notes.count; k++)
        if (strcmp(note, session->notes.items[k]) == 0)
            return;
    string_list_add(&session->notes, string_copy(note));
}

void session_remark(Session *session, Phrase remark)
{
    const int before = session->notes.count;
    if (*remark.text)
        session_note(session, "%s", remark.text);
    if (session->notes.count > before)
        string_list_add(&session->record->remarks, string_copy(remark.text));
}

const char *session_origin(const Session *session, long line)
{
    return line == LINE_OVERRIDDEN ? "--set" : line == LINE_FROM_SIZE ? "SIZE" : session->path;
}
