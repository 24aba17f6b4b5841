/* Reading a session: its .rea, and the files beside it that add to it or take precedence. */
#include "session/read/read.h"

#include <dirent.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/conditions.h"
#include "session/notes.h"
#include "session/pairs.h"
#include "session/read/mesh.h"
#include "session/read/nek5000_case.h"
#include "session/read/output.h"
#include "session/read/own_section.h"
#include "session/read/par_keys.h"
#include "session/read/probe_list.h"
#include "session/read/re2.h"
#include "session/read/reader.h"
#include "session/read/restart.h"
#include "session/read/settings.h"
#include "session/read/statements.h"
#include "session/record.h"
#include "session/turn_over.h"

static bool read_rea(Reader *reader)
{
    int dim = 0;
    return read_settings(reader, &dim) && read_mesh(reader, dim) && read_restart_section(reader) &&
           read_statements_and_packets(reader) && read_output(reader) && read_own_section(reader);
}

static bool read_file(Session *session, const char *path, bool (*read)(Reader *), Error *error)
{
    Text *text = text_read(path, error);
    const bool done = text && read(&(Reader){session, text, 0, error, false});
    text_destroy(text);
    return done;
}

/* Spares reading our own history, which can be long. */
static bool may_list_probes(const char *path)
{
    FILE *stream = path_is_file(path) ? fopen(path, "rb") : NULL;
    if (!stream)
        return false;
    const int first = fgetc(stream);
    fclose(stream);
    return first != '#' && first != '\0';
}

static int is_usr(const struct dirent *entry)
{
    return *entry->d_name != '.' && strcmp(path_extension(entry->d_name), ".usr") == 0;
}

/* The program in a Nek5000 folder is built from one .usr, and runs any session there.
 * One that we have written may have nothing to do with it. */
static void find_shared_usr(Session *session)
{
    char *size = path_beside(session->path, "SIZE"), *folder = path_folder(session->path);
    struct dirent **entries = NULL;
    const int count = path_is_file(size) ? scandir(folder, &entries, is_usr, alphasort) : 0;
    if (count == 1 && !session->record->ours) {
        session->user_file = path_beside(session->path, entries[0]->d_name);
        session_note(session, "the routines are those of %s, the only .usr beside SIZE",
                     entries[0]->d_name);
    } else if (count > 0)
        session_note(session, "no .usr in this folder is used; to use one, copy it to %s.usr",
                     path_name(session->stem));
    for (int k = 0; k < count; k++)
        free(entries[k]);
    free(entries);
    free(folder);
    free(size);
}

bool session_find_user_file(Session *session, Error *error)
{
    static const char *const extensions[] = {"user.c", "user", "usr"};
    bool ok = true;
    for (int k = 0; ok && k < COUNT_OF(extensions); k++) {
        char *path = string_format("%s.%s", session->stem, extensions[k]);
        if (path_is_file(path) && session->user_file)
            ok = error_input(error, path, 0, "%s holds user routines too; keep one of the two",
                             session->user_file);
        else if (path_is_file(path))
            session->user_file = string_copy(path);
        free(path);
    }
    if (!session->user_file)
        find_shared_usr(session);
    return ok;
}

static bool find_sources(Session *session, Error *error)
{
    return session_find_user_file(session, error) && session_read_size(session, error);
}

static bool read_probes(Session *session, Error *error)
{
    char *history = string_format("%s.his", session->stem);
    const bool done =
        !may_list_probes(history) || read_file(session, history, read_probe_list, error);
    free(history);
    return done;
}

static bool find_file(const Session *session, Error *error)
{
    return path_exists(session->path) ||
           error_input(error, session->path, 0,
                       "there is no such file; check the session's name and the folder");
}

/* Makes the .par the session's file, if `name` is that or a stem that has one. */
static bool choose_file(Session *session, const char *name, Error *error)
{
    const char *extension = path_extension(name);
    const bool named = text_equal(extension, ".par");
    char *par = named ? string_copy(name) : string_format("%s.par", session->stem);
    const bool chosen = named || (!text_equal(extension, ".rea") && path_is_file(par));
    const bool clear = named || !chosen || !path_exists(session->path) ||
                       error_input(error, par, 0,
                                   "%s describes this session too; name one of the "
                                   "two with its extension",
                                   session->path);
    if (chosen) {
        free(session->path);
        free(session->stem);
        session->path = string_copy(par);
        session->stem = path_without_extension(par);
    }
    free(par);
    return clear;
}

static Session *finish(Session *session, bool read)
{
    if (!read) {
        session_destroy(session);
        return NULL;
    }
    session_add_implied(session);
    session_turn_over(session);
    session_tidy_conditions(session);
    Error later; /* an editor must be able to open the file; session_check() reports this */
    session_link_periodic(session, &later);
    return session;
}

Session *session_read(const char *name, const ModelDescriptions *models, Error *error)
{
    Session *session = session_create(name, models, NULL);
    const bool found = choose_file(session, name, error) && find_file(session, error);
    /* A .par needs NORDER and the user file to be understood. */
    const bool par = text_equal(path_extension(session->path), ".par");
    return finish(session,
                  found && (!par || find_sources(session, error)) &&
                      read_file(session, session->path, par ? read_par : read_rea, error) &&
                      (par || find_sources(session, error)) && read_probes(session, error));
}

static bool read_unfinished(Reader *reader)
{
    reader->unfinished = true;
    return read_rea(reader);
}

Session *session_read_unfinished(const char *name, const ModelDescriptions *models, Error *error)
{
    Session *session = session_create(name, models, NULL);
    return finish(session, find_file(session, error) &&
                               read_file(session, session->path, read_unfinished, error) &&
                               find_sources(session, error) && read_probes(session, error));
}

Session *session_parse(const char *name, const ModelDescriptions *models, const Text *text,
                       Error *error)
{
    Session *session = session_create(name, models, NULL);
    return finish(session, read_rea(&(Reader){session, text, 0, error, true}));
}

Session *session_read_re2(const char *path, const ModelDescriptions *models, Error *error)
{
    char *stem = path_without_extension(path);
    Session *session = session_create(stem, models, NULL);
    free(stem);
    return finish(session, read_re2(session, path, FIELD_VELOCITY, error));
}
