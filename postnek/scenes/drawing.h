/* A layer made ready to draw: its format settled, and its quantity and colour scale found. */
#ifndef LOBATTO_POSTNEK_SCENES_DRAWING_H
#define LOBATTO_POSTNEK_SCENES_DRAWING_H

#include "postnek/plots/post.h"
#include "postnek/scenes/clip.h"

typedef struct Drawing {
    const Layer *layer;
    int number;                 /* as the user counts them; 0 for the mesh in place of any */
    const struct Drawing *fill; /* the latest one under it on the same surface, or NULL */
    PlotFormat format;          /* never FORMAT_AUTO */
    bool has_arrows;            /* alone, or over a fill */
    bool coloured;              /* by its scale; otherwise it is in one ink */
    bool covered;               /* by a later fill, so that nothing of it shows */
    bool has_cut;               /* it is also drawn on the faces that the clipping planes expose */
    Clip clip;

    /* Once it is prepared. */
    Colour ink; /* of lines on it, or of its own if it is not coloured */
    Site site;
    Quantity *quantity; /* NULL if the format needs none */
    Summary summary;    /* on its site; the extremes take in the cut */
    ColourScale scale;
    Phrase label;
} Drawing;

/* The layers that a scene shows, from the bottom up, with what is known without any work on the
 * fields. There is always one. The caller frees them. */
Drawing *drawings_list(Post *post, int *count);

/* The same for one layer as if it stood alone, unclipped. */
Drawing drawing_alone(const Post *post, const Layer *layer);

/* Whether an opacity, and a thickness, would show. */
bool drawing_has_surface(const Drawing *drawing, int dim);
bool drawing_has_lines(const Drawing *drawing);

/* Whether it has streamlines that keep to its planes, in the view that was last chosen. */
bool drawing_streams_on_planes(const Post *post, const Drawing *drawing);

/* Prepares each of that list. */
bool drawings_prepare(Post *post, Drawing *drawings, int count, Error *error);

/* Prepares one layer as if it stood alone, unclipped. */
bool drawing_prepare(Post *post, const Layer *layer, Drawing *drawing, Error *error);

/* The plane of clipping plane k, turned so that it is cut on the side that stays. */
Site drawing_cut(const Post *post, int k);

/* Lines take their colours from so many pens; this is the one for a value, from 0. */
enum { LINE_COLOURS = 64 };
int drawing_pen(const Drawing *drawing, double value);

#endif
