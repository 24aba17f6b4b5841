#include "session/edit/transfer.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/form_tables.h"
#include "session/forms.h"
#include "session/override.h"
#include "session/read/re2.h"
#include "session/read/read.h"
#include "session/read/reader.h"
#include "session/read/restart.h"
#include "session/row.h"
#include "session/turn_over.h"

/* Whether the block read as the velocity's has letters that only a temperature can have, and none
 * that only a velocity can. */
static bool begins_with_heat(const Session *session)
{
    const Field *block = &session->fields[FIELD_VELOCITY];
    bool thermal = false;
    for (int k = 0; k < block->condition_count; k++) {
        const Condition *condition = &block->conditions[k];
        if (condition->kind != BOUNDARY_OTHER) {
            if (!condition_info(condition)->thermal)
                return false;
            continue;
        }
        FaceRef partner = {-1, -1};
        const Row row = row_from_condition(condition, partner);
        thermal |= row_to_condition(&row, session->models, session->mesh, FIELD_TEMPERATURE,
                                    (FaceRef){0}, &partner)
                       .kind != BOUNDARY_OTHER;
    }
    return thermal;
}

static bool switch_on_fields(Session *session, Error *error)
{
    int scalars = 0;
    while (scalars < MAX_SCALARS && session->fields[FIELD_SCALAR + scalars].faces)
        scalars++;
    char *count = string_format("NPSCAL=%d", scalars);
    const bool ok =
        (!session->fields[FIELD_VELOCITY].faces || session_set(session, "IFFLOW=T", error)) &&
        (!session->fields[FIELD_TEMPERATURE].faces || session_set(session, "IFHEAT=T", error)) &&
        session_set(session, count, error);
    free(count);
    return ok;
}

Session *session_from_re2(const char *path, const ModelDescriptions *models, Error *error)
{
    Session *session = session_read_re2(path, models, error);
    bool ok = session != NULL;
    if (ok && begins_with_heat(session)) {
        Session *as_flow = session;
        session = session_create(as_flow->path, models, NULL);
        session_destroy(as_flow);
        ok = read_re2(session, path, FIELD_TEMPERATURE, error);
        if (ok)
            session_turn_over(session);
    }
    if (ok && switch_on_fields(session, error))
        return session;
    session_destroy(session);
    return NULL;
}

/* `options` may lie within the line that is replaced. */
static bool rewrite_line(Restart *restart, const char *file, const char *options, Error *error)
{
    if (strpbrk(file, "\r\n") || (strchr(file, '"') && strchr(file, '\'')))
        return error_input(error, file, 0,
                           "a restart line cannot hold this name; rename the file or its folder");
    const char *quote = strchr(file, '"') ? "'" : strpbrk(file, " \t,'") ? "\"" : "";
    char *text = string_format("%s%s%s%s", quote, file, quote, options);
    free(restart->text);
    restart->text = text;
    return true;
}

bool session_anchor_restarts(Session *session, Error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < session->restart_count; k++) {
        Restart *restart = &session->restarts[k];
        if (!restart->path)
            continue;
        char *folder = path_folder(restart->path), *place = realpath(folder, NULL);
        if (place) {
            char *file = string_format("%s/%s", place, path_name(restart->path));
            ok = rewrite_line(restart, file, restart_options(restart->text, NULL), error);
            free(file);
        } else {
            ok = error_input(error, session->path, restart->line,
                             "the folder %s cannot be found (%s); correct the restart line", folder,
                             strerror(errno));
        }
        free(place);
        free(folder);
    }
    return ok && session_anchor_tables(session, error);
}

void session_drop_restarts(Session *session)
{
    for (int k = 0; k < session->restart_count; k++) {
        free(session->restarts[k].path);
        free(session->restarts[k].text);
    }
    free(session->restarts);
    session->restarts = NULL;
    session->restart_count = 0;
}

bool session_restart_only_from(Session *session, const char *file, Error *error)
{
    session_drop_restarts(session);
    session->restart_count = 1;
    session->restarts = memory_grow(NULL, 0, sizeof(Restart));
    *session->restarts = (Restart){.path = string_copy(file),
                                   .everything = true,
                                   .fields = {true, true, true, true, ~(uint64_t)0},
                                   .has_time = true};
    return rewrite_line(session->restarts, file, " TIME=0", error) &&
           session_anchor_tables(session, error);
}
