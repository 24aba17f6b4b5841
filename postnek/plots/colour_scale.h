/* From values to colours: the colour maps, their range and levels, and the colour bar. */
#ifndef LOBATTO_POSTNEK_PLOTS_COLOUR_SCALE_H
#define LOBATTO_POSTNEK_PLOTS_COLOUR_SCALE_H

#include <stdint.h>

#include "gui/canvas.h"

typedef enum { MAP_AUTO, MAP_VIRIDIS, MAP_INFERNO, MAP_DIVERGING, MAP_GREY } ColourMap;
#define COLOUR_MAP_WORDS "auto|viridis|inferno|diverging|grey"

enum { MAX_LEVELS = 200, SHADES = 512, COLOUR_BAR_WIDTH = 14 };

/* What the user has asked for. Zeroed, all is automatic. */
typedef struct {
    ColourMap map;
    bool has_range;
    double low, high;
    int level_count; /* 0 for a smooth scale */
    bool has_levels; /* they are these, rising, and not just about so many */
    double levels[MAX_LEVELS];
} ColourChoice;

typedef struct {
    double low, high;
    bool below, above; /* some values lie beyond the range */
    bool diverging, banded, listed;
    int level_count;
    double levels[MAX_LEVELS]; /* where the bands meet, and where contours go */
    uint32_t shades[SHADES];   /* 0xRRGGBB, evenly from low to high */
    uint32_t bands[MAX_LEVELS + 1];
} ColourScale;

/* For values from `minimum` to `maximum`. `contour_count` serves if the choice names no levels. */
void colour_scale_set(ColourScale *scale, const ColourChoice *choice, double minimum,
                      double maximum, int contour_count);

/* How many levels lie at or below the value. */
int colour_scale_band(const ColourScale *scale, double value);
uint32_t colour_scale_colour(const ColourScale *scale, double value);

/* From 0 for black to 1 for white. */
double colour_luma(Colour colour);

/* The scale's colour, darkened if need be to show as a thin line on white. */
Colour colour_scale_ink(const ColourScale *scale, double value);

/* The width of the bar with its labels and title. */
double colour_bar_room(cairo_t *cairo, const ColourScale *scale, double height);

/* The bar fills the left of `box`. With `for_lines` it has the colours of colour_scale_ink. */
void colour_bar_draw(cairo_t *cairo, const ColourScale *scale, Box box, const char *title,
                     bool for_lines);

#endif
