#include "postnek/window/buttons.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "postnek/data/names.h"

/* Labels and commands by turns; a heading's command is empty. */
static void offer(StringList *panel, const char *label, const char *verb, const char *word)
{
    char *command = string_copy(verb);
    if (*word)
        string_append_word(&command, word);
    string_list_add(panel, string_copy(label));
    string_list_add(panel, command);
}

static void offer_quantity(StringList *panel, const Snapshot *snapshot, const char *name)
{
    Layer layer = {.derivative = -1};
    snprintf(layer.quantity, sizeof layer.quantity, "%s", name);
    offer(panel, strcmp(name, "velocity") == 0 ? "Velocity" : layer_label(&layer, snapshot).text,
          "quantity", name);
}

static void offer_derived(StringList *panel, const Dataset *dataset)
{
    const Snapshot *snapshot = dataset->snapshot;
    const bool elastic = dataset->session->settings.elastic;
    static const char *const of_body[] = {"displacement", "mises", "stressxx", "stressyy",
                                          "stressxy"};
    static const char *const of_flow[] = {"vorticity", "streamfunction", "q", "divergence",
                                          "shear"};
    const bool moves = snapshot->stored[STORED_VELOCITY];
    for (int k = 0; moves && elastic && k < COUNT_OF(of_body); k++)
        offer_quantity(panel, snapshot, of_body[k]);
    for (int k = 0; moves && !elastic && k < COUNT_OF(of_flow); k++)
        if (snapshot->dim == 2 || strcmp(of_flow[k], "streamfunction") != 0)
            offer_quantity(panel, snapshot, of_flow[k]);
    if (snapshot->stored[STORED_TEMPERATURE])
        offer_quantity(panel, snapshot, "heatflux");
    if (panel->count > 2)
        offer_quantity(panel, snapshot, "resolution");
    if (snapshot->dim == 2)
        return;
    offer(panel, "Location", "", "");
    offer(panel, "X-plane", "plane", "x");
    offer(panel, "Y-plane", "plane", "y");
    offer(panel, "Z-plane", "plane", "z");
    offer(panel, "Slice...", "@ask", "slice");
    offer(panel, "Walls", "walls", "");
    offer(panel, "Boundaries", "boundaries", "");
    offer(panel, "View", "", "");
    offer(panel, "Automatic", "view", "auto");
    offer(panel, "Oblique", "view", "oblique");
    offer(panel, "Face on", "view", "face");
    offer(panel, "Clip...", "@ask", "clip");
    offer(panel, "Style...", "@ask", "layer");
}

enum { MOST_OFFERED = 40 };

static void offer_histories(StringList *panel, Post *post)
{
    const Records *records = &post->records;
    Error shown_in_picture;
    records_update(&post->records, post->dataset, &shown_in_picture);
    offer(panel, "History", "", "");
    for (int k = 0; k < records->station_count && k < MOST_OFFERED; k++)
        offer(panel, records->stations[k].name, "history", records->stations[k].name);
    for (int k = 0; k < records->integrals.count && k < MOST_OFFERED; k++)
        offer(panel, records->integrals.items[k], "history", records->integrals.items[k]);
    offer(panel, "Format", "", "");
    offer(panel, "Spectrum", "format", "spectrum");
}

static void offer_run(StringList *panel, Post *post)
{
    StringList stored = {0};
    dataset_stored_names(post->dataset, &stored);
    offer(panel, "Quantity", "", "");
    for (int k = 0; k < stored.count; k++)
        offer_quantity(panel, post->dataset->snapshot, stored.items[k]);
    if (post->plot.layer.format >= FORMAT_HISTORY)
        offer_histories(panel, post);
    else
        offer_derived(panel, post->dataset);
    string_list_clear(&stored);
}

static void offer_sweep(StringList *panel, const SweepSummary *summary)
{
    const StringList *names = &summary->table.names;
    offer(panel, "Against", "", "");
    for (int k = 0; k < summary->key_count; k++)
        offer(panel, names->items[k], "against", names->items[k]);
    offer(panel, "Quantity", "", "");
    for (int k = summary->key_count + 1; k < names->count && k < MOST_OFFERED; k++)
        if (strcmp(names->items[k], "folder") != 0 && strcmp(names->items[k], "verdict") != 0)
            offer(panel, names->items[k], "quantity", names->items[k]);
}

void window_fill_panel(PostWindow *window)
{
    Post *post = window->post;
    Error shown_in_picture;
    StringList panel = {0};
    if (post->sweep)
        offer_sweep(&panel, post->sweep);
    else if (post_ready(post, &shown_in_picture))
        offer_run(&panel, post);
    else
        return;
    MenuItem *items = NEW_ARRAY(MenuItem, panel.count / 2 + 1);
    for (int k = 0; k < panel.count / 2; k++)
        items[k] = (MenuItem){.label = panel.items[2 * k],
                              .command = *panel.items[2 * k + 1] ? panel.items[2 * k + 1] : NULL};
    shell_set_panel(window->shell, items);
    free(items);
    string_list_clear(&panel);
}
