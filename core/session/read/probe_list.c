#include "session/read/probe_list.h"

#include "base/memory.h"
#include "session/notes.h"

/* A Nek5000 list begins with a lone count; our own table begins with a '#'. */
bool read_probe_list(Reader *reader)
{
    Session *session = reader->session;
    const char *first = reader_peek(reader);
    FreeValues values = {.at = first ? first : ""};
    int count = 0;
    double more = 0;
    if (!free_integer(&values, &count) || free_number(&values, &more))
        return true;
    if (!reader_count(reader, "the number of probes", &count))
        return false;
    string_list_add(&session->listed_lines, string_copy(first));
    session->listed_probes = NEW_ARRAY(Probe, count);
    while (session->listed_probe_count < count) {
        Probe *probe = &session->listed_probes[session->listed_probe_count++];
        if (!(values.at = reader_take(reader, "the last probe")))
            return false;
        string_list_add(&session->listed_lines, string_copy(values.at));
        values.repeats = 0;
        probe->line = reader->line;
        for (int axis = 0; axis < session->mesh->dim; axis++)
            if (!free_number(&values, &probe->position[axis]))
                return reader_expected(reader, "the coordinates of a probe");
        if (session->mesh->dim == 2)
            free_number(&values, &more); /* a z that is not needed */
        if (!reader_accept(reader, typed_list_fault(reader->text->lines[reader->line - 1], true)) ||
            !reader_end_values(reader, values))
            return false;
    }
    if (!reader_peek(reader))
        session_remark(session, text_doubt(reader->text));
    return true;
}
