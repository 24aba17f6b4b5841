/* The curves that an x-y plot shows: the held ones, and then those of the present plot. */
#ifndef LOBATTO_POSTNEK_FIGURE_CURVES_H
#define LOBATTO_POSTNEK_FIGURE_CURVES_H

#include "postnek/plots/post.h"

typedef struct {
    const HeldCurve *curve;
    CurveChoice choice;
    Phrase label; /* the user's name for it, or what tells it from the others */
} ShownCurve;

/* Starts zeroed. */
typedef struct {
    int count;
    ShownCurve *shown; /* [count] */
    int own_count;
    HeldCurve **own;         /* [own_count], of the present plot; even if they are held already */
    bool differ[PART_COUNT]; /* among the computed curves */
} CurveSet;

int curves_held(const Plot *plot);

/* The number of the last held curve's layer, from 0; or -1. */
int curves_last_held(const Plot *plot);

/* Whether the held curves show with no present plot. */
bool curves_are_alone(const Post *post);

/* The layer, from 0, that `curve` styles unless it is told which. */
int curves_chosen(const Post *post);

/* Whether the picture is an x-y plot. It is no if the run cannot be read. */
bool curves_are_shown(Post *post);

/* Makes `own` alone. Clear the set whether or not these succeed. */
bool curves_of_present_plot(Post *post, CurveSet *set, Error *error);
bool curves_gather(Post *post, CurveSet *set, Error *error);
void curves_clear(CurveSet *set);

/* The name of what runs along x; or else "x". */
Phrase curves_x_name(const CurveSet *set);

bool curves_are_equal(const HeldCurve *a, const HeldCurve *b);

/* The choices for curve k of `own`. If it is one of several, its name tells which. */
CurveChoice curve_choice_for(const CurveSet *set, int k, CurveChoice choice);

/* A held curve's label as plain text, for a list of layers. */
Phrase chart_layer_name(const Post *post, const Layer *layer);

#endif
