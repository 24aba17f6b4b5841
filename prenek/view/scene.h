/* A picture of a draft: where it is seen from, what its colours mean, and what is under a point. */
#ifndef LOBATTO_PRENEK_VIEW_SCENE_H
#define LOBATTO_PRENEK_VIEW_SCENE_H

#include "gui/view.h"
#include "prenek/commands/editor.h"

typedef enum { SHOW_MESH, SHOW_QUALITY, SHOW_MATERIALS, SHOW_CONDITIONS } Colouring;
#define COLOURING_WORDS "mesh|quality|materials|conditions"

typedef struct {
    Editor *editor; /* borrowed */
    Colouring colouring;
    int field;    /* whose conditions are shown */
    bool drawing; /* the grids are shown */
    bool plan;    /* a 3-D mesh is seen one level at a time, from above */
    double azimuth, elevation;
    double stretch; /* of y, in a plan */

    View view;
    bool zoomed;      /* the view is the user's, not fitted to the home box */
    Vector low, high; /* the home box */

    /* What the home box was last chosen for. */
    long openings, shape_revision;
    int count;
    Vector mesh_low, mesh_high;
    double frame[4];
} Scene;

/* Adds the commands that change it, and `snapshot`. Release it with free(). */
Scene *scene_create(Editor *editor);

static inline Draft *scene_draft(const Scene *scene)
{
    return scene->editor->draft;
}

static inline bool scene_is_flat(const Scene *scene)
{
    const Draft *draft = scene_draft(scene);
    return scene->plan || draft_dim(draft) == 2 || draft->cells->count == 0;
}

/* Catches up with the draft and with the size of the page. */
void scene_arrange(Scene *scene, double width, double height);

/* Fits the view to the mesh or, while there is none, to the drawing area. */
void scene_go_to_mesh(Scene *scene);

/* x and y on the page, and the nearness to the viewer. */
Vector scene_project(const Scene *scene, Vector point);

/* Draws a far point of the page in to where Cairo's coordinates reach. */
Vector scene_within_reach(Vector page);

/* A cell's size on the page, or 0 if it is out of sight. */
double scene_shown_size(const Scene *scene, const Cell *cell);

/* The point of the plan, at the height of the floor or ceiling in hand. */
Vector scene_unproject(const Scene *scene, double x, double y);

/* The Cartesian grid's spacing. Unless it is set, it is about a twentieth of the view's height. */
double scene_grid_spacing(const Scene *scene, int axis);

/* The nearest crossing of the grids that are on. */
Vector scene_latch(const Scene *scene, Vector point);

/* A Painter. */
bool scene_paint(void *scene, cairo_t *cairo, double width, double height, Error *error);

/* The face of a 3-D cell that a plan shows; -1 for a 2-D cell. */
int scene_plan_face(const Scene *scene, const Cell *cell);

/* Adds to the path: a closed outline, or a line for the side of a 2-D cell; -1 is the whole of one.
 */
void scene_trace_face(const Scene *scene, cairo_t *cairo, const Cell *cell, int face);
void scene_trace_edge(const Scene *scene, cairo_t *cairo, const Cell *cell, int edge);

typedef enum { AIM_CELL, AIM_EDGE, AIM_CORNER, AIM_OUTER_FACE, AIM_SHARED_FACE } Aim;

/* Finds the nearest thing of that kind to a point of the page: `found` receives the cell and the
 * edge, corner or face. False if there is none. */
bool scene_pick(const Scene *scene, Aim aim, double x, double y, FaceRef *found);

/* Whether the viewer sees that side of an unshared face. */
bool scene_faces_viewer(const Scene *scene, FaceRef face);

/* Whether a face is on the level in a plan, or faces the viewer otherwise. */
bool scene_shows_face(const Scene *scene, FaceRef face);

#endif
