/* The targets in post: scripts, and the files that lie beside a run's dumps. */
#include "postnek/post.h"
#include "targets.h"

static void say(void *result, const char *line)
{
    fprintf(result, "%s\n", line);
}

static bool run(const char *commands, FILE *result, Error *error)
{
    Post *post = post_create();
    *interpreter_hooks(post->interpreter) = (InterpreterHooks){result, say, NULL};
    const bool read = interpreter_run(post->interpreter, commands, error);
    post_destroy(post);
    return read;
}

bool read_post_script(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; size 200,150; include case.post", result, error);
}

bool read_history(const char *path, FILE *result, Error *error)
{
    (void)path;
    run("open case; history; size 200,150; save chart.svg", result, error);
    return run("open case; info", result, error);
}

bool read_tracks(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; particles save tracks.vtu", result, error);
}

bool read_streamlines(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; streamline read; save view.post", result, error);
}

bool read_index(const char *path, FILE *result, Error *error)
{
    (void)path;
    return run("open case; dumps", result, error);
}

bool read_summary(const char *path, FILE *result, Error *error)
{
    (void)path;
    run("open summary.csv; size 200,150; save chart.svg", result, error);
    return run("open summary.csv", result, error);
}
