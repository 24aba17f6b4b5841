/* A widget that is drawn with Cairo, in units of 1/96 inch. It keeps its drawing, so that exposure
 * and a new overlay cost only a copy. */
#ifndef LOBATTO_GUI_SHELL_AREA_H
#define LOBATTO_GUI_SHELL_AREA_H

#include "gui/shell/state.h"

/* Belongs to the shell. */
struct Area {
    Shell *shell;
    Widget widget;
    Painter paint;
    void *context;
    void (*overlay)(void *context, cairo_t *cairo); /* or NULL */
    /* Gets the events of the pointer and the keys, and the pointer's place; or NULL. */
    void (*input)(void *context, XEvent *event, double x, double y);
    cairo_surface_t *kept; /* in the X server */
    bool is_shown, stale, exposed;
    Widget bar;     /* if it scrolls */
    double scroll;  /* how much of the content is above its top */
    double content; /* the height of all */
    Area *next;
};

Area *area_create(Shell *shell, Widget parent, const char *name, Painter paint, void *context);
void area_add_scroll_bar(Area *area);

/* With its scroll bar. */
void area_place(Area *area, Place place);
Box area_box(const Area *area);

/* Sets the content's height and the place in it, as near as may be. */
void area_scroll(Area *area, double content, double scroll);

/* Draws those that are stale or exposed. */
void areas_update(Shell *shell);
void areas_destroy(Shell *shell);

#endif
