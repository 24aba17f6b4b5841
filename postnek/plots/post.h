/* The state that post's commands change and its pictures show. */
#ifndef LOBATTO_POSTNEK_PLOTS_POST_H
#define LOBATTO_POSTNEK_PLOTS_POST_H

#include "gui/axes.h"
#include "gui/interpreter.h"
#include "postnek/data/sweep_summary.h"
#include "postnek/plots/figure_store.h"
#include "postnek/plots/plot.h"
#include "postnek/plots/raster.h"
#include "postnek/plots/steps.h"
#include "postnek/quantities/measure.h"
#include "postnek/quantities/records.h"

enum { MOST_PIXELS_ACROSS = 32767 }; /* Cairo's limit */

/* Where the latest picture put things, for the pointer. */
typedef struct {
    enum { SHOWN_NOTHING, SHOWN_SCENE, SHOWN_CHART } kind;
    View view;              /* a chart has only its box */
    bool flat;              /* the view looks along an axis, or straight at a slice */
    bool on_screen, moving; /* set by the window while it paints; the second during a drag */
    double azimuth, elevation, low[3], high[3];
    Raster *raster;
    Axis axes[GRAPH_AXES]; /* of a chart, without titles */
} Shown;

/* What has been worked out for the snapshot, under the text of the question. */
typedef struct {
    char *key;
    Quantity *quantity; /* or else a summary */
    Summary summary;
} Memo;

typedef struct {
    cairo_surface_t *drawing;
    double width, height;
} ScreenDump;

enum { MAX_NEEDS = 48 };

/* The settings that were changed, and that no saved picture has shown yet; see commands/idle.h. */
typedef struct {
    struct {
        const Command *command; /* or NULL */
        int layer;              /* that it changed, from 1 */
        const char *reason;     /* why the last picture did not show it, or NULL */
    } settings[MAX_NEEDS];
    const Command *awaited; /* in the window, the setting that the next picture should show */
} Unseen;

typedef struct Post {
    Interpreter *interpreter;
    bool has_window;
    bool in_series; /* the picture is one frame of many, in which an isosurface may come and go */
    double width, height; /* of saved pictures; 0 to suit the plot */
    double density;
    Figure figure;
    FigureStore *store;

    Dataset *dataset;    /* NULL until one is open */
    SweepSummary *sweep; /* open in its place, or NULL */
    Records records;
    char *opened; /* the name that either was opened by */
    Plot plot;
    Steps steps;
    Unseen unseen;
    Shown shown;
    int memo_count, page_count;
    Memo *memos;       /* [memo_count] */
    ScreenDump *pages; /* [page_count], of NAME.plt */
    Paths paths;       /* the streamlines, if paths_known */
    bool paths_known;
    View paths_view;
    Sheet paths_sheet;
    Site paths_site;
} Post;

/* Its interpreter has no commands of post's yet; see commands/table.h. */
Post *post_create(void);
void post_destroy(Post *post);

/* Opens a run or a sweep's .csv, and starts the plot afresh. On failure nothing changes. */
bool post_open(Post *post, const char *name, const char *mesh_name, Error *error);

/* Makes sure that there is a snapshot, which what follows needs. Call it only at the start of a
 * piece of work, since it may drop the quantities of earlier ones. */
bool post_ready(Post *post, Error *error);

bool post_load(Post *post, int dump, Error *error);

/* As dataset_rescan. */
bool post_rescan(Post *post, bool advance);

/* Drops all that has been worked out. */
void post_forget(Post *post);

/* The script's variables, then the session's constants and parameters, with any constants that it
 * has gained since the run. Free `constants`. */
FormulaScope post_constants(const Post *post);

/* Owned by the post. NULL on failure. */
Quantity *post_quantity(Post *post, const char *text, Error *error);

/* A kept summary, or NULL; and keeping one. */
const Summary *post_recall(const Post *post, const char *question);
void post_remember(Post *post, const char *question, Summary summary);

/* Refuses a point outside the mesh. */
bool post_locate(Post *post, Vector x, Location *location, Error *error);

/* The point set, or else the mesh's middle. */
Vector post_point(const Post *post);

/* The plane that streamlines keep to, if one is set. */
Sheet post_sheet(const Post *post);

/* Remarks on what the dataset has noted. */
void post_pass_on_note(const Post *post);

/* Remarks go to the window, or else to standard error, so as not to mix with results. */
void post_remark(const Post *post, const char *text);

#endif
