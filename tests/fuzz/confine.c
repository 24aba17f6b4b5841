/* Keeps an input from writing outside the scratch folder, from starting a program, and from asking
 * for much work. The linker puts confined_NAME in the place of each NAME that the Makefile lists.
 * All that pre, post and nekconvert write goes through safe_file_create(). */
#include <dlfcn.h>
#include <math.h>

#include "base/child.h"
#include "base/memory.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "gui/canvas.h"
#include "gui/words.h"
#include "prenek/run/runner.h"
#include "session/read/read.h"
#include "session/session.h"
#include "targets.h"
#include "user/library.h"

#define CONFINE(name)                                                                              \
    __typeof__(name) real_##name __asm__("__real_" #name), confined_##name __asm__("__"            \
                                                                                   "wrap_" #name)

CONFINE(safe_file_create);
CONFINE(canvas_save);
CONFINE(child_run);
CONFINE(library_load);
CONFINE(memory_check);
CONFINE(runner_start);
CONFINE(session_read);
CONFINE(words_split);

enum { MOST_STEPS = 150, MOST_BYTES = 500000, MOST_PIXELS = 200 };

static int steps;

void confine_renew(void)
{
    steps = 0;
}

static bool refuse(Error *error)
{
    return error_input(error, NULL, 0, "this is too much work for a fuzzer");
}

SafeFile *confined_safe_file_create(const char *path, Error *error)
{
    (void)path;
    remove("written");
    return real_safe_file_create("written", error);
}

bool confined_canvas_save(const char *path, double width, double height, double density,
                          Painter painter, void *context, Error *error)
{
    return real_canvas_save(path, fmin(width, MOST_PIXELS), fmin(height, MOST_PIXELS),
                            fmin(density, 1), painter, context, error);
}

bool confined_child_run(char *const *words, Error *error)
{
    return error_failure(error, "a fuzzer does not start %s", words[0]);
}

bool confined_runner_start(Runner *runner, int ranks, bool continues, Error *error)
{
    (void)runner, (void)ranks, (void)continues;
    return refuse(error);
}

/* No compiler is started, and the user's file stands in for its complaints. */
void *confined_library_load(const Comm *comm, const Recipe *recipe, BuildMode mode, Error *error)
{
    (void)mode;
    real_library_load(comm, recipe, BUILD_NEVER, error);
    size_t size = 0;
    char *complaint = text_read_bytes(recipe->path, &size, error);
    if (complaint && recipe->explain)
        recipe->explain(recipe->path, complaint, error);
    free(complaint);
    return dlopen(NULL, RTLD_NOW);
}

bool confined_memory_check(double need, const char *file, const char *remedy, Error *error)
{
    return real_memory_check(need, file, remedy, error) && (need <= MOST_BYTES || refuse(error));
}

Session *confined_session_read(const char *name, const ModelDescriptions *models, Error *error)
{
    return ++steps <= MOST_STEPS || refuse(error) ? real_session_read(name, models, error) : NULL;
}

bool confined_words_split(StringList *words, const Interpreter *interpreter, const char *text,
                          Error *error)
{
    return (++steps <= MOST_STEPS || refuse(error)) &&
           real_words_split(words, interpreter, text, error);
}
