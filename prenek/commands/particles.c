/* Releases of particles. */
#include "gui/append.h"
#include "prenek/commands/arguments.h"
#include "session/releases.h"

/* Returns the name as it was spelt, which lasts until the edit ends; NULL if there is none. */
static const char *drop_release(Draft *draft, const char *name)
{
    int count = 0;
    const Release *releases = session_releases(draft->session, &count);
    for (int k = 0; k < count; k++) {
        const char *old = releases[k].name;
        if (text_equal(name, old)) {
            draft_remove(draft, LIST_RELEASES, k);
            return old;
        }
    }
    return NULL;
}

static bool run_release(const Call *call, Error *error)
{
    char *text = call_rest(call, 1);
    for (int k = 0; k < call->option_count; k++)
        string_append(&text, " %s", call->options[k]);
    const char *old = drop_release(draft_of(call), call->words[0]);
    const bool done = (!old || check_names_differ(call->words[0], old, "particles", error)) &&
                      session_add_release(draft_of(call)->session, call->words[0], text, 0, error);
    if (done)
        draft_adopt_last(draft_of(call), LIST_RELEASES);
    free(text);
    return done;
}

static bool run_delete(const Call *call, Error *error)
{
    return drop_release(draft_of(call), call->words[0]) ||
           error_input(error, NULL, 0, "there are no particles '%s'; 'particles' lists them",
                       call->words[0]);
}

static bool run_list(const Call *call, Error *error)
{
    (void)error;
    int count = 0;
    const Release *releases = session_releases(draft_of(call)->session, &count);
    for (int k = 0; k < count; k++)
        interpreter_say(call->interpreter, "%-12s %s", releases[k].name, releases[k].text);
    return true;
}

const Command particle_commands[] = {
    {"particles add", "NAME POINT [to=POINT] [count=N] [start=TIME] [tau=TIME] [gravity=VECTOR]",
     "Release a row of particles, with inertia if tau is given", run_release, EDITS},
    {"particles delete", "NAME", "Remove them", run_delete, EDITS},
    {"particles", "", "List the releases", run_list, 0},
    {0},
};
