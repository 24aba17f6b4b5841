#include "gui/shell/layout.h"

#include <X11/cursorfont.h>
#include <Xm/RowColumn.h>
#include <Xm/ScrolledW.h>

#include "base/memory.h"
#include "gui/call.h"
#include "gui/shell/area.h"
#include "gui/shell/banner.h"
#include "gui/shell/command_line.h"
#include "gui/shell/list.h"
#include "gui/shell/menu.h"
#include "gui/shell/picture.h"
#include "gui/shell/reader.h"
#include "gui/shell/slider.h"
#include "gui/shell/text_pane.h"
#include "gui/shell/widgets.h"

static const double SASH_WIDTH = 5, SMALLEST_PICTURE[2] = {240, 150};

/* Each of these cuts a strip off the room, and returns it. */
static Place cut_top(Place *room, int height)
{
    const Place strip = {room->x, room->y, room->width, height};
    room->y += height;
    room->height -= height;
    return strip;
}

static Place cut_bottom(Place *room, int height)
{
    room->height -= height;
    return (Place){room->x, room->y + room->height, room->width, height};
}

static Place cut_left(Place *room, int width)
{
    const Place strip = {room->x, room->y, width, room->height};
    room->x += width;
    room->width -= width;
    return strip;
}

static Place cut_right(Place *room, int width)
{
    room->width -= width;
    return (Place){room->x + room->width, room->y, width, room->height};
}

static void place_bars(Shell *shell, Place *room)
{
    XtWidgetGeometry given = {.request_mode = CWWidth, .width = (Dimension)room->width}, wish = {0};
    XtQueryGeometry(shell->menu_bar, &given, &wish);
    widget_place(shell->menu_bar, cut_top(room, wish.height));
    const int margin = pixels(shell, 8), gap = pixels(shell, 3);
    const Place tools =
        board_flow(shell->tools, (Place){margin, gap, room->width - 2 * margin, 0}, gap);
    widget_place(shell->tools, cut_top(room, tools.height + 2 * gap));
}

static void place_bottom(Shell *shell, Place *room)
{
    command_row_place(shell, cut_bottom(room, command_row_height(shell)));
    const int status = widget_place_now(shell->status).height, sash = pixels(shell, SASH_WIDTH);
    const int most = room->height - status - sash - pixels(shell, SMALLEST_PICTURE[1]);
    const int wanted = shell->wanted[SASH_MESSAGES];
    const int height = wanted ? wanted : text_pane_height(shell, screen_is_low(shell) ? 3 : 5);
    text_pane_place(shell->messages,
                    cut_bottom(room, clamped(height, text_pane_height(shell, 1), most)));
    widget_place(shell->sashes[SASH_MESSAGES], cut_bottom(room, sash));
    widget_place(shell->status, cut_bottom(room, status));
}

/* A pane at the right, with its sash; an empty place if `width` is 0. */
static Place cut_side(Shell *shell, Place *room, Sash which, int width)
{
    const int sash = width ? pixels(shell, SASH_WIDTH) : 0;
    if (width)
        width = clamped(shell->wanted[which] ? shell->wanted[which] : width, pixels(shell, 120),
                        room->width - sash - pixels(shell, SMALLEST_PICTURE[0]));
    const Place place = cut_right(room, width);
    widget_place(shell->sashes[which], cut_right(room, sash));
    return place;
}

/* Help and the log take the list's place, unless there is room for both. */
static void place_sides(Shell *shell, Place *room)
{
    widget_place(shell->panel_frame, cut_left(room, shell->panel_width));
    cut_left(room, larger(0, shell->covered - shell->panel_width));
    const ReaderPage page = reader_page(shell->reader);
    const int reader = page == READER_CLOSED ? 0
                       : page == READER_LOG  ? clamped(room->width * 2 / 3, 1, pixels(shell, 800))
                                             : clamped(room->width / 2, 1, pixels(shell, 480));
    reader_place(shell->reader, cut_side(shell, room, SASH_READER, reader));
    const int list =
        clamped(list_width(shell->list), 0, larger(room->width / 3, pixels(shell, 190)));
    const bool fits =
        (!reader && !shell->covered) || room->width - list > 2 * pixels(shell, SMALLEST_PICTURE[0]);
    list_place(shell->list, cut_side(shell, room, SASH_LIST, fits ? list : 0));
}

static void arrange(Shell *shell)
{
    Place room = widget_place_now(shell->frame);
    room.x = room.y = 0;
    place_bars(shell, &room);
    place_bottom(shell, &room);
    place_sides(shell, &room);
    cut_top(&room, banner_place(shell->banner, room));
    slider_place(shell, cut_bottom(&room, slider_height(shell)));
    area_place(shell->picture, room);
}

static void on_resize(Widget frame, XtPointer shell, XtPointer event)
{
    (void)frame, (void)event;
    arrange(shell);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static void on_sash(Widget sash, XtPointer context, XEvent *event, Boolean *pass_on)
{
    (void)pass_on;
    Shell *shell = context;
    Sash which = SASH_MESSAGES;
    while (shell->sashes[which] != sash)
        which++;
    Display *display = XtDisplay(sash);
    if (event->type == EnterNotify) {
        const Cursor arrows = XCreateFontCursor(
            display, which == SASH_MESSAGES ? XC_sb_v_double_arrow : XC_sb_h_double_arrow);
        XDefineCursor(display, XtWindow(sash), arrows);
        XFreeCursor(display, arrows);
        return;
    }
    const Place frame = widget_on_screen(shell->frame);
    int end = frame.x + frame.width;
    if (which == SASH_MESSAGES)
        end = frame.y + frame.height - command_row_height(shell);
    else if (which == SASH_LIST && reader_page(shell->reader) != READER_CLOSED)
        end = widget_on_screen(shell->sashes[SASH_READER]).x;
    const int at = which == SASH_MESSAGES ? event->xmotion.y_root : event->xmotion.x_root;
    shell->wanted[which] = larger(1, end - at - pixels(shell, SASH_WIDTH / 2));
    arrange(shell);
}

static bool run_reader(const Call *call, Error *error)
{
    const Shell *shell = call->context;
    char *query = call_rest(call, 0);
    const bool ok = reader_open(shell->reader, (ReaderPage)call->command->tag, query, error);
    if (ok && call->command->tag != READER_CLOSED && shell->chosen)
        reader_take_keys(shell->reader);
    free(query);
    return ok;
}

static bool run_size(const Call *call, Error *error)
{
    Shell *shell = call->context;
    const bool lines = call->command->tag == SASH_MESSAGES;
    int size = 0;
    if (!call_integer(call, 0, lines ? 1 : 120, lines ? 200 : 4000, &size, error))
        return false;
    shell->wanted[call->command->tag] = lines ? text_pane_height(shell, size) : pixels(shell, size);
    arrange(shell);
    return true;
}

static const Command COMMANDS[] = {
    {"pane help", "[WORD...]", "Open help at the right, and search it", run_reader, READER_HELP},
    {"pane log", "[TEXT...]", "Show the run's log there, or its lines with the text", run_reader,
     READER_LOG},
    {"pane close", "", "Close help or the log", run_reader, READER_CLOSED},
    {"pane width", "PIXELS", "Set the width of help and the log", run_size, SASH_READER},
    {"pane list", "PIXELS", "Set the width of the list beside the picture", run_size, SASH_LIST},
    {"pane messages", "LINES", "Set how many lines of messages are shown", run_size, SASH_MESSAGES},
    {0}};

/* A large screen gets a larger window, and a small one all that it has. */
static void choose_size(Shell *shell)
{
    const Place room = shell->room;
    const int width = clamped(room.width * 3 / 4, pixels(shell, 1180), pixels(shell, 1440)),
              height = clamped(room.height * 9 / 10, pixels(shell, 860), pixels(shell, 960));
    XtVaSetValues(shell->frame, XmNwidth, clamped(width, 1, room.width), XmNheight,
                  clamped(height, 1, room.height), NULL);
    XtVaSetValues(shell->top, XmNminWidth, clamped(pixels(shell, 640), 1, room.width), XmNminHeight,
                  clamped(pixels(shell, 440), 1, room.height), NULL);
}

void layout_create(Shell *shell)
{
    Widget frame = shell->frame = board_create(shell->top, "window");
    XtVaSetValues(frame, XmNuserData, shell, NULL);
    shell->arrange = arrange;
    choose_size(shell);
    interpreter_add(shell->interpreter, "Window", COMMANDS, shell);
    shell->menu_bar = XmCreateMenuBar(frame, "menus", NULL, 0);
    menu_bar_fill(shell, shell->menu_bar, shell->setup.menus);
    XtManageChild(shell->menu_bar);
    shell->tools = board_create(frame, "tools");
    buttons_fill(shell, shell->tools, shell->setup.tools);
    command_row_create(shell);
    shell->messages = text_pane_create(shell, "messages", NULL);
    shell->status = label_create(frame, "status", " ");
    XtVaSetValues(shell->status, XmNrecomputeSize, False, NULL);
    shell->panel_frame = XtVaCreateManagedWidget("panelFrame", xmScrolledWindowWidgetClass, frame,
                                                 XmNscrollingPolicy, XmAUTOMATIC, NULL);
    slider_create(shell);
    picture_create(shell);
    shell->banner = banner_create(shell);
    shell->list = list_create(shell);
    shell->reader = reader_create(shell);
    for (int k = 0; k < SASHES; k++) {
        shell->sashes[k] = board_create(frame, "sash");
        XtVaSetValues(shell->sashes[k], XmNtraversalOn, False, NULL);
        XtAddEventHandler(shell->sashes[k], EnterWindowMask | Button1MotionMask, False, on_sash,
                          shell);
    }
    shell_set_panel(shell, NULL);
    XtVaSetValues(frame, XmNinitialFocus, shell->command_line, NULL);
    XtAddCallback(frame, XmNresizeCallback, on_resize, shell);
}
