#include "postnek/figure/panel.h"

#include <string.h>

#include "gui/script.h"

int figure_panel_count(const Post *post)
{
    return post->figure.rows > 0 ? post->figure.rows * post->figure.columns : 1;
}

bool figure_panel_is_empty(const Post *post, int k)
{
    return k != post->figure.current && !post->figure.scripts[k];
}

static void say_nothing(void *context, const char *line)
{
    (void)context;
    (void)line;
}

bool figure_run_script(Post *post, const char *script, Error *error)
{
    InterpreterHooks *hooks = interpreter_hooks(post->interpreter);
    const InterpreterHooks own = *hooks;
    const bool has_window = post->has_window;
    *hooks = (InterpreterHooks){.say = say_nothing};
    post->has_window = true; /* which sends remarks the same way */
    const bool ok = interpreter_run(post->interpreter, script, error);
    *hooks = own;
    post->has_window = has_window;
    return ok;
}

Post *figure_panel(Post *post, int k, Error *error)
{
    if (k == post->figure.current || figure_panel_is_empty(post, k))
        return k == post->figure.current ? post : NULL;
    const char *script = post->figure.scripts[k];
    Post **panel = &post->store->panels[k].post;
    if (post->store->panels[k].script != script) {
        post_destroy(*panel);
        *panel = post_create();
        post->store->add_commands(*panel);
        post->store->panels[k].script = NULL;
        if (!figure_run_script(*panel, script, error)) {
            error_append(error, " (in panel %d)", k + 1);
            return NULL;
        }
        post->store->panels[k].script = script;
        *interpreter_hooks((*panel)->interpreter) = (InterpreterHooks){.say = say_nothing};
        (*panel)->has_window = true;
    }
    memcpy((*panel)->figure.paper, post->figure.paper, sizeof post->figure.paper);
    (*panel)->figure.columns = post->figure.columns;
    return *panel;
}
