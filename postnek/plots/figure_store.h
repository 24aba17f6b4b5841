/* The numbers of held curves and the scripts of panels. Nothing is taken out before the end, so
 * that a plot's choices can point into it, and be copied for undo by assignment. */
#ifndef LOBATTO_POSTNEK_PLOTS_FIGURE_STORE_H
#define LOBATTO_POSTNEK_PLOTS_FIGURE_STORE_H

#include "base/phrase.h"
#include "base/string_list.h"
#include "formula/formula.h"
#include "postnek/plots/figure_choice.h"

/* What may tell a curve from the others, in the order of a legend's label. */
typedef enum { PART_RUN, PART_TIME, PART_PLACE, PART_QUANTITY, PART_COUNT } CurvePart;

struct HeldCurve {
    SeriesKind kind;
    int count;
    double *values[2], *errors[2]; /* [count], along x and y; the errors may be NULL */
    Formula *formula;              /* of x, in place of the values; or NULL */
    double limits[2];              /* of that x; they may be infinite */

    Phrase parts[PART_COUNT]; /* labels; some may be empty */
    Phrase path;              /* of the run or the file */
    Phrase caption;
    Phrase names[2], titles[2]; /* of its columns in a table, and of the axes */
    bool logarithmic[2];        /* unless the user chooses */
    double decades;             /* as in a GraphAxis */
    bool has_end[2];            /* of the x-axis, unless the user chooses */
    double ends[2];

    char *script; /* holds it again; the last line lacks its options of style, and its end */
};

void held_curve_destroy(HeldCurve *curve);

struct Post;

typedef struct FigureStore {
    int curve_count;
    HeldCurve **curves; /* [curve_count] */
    StringList scripts;

    /* Each panel's script, carried out; see figure/panel.h. */
    struct {
        const char *script;
        struct Post *post;
    } panels[MAX_PANELS];
    void (*add_commands)(struct Post *post);

    /* Of the latest picture: the frames of its panels, where the current one's page starts, and how
     * much it was enlarged to fill a window. */
    Box frames[MAX_PANELS];
    double origin[2], zoom;
    Phrase note; /* the latest on what could not be shown */
} FigureStore;

FigureStore *figure_store_create(void);

/* Its panels' Posts must have been destroyed. */
void figure_store_destroy(FigureStore *store);

/* Each takes over its argument, and returns it. */
const HeldCurve *figure_store_curve(FigureStore *store, HeldCurve *curve);
const char *figure_store_script(FigureStore *store, char *script);

#endif
