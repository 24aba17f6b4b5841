#include "postnek/commands/figure.h"

#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"
#include "postnek/commands/arguments.h"

static const double USUAL_DPI = 300, USUAL_DENSITY = 2;

/* In 1/96 inch; 0 if the word is no unit. */
static double unit_of(const char *word, size_t length)
{
    static const struct {
        const char *name;
        double size;
    } units[] = {{"cm", CENTIMETRE}, {"mm", CENTIMETRE / 10}, {"in", 96},
                 {"inch", 96},       {"inches", 96},          {"pt", 1 / POINTS_PER_UNIT}};
    for (int k = 0; k < COUNT_OF(units); k++)
        if (text_span_equal(word, length, units[k].name))
            return units[k].size;
    return 0;
}

/* Reads one or two plain numbers, each with the first unit that follows it: 8.5cm, 8.5 6 cm,
 * 85mm x 60mm, 8.5cm auto. Returns how many, or 0 if the words are not of this form. */
static int read_lengths(const Call *call, double lengths[2])
{
    char *text = call_rest(call, 0);
    const char *at = text;
    int count = 0, with_unit = 0;
    for (; *at && count < 2; at += strspn(at, " ,xX")) {
        const char *end = text_scan_number(at, &lengths[count]);
        if (!end)
            break;
        count++;
        at = text_skip_blanks(end);
        const size_t length = strspn(at, "cehimnpstCEHIMNPST");
        const double unit = unit_of(at, length);
        for (; unit > 0 && with_unit < count; with_unit++)
            lengths[with_unit] *= unit;
        at += unit > 0 ? length : 0;
    }
    const bool ok = with_unit == count && (!*at || (count == 1 && text_equal(at, "auto")));
    free(text);
    return ok ? count : 0;
}

static bool size_on_paper(const Call *call, const double paper[2], int count, double dpi,
                          Error *error)
{
    const double smallest = 2, largest = 200;
    Post *post = call->context;
    for (int d = 0; d < count; d++)
        if (!(paper[d] >= smallest * CENTIMETRE * (1 - 1e-9) && paper[d] <= largest * CENTIMETRE))
            return error_input(error, NULL, 0,
                               "size: %g cm will not do; give lengths from %g to %g cm",
                               paper[d] / CENTIMETRE, smallest, largest);
    post->figure.paper[0] = paper[0];
    post->figure.paper[1] = count > 1 ? paper[1] : 0;
    post->figure.dpi = dpi > 0 ? dpi : post->figure.dpi > 0 ? post->figure.dpi : USUAL_DPI;
    post->density = post->figure.dpi / 96;
    post->width = post->height = 0;
    return true;
}

static bool size_in_pixels(const Call *call, double density, double dpi, Error *error)
{
    const double smallest = 100, largest = 10000, most_pixels = 4e7;
    Post *post = call->context;
    double size[2] = {0};
    if (!call_is(call, "auto") && call_numbers(call, 0, 2, 2, size, error) < 0)
        return error_append(error, ". For a size on paper, write it as in 'size 8.5cm 6cm'");
    if (!call_is(call, "auto") &&
        (fmin(size[0], size[1]) < smallest || fmax(size[0], size[1]) > largest))
        return error_input(error, NULL, 0,
                           "size: give a width and a height from %g to %g, or with a unit, as in "
                           "'size 8.5cm 6cm'",
                           smallest, largest);
    if (density < 0.25 || (density > 8 && dpi == 0) ||
        size[0] * size[1] * density * density > most_pixels)
        return error_input(
            error, NULL, 0,
            "size: give a density from 0.25 to 8 that makes at most %g million pixels",
            most_pixels / 1e6);
    const double across = rint(rint(fmax(size[0], size[1])) * density);
    if (across > MOST_PIXELS_ACROSS)
        return error_input(error, NULL, 0,
                           "size: this makes %g pixels along one side, and a PNG can have %d; "
                           "lower the size or the density",
                           across, MOST_PIXELS_ACROSS);
    post->width = rint(size[0]);
    post->height = rint(size[1]);
    post->density = density;
    post->figure.dpi = dpi;
    post->figure.paper[0] = post->figure.paper[1] = 0;
    return true;
}

static bool run_size(const Call *call, Error *error)
{
    const Post *post = call->context;
    double density = post->figure.dpi > 0 ? USUAL_DENSITY : post->density, dpi = 0, paper[2] = {0};
    if (!call_option_number(call, "density", &density, error) ||
        !call_option_number(call, "dpi", &dpi, error))
        return false;
    const int count = read_lengths(call, paper);
    const bool has_dpi = call_option(call, "dpi"), has_density = call_option(call, "density");
    if (has_dpi && has_density)
        return error_input(error, NULL, 0,
                           "size: dpi is 96 times the density; give only one of them");
    dpi = has_density && count > 0 ? 96 * density : dpi;
    if ((has_dpi || (has_density && count > 0)) && (dpi < 24 || dpi > 2400))
        return error_input(error, NULL, 0, "size: give from 24 to 2400 dpi");
    return count > 0 ? size_on_paper(call, paper, count, dpi, error)
                     : size_in_pixels(call, has_dpi ? dpi / 96 : density, dpi, error);
}

/* A size in pixels belongs to the plot, and so ends with `open`, unless there is a figure. */
static bool run_font(const Call *call, Error *error)
{
    Post *post = call->context;
    const NumberRange *range = number_range(NUMBER_FONT_SIZE);
    double size[2] = {range->usual};
    const bool has_unit = read_lengths(call, size) == 1;
    if (!has_unit && call->count > 1)
        return call_misused(call, error);
    if (!has_unit && !call_is(call, "auto") && !call_number(call, 0, size, error))
        return false;
    if (!(*size >= range->minimum && *size <= range->maximum))
        return error_input(
            error, NULL, 0,
            "font: %s will not do; give a number from %g to %g, or from %gpt to %gpt",
            call->words[0], range->minimum, range->maximum, range->minimum * POINTS_PER_UNIT,
            range->maximum * POINTS_PER_UNIT);
    const bool lasts = has_unit || post->figure.rows > 0 || post->figure.paper[0] > 0;
    post->plot.numbers[NUMBER_FONT_SIZE] = lasts ? range->usual : *size;
    post->figure.font = lasts && !call_is(call, "auto") ? *size : 0;
    post->paths_known = false;
    return true;
}

static bool run_typeface(const Call *call, Error *error)
{
    Figure *figure = &((Post *)call->context)->figure;
    char name[SETTING_SIZE];
    if (!call_setting(call, 0, name, error))
        return false;
    const bool usual = call_is(call, "auto") || call_is(call, "sans");
    if (!usual && (strlen(name) >= sizeof figure->typeface || !lettering_has_family(name)))
        return error_input(
            error, NULL, 0,
            "typeface: '%s' is not installed; give sans, serif, or a family that the "
            "shell's 'fc-list : family' shows",
            name);
    memset(figure->typeface, 0, sizeof figure->typeface);
    memcpy(figure->typeface, name, usual ? 0 : strlen(name));
    return true;
}

static bool run_crop(const Call *call, Error *error)
{
    int crop = 0;
    if (!call_choice(call, 0, CROP_WORDS, &crop, error))
        return false;
    ((Post *)call->context)->figure.crop = (Crop)crop;
    return true;
}

const Command *figure_commands(void)
{
    static const Command commands[] = {
        {"size", "WIDTH[,HEIGHT]|auto... [dpi=DOTS] [density=PIXELS]",
         "Of saved pictures: 8.5cm, 85mm 60mm, 3.4in; with no unit, in 1/96 inch", run_size, 0},
        {"font", "SIZE|auto...", "Of the lettering: 9pt, or in pixels; lines grow with it",
         run_font, 0},
        {"typeface", "sans|serif|FAMILY...", "The lettering's family of fonts", run_typeface, 0},
        {"crop", CROP_WORDS, "Whether saved pictures are cut down to what is drawn", run_crop, 0},
        {0},
    };
    return commands;
}

void figure_commands_write(const Post *post, FILE *stream)
{
    const Figure *figure = &post->figure;
    if (figure->font > 0)
        fprintf(stream, "font %.12gpt\n", figure->font * POINTS_PER_UNIT);
    else if (post->plot.numbers[NUMBER_FONT_SIZE] != number_range(NUMBER_FONT_SIZE)->usual)
        fprintf(stream, "font %.15g\n", post->plot.numbers[NUMBER_FONT_SIZE]);
    if (*figure->typeface) {
        fputs("typeface", stream);
        write_word(stream, figure->typeface);
        fputc('\n', stream);
    }
    if (figure->crop != CROP_AUTO)
        fprintf(stream, "crop %s\n", phrase_choice(CROP_WORDS, figure->crop).text);
    fputs("size", stream);
    for (int d = 0; d < 2 && figure->paper[d] > 0; d++)
        fprintf(stream, " %.12gcm", figure->paper[d] / CENTIMETRE);
    if (figure->paper[0] == 0 && post->width > 0)
        fprintf(stream, " %g %g", post->width, post->height);
    else if (figure->paper[0] == 0)
        fputs(" auto", stream);
    fprintf(stream, figure->dpi > 0 ? " dpi=%g\n" : " density=%g\n",
            figure->dpi > 0 ? figure->dpi : post->density);
}
