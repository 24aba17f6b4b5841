#include "api/source.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/shared_file.h"
#include "base/text_memory.h"
#include "models/descriptions.h"
#include "session/override.h"
#include "session/read/read.h"

void source_clear(Source *source)
{
    free(source->name);
    free(source->text);
    free(source->path);
    string_list_clear(&source->assignments);
    *source = (Source){0};
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool source_check_folder(const Source *source, Error *error)
{
    struct stat here;
    return !source->read || *source->name == '/' ||
           (stat(".", &here) == 0 && same_file(&here, &source->folder)) ||
           error_input(error, source->name, 0,
                       "the working directory has changed since this was opened; change back, or "
                       "open it by its absolute path");
}

static bool check_file(const Source *source, Error *error)
{
    struct stat now;
    const struct stat *then = &source->file;
    return !source->read || source->text ||
           (stat(source->path, &now) == 0 && same_file(&now, then) &&
            now.st_size == then->st_size && now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == then->st_mtim.tv_nsec) ||
           error_input(
               error, source->path, 0,
               "this has changed since it was opened, and a new set-up would read it again; "
               "open it anew, and resume from a saved state");
}

static Session *parse(const Source *source, Error *error)
{
    const bool bare = !text_equal(path_extension(source->name), ".rea");
    char *path = string_format("%s%s", source->name, bare ? ".rea" : "");
    Text *text = text_from_string(path, source->text);
    free(path);
    Session *session = session_parse(source->name, model_descriptions(), text, error);
    text_destroy(text);
    if (!session)
        return NULL;
    if (session->mesh->element_count == 0)
        error_input(error, session->path, 0, "the mesh has no elements; build or import one");
    else if (session_find_user_file(session, error))
        return session;
    session_destroy(session);
    return NULL;
}

static void note_reading(Source *source, const Session *session)
{
    source->read = true;
    source->path = string_copy(session->path);
    (void)stat(source->path, &source->file); /* if these fail, no later state will match */
    (void)stat(".", &source->folder);
}

Session *source_read(Source *source, const Comm *comm, int count, const char *const *more,
                     Error *error)
{
    if (!comm_agree(comm, source_check_folder(source, error) && check_file(source, error), error))
        return NULL;
    Session *session = source->text ? parse(source, error)
                                    : session_read(source->name, model_descriptions(), error);
    bool ok = comm_any(comm, session != NULL) &&
              (source->text ? session != NULL
                            : shared_file_seen(comm, session != NULL, source->name, error));
    const StringList *earlier = &source->assignments;
    for (int k = 0; ok && k < earlier->count + count; k++)
        ok = session_set(session, k < earlier->count ? earlier->items[k] : more[k - earlier->count],
                         error);
    if (!comm_agree(comm, ok, error) || !session) {
        session_destroy(session);
        return NULL;
    }
    if (!source->read)
        note_reading(source, session);
    return session;
}

/* A number in place of the number that was assigned just before changes nothing else, so a loop
 * over one setting does not make the list grow. */
static bool is_overwritten(const char *earlier, const char *later)
{
    const size_t key = strcspn(later, "=") + 1;
    char *end = NULL;
    (void)strtod(later + key, &end);
    return strncmp(earlier, later, key) == 0 && *end == '\0';
}

static bool is_number(const char *assignment)
{
    return is_overwritten(assignment, assignment);
}

void source_add(Source *source, const char *assignment)
{
    StringList *list = &source->assignments;
    for (int k = list->count - 1; k >= 0 && is_number(list->items[k]); k--) {
        if (!is_overwritten(list->items[k], assignment))
            continue;
        free(list->items[k]);
        memmove(list->items + k, list->items + k + 1, (size_t)(--list->count - k) * sizeof(char *));
        break;
    }
    string_list_add(list, string_copy(assignment));
}
