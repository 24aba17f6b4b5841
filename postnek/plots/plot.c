#include "postnek/plots/plot.h"

#include <stdlib.h>
#include <string.h>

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

/* Through memory_grow, so that the copy can grow too. */
static void *copy_list(const void *list, int count, size_t size)
{
    char *copy = NULL;
    for (size_t k = 0; k < (size_t)count; k++) {
        copy = memory_grow(copy, k, size);
        memcpy(copy + k * size, (const char *)list + k * size, size);
    }
    return copy;
}

Plot plot_copy(const Plot *plot)
{
    Plot copy;
    memcpy(&copy, plot, sizeof copy);
    copy.held = copy_list(plot->held, plot->held_count, sizeof(Layer));
    copy.annotations = copy_list(plot->annotations, plot->annotation_count, sizeof(Annotation));
    copy.lines = copy_list(plot->lines, plot->line_count, sizeof(Line));
    copy.seeds = copy_list(plot->seeds, plot->seed_count, sizeof(Seed));
    return copy;
}

static bool same_list(const void *a, const void *b, int count, size_t size)
{
    return count == 0 || memcmp(a, b, (size_t)count * size) == 0;
}

bool plot_is_same(const Plot *a, const Plot *b)
{
    Plot like;
    memcpy(&like, a, sizeof like);
    like.held = b->held;
    like.annotations = b->annotations;
    like.lines = b->lines;
    like.seeds = b->seeds;
    return same_list(&like, b, 1, sizeof like) &&
           same_list(a->held, b->held, a->held_count, sizeof(Layer)) &&
           same_list(a->annotations, b->annotations, a->annotation_count, sizeof(Annotation)) &&
           same_list(a->lines, b->lines, a->line_count, sizeof(Line)) &&
           same_list(a->seeds, b->seeds, a->seed_count, sizeof(Seed));
}

size_t plot_bytes(const Plot *plot)
{
    return sizeof *plot + (size_t)plot->held_count * sizeof(Layer) +
           (size_t)plot->annotation_count * sizeof(Annotation) +
           (size_t)plot->line_count * sizeof(Line) + (size_t)plot->seed_count * sizeof(Seed);
}

void plot_start_afresh(Plot *plot)
{
    Plot fresh = {0};
    plot_reset(&fresh);
    for (int k = 0; k < plot->held_count; k++)
        if (plot->held[k].curve.held)
            plot_hold(&fresh, &plot->held[k]);
    if (fresh.held_count > 0) {
        fresh.chart = plot->chart;
        fresh.has_title = plot->has_title;
        memcpy(fresh.title, plot->title, sizeof fresh.title);
        fresh.numbers[NUMBER_FONT_SIZE] = plot->numbers[NUMBER_FONT_SIZE];
    }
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

bool plot_awaits_layer(const Plot *plot)
{
    const LayerStyle *style = &plot->layer.style;
    return plot->held_count > 0 && !plot->cleared && !plot->held[plot->held_count - 1].hidden &&
           style->ink == INK_AUTO && !style->is_transparent && style->thickness == 0 &&
           !style->unclipped && layer_is_like(&plot->layer, &plot->held[plot->held_count - 1]);
}
