#include "postnek/plots/plot.h"

#include <stdlib.h>

#include "base/memory.h"

const NumberRange *number_range(NumberSetting setting)
{
    static const NumberRange ranges[NUMBER_COUNT] = {
        [NUMBER_FILL_CELLS] = {2, 1, 100, true},       [NUMBER_CURVE_SEGMENTS] = {2, 1, 100, true},
        [NUMBER_CONTOURS] = {0, 0, MAX_LEVELS, true},  [NUMBER_FISHNET_LINES] = {0, 0, 100, true},
        [NUMBER_PROFILE_POINTS] = {401, 2, 1e6, true}, [NUMBER_ARROW_SIZE] = {1, 1e-3, 1e3, false},
        [NUMBER_FISHNET_HEIGHT] = {1, 0, 100, false},  [NUMBER_SPACING] = {24, 4, 400, false},
        [NUMBER_FONT_SIZE] = {13, 6, 40, false},
    };
    return &ranges[setting];
}

void plot_reset(Plot *plot)
{
    free(plot->held);
    free(plot->annotations);
    free(plot->lines);
    free(plot->seeds);
    *plot = (Plot){.layer = {.derivative = -1},
                   .shows = {[SHOW_AXES] = true,
                             [SHOW_BACKDROP] = true,
                             [SHOW_COLOUR_BAR] = true,
                             [SHOW_PARTICLES] = true},
                   .camera = {.zoom = 1},
                   .usual_seed = {.refinement = 1, .colour = COLOUR_BY_VALUE}};
    for (int k = 0; k < NUMBER_COUNT; k++)
        plot->numbers[k] = number_range((NumberSetting)k)->usual;
}

void plot_start_afresh(Plot *plot)
{
    Plot fresh = {0};
    plot_reset(&fresh);
    for (int k = 0; k < plot->held_count; k++)
        if (plot->held[k].curve.held)
            plot_hold(&fresh, &plot->held[k]);
    if (fresh.held_count > 0)
        fresh.chart = plot->chart;
    plot_reset(plot);
    *plot = fresh;
}

Layer *plot_layer(const Plot *plot, int k)
{
    return k < plot->held_count ? &plot->held[k] : (Layer *)&plot->layer;
}

Layer *plot_chosen(const Plot *plot)
{
    const bool held = plot->chosen > 0 && !plot->held[plot->chosen - 1].curve.held;
    return plot_layer(plot, held ? plot->chosen - 1 : plot->held_count);
}

void plot_hold(Plot *plot, const Layer *layer)
{
    const Layer copy = *layer; /* it may be one of those that are about to move */
    plot->held = memory_grow(plot->held, (size_t)plot->held_count, sizeof copy);
    plot->held[plot->held_count++] = copy;
    plot->chosen = 0;
}
