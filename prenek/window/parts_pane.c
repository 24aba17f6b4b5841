#include "prenek/window/parts_pane.h"

#include <string.h>

#include "gui/append.h"
#include "gui/words.h"
#include "prenek/view/clipping.h"
#include "prenek/view/parts.h"
#include "session/conditions.h"

enum { VIEW_ROWS = 5 };

/* The list keeps the text, until it is cleared. */
static const char *command_for(StringList *texts, const char *verb, const char *word)
{
    char *command = string_copy(verb);
    string_append_word(&command, word);
    string_list_add(texts, command);
    return command;
}

static int add_view_rows(ListRow *rows, const Scene *scene)
{
    int count = 0;
    rows[count++] =
        (ListRow){"View", .is_heading = true,
                  .buttons = {ITEM("Hide selected", "hide"), ITEM("Show all", "unhide")}};
    if (draft_dim(scene_draft(scene)) == 2)
        return count;
    const char *transparency = scene->transparency > 0 ? "transparency off" : "transparency on";
    rows[count++] = (ListRow){"Transparency", .command = transparency, .toggle = transparency,
                              .shown = scene->transparency > 0};
    const char *clip = scene->clip.on ? "clip off" : "clip view";
    rows[count++] =
        (ListRow){"Clip", .command = clip, .toggle = clip, .shown = scene->clip.on,
                  .buttons = {ITEM("x", "clip x"), ITEM("y", "clip y"), ITEM("z", "clip z"),
                              ITEM(scene->clip.on ? "Flip" : NULL, "clip flip")}};
    return count;
}

static void show_list(const PreWindow *window)
{
    const Selection *selection = window->scene->selection;
    Parts parts = parts_list(window->scene);
    ListRow *rows = NEW_ARRAY(ListRow, parts.count + VIEW_ROWS);
    StringList texts = {0};
    int count = add_view_rows(rows, window->scene);
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        ListRow *row = &rows[count++];
        *row = (ListRow){part->label,
                         part->detail,
                         .is_heading = !part->word,
                         .has_colour = part->has_colour,
                         .colour = part->colour,
                         .shown = part->shown};
        if (!part->word)
            continue;
        row->selected = selection_is_chosen(selection) && same_text(selection->word, part->word);
        row->command = command_for(&texts, "select", part->word);
        row->shift_command = command_for(&texts, "select add", part->word);
        row->toggle = command_for(&texts, part->shown ? "hide" : "unhide", part->word);
    }
    shell_set_list(window->shell, rows, count);
    string_list_clear(&texts);
    free(rows);
    parts_clear(&parts);
}

void parts_pane_refresh(PreWindow *window)
{
    const Scene *scene = window->scene;
    const bool shown = window_shows_mesh(window);
    if (shown)
        show_list(window);
    else
        shell_set_list(window->shell, NULL, 0);
    const bool slides = shown && scene->clip.on && !scene_is_flat(scene);
    const double stop = 1 + round(fmax(0, fmin(1, scene->clip.fraction)) * (CLIP_STOPS - 1));
    shell_set_slider(window->shell, "clip slide", slides ? CLIP_STOPS : 0, (int)stop,
                     slides ? phrase_format("Clip: %s", scene_clip_in_words(scene).text).text : "");
}

void parts_pane_hover(void *context, const char *command)
{
    PreWindow *window = context;
    StringList words = {0};
    Error none;
    free(window->hovered_word);
    window->hovered_word = NULL;
    if (command && words_split(&words, window->editor->interpreter, command, &none) &&
        words.count == 2 && strcmp(words.items[0], "select") == 0)
        window->hovered_word = string_copy(words.items[1]);
    string_list_clear(&words);
    window->glow.painting = -1;
}
