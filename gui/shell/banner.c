#include "gui/shell/banner.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/action.h"
#include "gui/shell/area.h"
#include "gui/shell/caption.h"
#include "gui/shell/menu.h"
#include "gui/shell/widgets.h"

static const double LEFT = 14, MARGIN = 6, LINE = 15, MOST_OF_ROOM = 0.4;
static const CaptionStyle HEADLINE = {.size = 14, .bold = true, .lines = 3};

struct BannerPane {
    Area *area;
    bool shown;
    BannerKind kind;
    double progress;
    char *headline, *detail, *buttons; /* the last is their signature */
    Box headline_box, detail_box;
    CaptionStyle detail_style;
    int height, width; /* while these and the kind stay, it does not shrink and move the picture */
};

static bool paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    static const unsigned papers[] = {0xddf4ff, 0xdafbe1, 0xfff1b8, 0xffdcd7},
                          inks[] = {0x0550ae, 0x116329, 0x7d4e00, 0xb3101f};
    const BannerPane *banner = context;
    canvas_colour(cairo, COLOUR(papers[banner->kind]));
    cairo_paint(cairo);
    canvas_colour(cairo, COLOUR(inks[banner->kind]));
    cairo_rectangle(cairo, 0, 0, 6, height);
    if (banner->kind == BANNER_BUSY && banner->progress > 0)
        cairo_rectangle(cairo, 0, height - 4, width * fmin(1, banner->progress), 4);
    cairo_fill(cairo);
    caption_draw(cairo, HEADLINE, banner->headline, banner->headline_box);
    canvas_colour(cairo, COLOUR_INK);
    caption_draw(cairo, banner->detail_style, banner->detail, banner->detail_box);
    return true;
}

/* The buttons stand at the right of the headline, and the detail runs under both. */
int banner_place(BannerPane *banner, Place room)
{
    const Shell *shell = banner->area->shell;
    if (!banner->shown) {
        area_place(banner->area, (Place){0});
        return 0;
    }
    const int margin = pixels(shell, MARGIN), gap = pixels(shell, 4);
    Place buttons =
        board_flow(banner->area->widget, (Place){0, margin, room.width * 2 / 3, 0}, gap);
    buttons.x = room.width - margin - buttons.width;
    board_flow(banner->area->widget, buttons, gap);

    const double beside = fmax(1, buttons.x / shell->scale - LEFT - MARGIN),
                 across = fmax(1, room.width / shell->scale - LEFT - MARGIN);
    const double first = fmax(caption_measure(HEADLINE, banner->headline, beside).height,
                              buttons.height / shell->scale);
    banner->headline_box = (Box){LEFT, MARGIN, beside, first};
    const int lines = larger(2, (int)((MOST_OF_ROOM * room.height / shell->scale - first) / LINE));
    banner->detail_style = (CaptionStyle){.size = 12.5, .lines = lines};
    const double rest =
        *banner->detail ? caption_measure(banner->detail_style, banner->detail, across).height + 2
                        : 0;
    banner->detail_box = (Box){LEFT, MARGIN + first, across, rest};

    const bool steady = banner->kind == BANNER_BUSY && room.width == banner->width;
    room.height = larger(pixels(shell, first + rest + 2 * MARGIN + 2), steady ? banner->height : 0);
    banner->height = room.height;
    banner->width = room.width;
    area_place(banner->area, room);
    banner->area->stale = true;
    return room.height;
}

/* Returns whether it differed. */
static bool update_text(char **kept, const char *text)
{
    text = text ? text : "";
    if (*kept && strcmp(*kept, text) == 0)
        return false;
    free(*kept);
    *kept = string_copy(text);
    return true;
}

static bool update_buttons(BannerPane *banner, const MenuItem *items)
{
    char *signature = buttons_signature(items);
    const bool changed = update_text(&banner->buttons, signature);
    free(signature);
    if (!changed)
        return false;
    int count = 0;
    WidgetList children = widget_children(banner->area->widget, &count);
    while (count-- > 0) {
        XtUnmanageChild(children[count]);
        XtDestroyWidget(children[count]);
    }
    buttons_fill(banner->area->shell, banner->area->widget, items);
    buttons_show_state(banner->area->shell, banner->area->widget);
    return true;
}

void shell_set_banner(Shell *shell, const Banner *banner)
{
    BannerPane *pane = shell->banner;
    bool changed = pane->shown != (banner != NULL);
    pane->shown = banner != NULL;
    if (!banner || banner->kind != pane->kind)
        pane->height = 0;
    if (banner) {
        changed |= banner->kind != pane->kind;
        changed |= update_text(&pane->headline, banner->headline);
        changed |= update_text(&pane->detail, banner->detail);
        changed |= update_buttons(pane, banner->buttons);
        pane->area->stale |= banner->progress != pane->progress;
        pane->kind = banner->kind;
        pane->progress = banner->progress;
    }
    if (changed)
        shell->arrange(shell);
}

void banner_map(const BannerPane *banner, FILE *out)
{
    if (!banner->shown)
        return;
    fprintf(out, "banner\t%s\t%s\t", phrase_choice("busy|good|doubtful|failed", banner->kind).text,
            banner->headline);
    for (const char *at = banner->detail; *at; at++)
        fputc(*at == '\n' ? ' ' : *at, out);
    fputc('\n', out);
}

BannerPane *banner_create(Shell *shell)
{
    BannerPane *banner = NEW(BannerPane);
    banner->area = area_create(shell, shell->frame, "banner", paint, banner);
    shell->banner_board = banner->area->widget;
    return banner;
}

void banner_destroy(BannerPane *banner)
{
    free(banner->headline);
    free(banner->detail);
    free(banner->buttons);
    free(banner);
}
