/* A picture of a draft: where it is seen from, what its colours mean, and what is under a point. */
#ifndef LOBATTO_PRENEK_VIEW_SCENE_H
#define LOBATTO_PRENEK_VIEW_SCENE_H

#include "gui/view.h"
#include "prenek/view/hiding.h"
#include "prenek/view/selection.h"

typedef enum { SHOW_MESH, SHOW_QUALITY, SHOW_MATERIALS, SHOW_CONDITIONS } Colouring;
#define COLOURING_WORDS "mesh|quality|materials|conditions"

/* The plane beyond which nothing is drawn. */
typedef struct {
    bool on;
    Vector normal;   /* of unit length, towards what is cut away */
    double fraction; /* of the way along it through the box round the mesh */
} Clip;

typedef struct {
    Editor *editor; /* borrowed */
    Colouring colouring;
    int field;    /* whose conditions are shown */
    bool drawing; /* the grids are shown */
    bool plan;    /* a 3-D mesh is seen one level at a time, from above */
    double azimuth, elevation;
    double stretch; /* of y, in a plan */
    Clip clip;
    double transparency; /* from 0 to 1 */
    Relief *relief;
    Hiding *hiding;
    Selection *selection;

    double width, height; /* of the page */
    long paintings;       /* how often it has been drawn */
    View view;
    bool zoomed;      /* the view is the user's, not fitted to the home box */
    Vector low, high; /* the home box */

    /* What the home box was last chosen for. */
    long openings, shape_revision;
    int count;
    bool has_levels;
    Vector mesh_low, mesh_high;
    double frame[4];
} Scene;

#define USUAL_AZIMUTH (-55.0)
#define USUAL_ELEVATION 28.0

/* Adds the commands that change it, and `snapshot`. */
Scene *scene_create(Editor *editor);
void scene_destroy(Scene *scene);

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

/* The same for a command, which may come before the first picture. Returns `scene`. */
Scene *scene_catch_up(Scene *scene);

/* The place beside a plan for the picture of all levels; of no width if there is none. */
Box scene_inset(const Scene *scene);

/* The point of the clipping plane that is nearest to the middle of the mesh, and how far the plane
 * goes from fraction 0 to 1. */
Vector scene_clip_point(const Scene *scene);
double scene_clip_travel(const Scene *scene);

/* "y = 0.5", or else its normal. */
Phrase scene_clip_in_words(const Scene *scene);

/* Fits the view to the mesh or, while there is none, to the drawing area. */
void scene_go_to_mesh(Scene *scene);

/* x and y on the page, and the nearness to the viewer. */
Vector scene_project(const Scene *scene, Vector point);

/* Draws a far point of the page in to where Cairo's coordinates reach. */
Vector scene_within_reach(Vector page);

/* A cell's size on the page, or 0 if it is out of sight. */
double scene_shown_size(const Scene *scene, const Cell *cell);

/* The point of the plan, at the height of the floor or ceiling in hand. In a 3-D view, the point of
 * the clipping plane if that can be seen, and otherwise one level with the middle of the view. */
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

/* A new image, to be painted at the page's origin, that lights up faces in a 3-D view. With
 * `through` they show behind other things too. */
cairo_surface_t *solid_light_up(const Scene *scene, const FaceList *faces, bool through);

/* Whether a face is not hidden, and is on the level in a plan or faces the viewer otherwise. */
bool scene_shows_face(const Scene *scene, FaceRef face);

#endif
