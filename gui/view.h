/* A parallel projection from the model onto a box of the page, for 2-D and 3-D alike. */
#ifndef LOBATTO_GUI_VIEW_H
#define LOBATTO_GUI_VIEW_H

#include "gui/canvas.h"

typedef struct {
    Box box;
    double centre[3]; /* the model's point in the middle of the box */
    double span;      /* the model's length across the box's height */
    /* The model's directions that point right, up and at the viewer: [direction][x, y, z]. */
    double axes[3][3];
} View;

/* The x-y plane, seen from +z. */
View view_flat(Box box);

/* Looks from `azimuth` degrees round the z axis from +x, and `elevation` degrees above the x-y
 * plane, with z upwards. (-90, 90) is the flat view. */
void view_turn(View *view, double azimuth, double elevation);

/* Sets centre and span so that the model's box from `low` to `high` fills the page's box. */
void view_fit(View *view, const double low[3], const double high[3]);

/* Units of the page to one of the model. */
double view_scale(const View *view);

/* page[0] and page[1] are x and y; page[2], in the same unit, grows towards the viewer. */
void view_project(const View *view, const double point[3], double page[3]);
void view_unproject(const View *view, const double page[3], double point[3]);

/* Magnifies by `factor`, keeping what lies at (x, y) of the page in place. */
void view_zoom(View *view, double factor, double x, double y);

/* Moves the picture by (dx, dy) on the page. */
void view_pan(View *view, double dx, double dy);

/* Draws the three directions as labelled arrows from (x, y). */
void view_draw_triad(const View *view, cairo_t *cairo, double x, double y);

/* How far that reaches from its origin to each side. */
Insets view_triad_reach(const View *view);

#endif
