/* Between .rea and .re2. A .re2 holds only the mesh and its conditions, so the .rea of the same
 * name comes into it on either side. */
#include "base/backup.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/text.h"
#include "models/descriptions.h"
#include "session/conditions.h"
#include "session/edit/transfer.h"
#include "session/notes.h"
#include "session/read/read.h"
#include "session/write/re2.h"
#include "session/write/write.h"
#include "tools/convert/convert.h"

static bool is_re2(const char *path)
{
    return text_equal(path_extension(path), ".re2");
}

static char *rea_beside(const char *re2)
{
    char *stem = path_without_extension(re2), *rea = string_format("%s.rea", stem);
    free(stem);
    return rea;
}

static Session *read_re2_session(const char *input, Error *error)
{
    char *rea = rea_beside(input);
    const bool accompanied = path_is_file(rea);
    Session *session = accompanied ? session_read(rea, model_descriptions(), error) : NULL;
    free(rea);
    if (accompanied && (!session || program_same_file(session_mesh_path(session), input)))
        return session;
    session_destroy(session);
    session = session_from_re2(input, model_descriptions(), error);
    if (session)
        session_note(session, "No .rea goes with %s, so the parameters are the defaults", input);
    return session;
}

static bool keep_restarts(Session *session, const char *output, Error *error)
{
    char *from = path_folder(session->path), *to = path_folder(output);
    const bool ok = program_same_file(from, to) || session_anchor_restarts(session, error);
    free(from);
    free(to);
    return ok;
}

static bool write_re2(Session *session, const char *output, Error *error)
{
    char *rea = rea_beside(output);
    const bool alone = path_exists(rea);
    const bool ok = convert_spares(session_mesh_path(session), output, error) &&
                    (alone || keep_restarts(session, rea, error)) && backup_keep(output, error) &&
                    session_write_re2(session, output, error) &&
                    (alone || session_write_without_mesh(session, rea, error));
    session_note(session,
                 alone ? "%s exists and is left as it is" : "The rest of the session is in %s",
                 rea);
    free(rea);
    return ok;
}

static bool write_rea(Session *session, const char *output, Error *error)
{
    return keep_restarts(session, output, error) && backup_keep(output, error) &&
           session_write(session, output, error);
}

bool convert_mesh(const char *input, const char *output, Error *error)
{
    if (!convert_spares(input, output, error))
        return false;
    Session *session = is_re2(input) ? read_re2_session(input, error)
                                     : session_read(input, model_descriptions(), error);
    const bool ok = session && (is_re2(output) ? write_re2 : write_rea)(session, output, error);
    if (ok) {
        const int count = session->mesh->element_count;
        printf("%s: %d element%s in %d-D\n", output, count, count == 1 ? "" : "s",
               session->mesh->dim);
        for (int k = 0; k < session->notes.count; k++)
            printf("Note: %s\n", session->notes.items[k]);
    }
    session_destroy(session);
    return ok;
}
