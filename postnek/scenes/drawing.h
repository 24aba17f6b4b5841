/* A layer made ready to draw: its format settled, and its quantity and colour scale found. */
#ifndef LOBATTO_POSTNEK_SCENES_DRAWING_H
#define LOBATTO_POSTNEK_SCENES_DRAWING_H

#include "postnek/plots/post.h"

typedef struct {
    const Layer *layer;
    PlotFormat format; /* never FORMAT_AUTO */
    bool has_arrows;   /* alone, or over a fill */
    bool coloured;     /* by its scale; otherwise it is in one ink, over something filled */
    Colour ink;
    Site site;
    Quantity *quantity; /* NULL if the format needs none */
    Summary summary;
    ColourScale scale;
    Phrase label;
} Drawing;

/* `over_fill` tells that an earlier layer has filled the surface. */
bool drawing_prepare(Post *post, const Layer *layer, bool over_fill, Drawing *drawing,
                     Error *error);

/* Lines take their colours from so many pens; this is the one for a value, from 0. */
enum { LINE_COLOURS = 64 };
int drawing_pen(const Drawing *drawing, double value);

#endif
