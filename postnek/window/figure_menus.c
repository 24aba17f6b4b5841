#include "postnek/window/figure_menus.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "postnek/commands/arguments.h"
#include "postnek/data/measurements.h"
#include "postnek/figure/curves.h"

#define TEX_HINT HINT("Formulas go between dollar signs, as in TeX")

// clang-format off
static const MenuItem scale_menu[] = {
    ITEM("Automatic", "scale auto"), ITEM("Linear", "scale linear"),
    ITEM("Logarithmic x", "scale logx"), ITEM("Logarithmic y", "scale logy"),
    ITEM("Both Logarithmic", "scale loglog"), {0}};

static const MenuItem reverse_menu[] = {
    ITEM("Neither Axis", "reverse off"), ITEM("The x-Axis", "reverse x"),
    ITEM("The y-Axis", "reverse y"), ITEM("Both Axes", "reverse both"), {0}};

static const MenuItem legend_menu[] = {
    ITEM("Automatic", "legend auto"), ITEM("None", "legend off"),
    ITEM("Best Place in the Frame", "legend best"), SEPARATOR,
    ITEM("Upper Left", "legend upper left"), ITEM("Upper Right", "legend upper right"),
    ITEM("Lower Left", "legend lower left"), ITEM("Lower Right", "legend lower right"),
    ITEM("Beside the Frame", "legend outside"), ITEM("Below the Frame", "legend below"), SEPARATOR,
    ITEM("At a Point...", "legend" ABOUT("Places its upper left corner, in fractions of the frame.")
         " <Across=0.05> <Up=0.95>"),
    ITEM("Columns...", "legend columns=<Columns=2>" HINT("0 takes as many as suit")), {0}};

static const MenuItem panel_menu[] = {
    ITEM("Divide into Panels...", "panels"
         ABOUT("The present plot becomes panel 1. Click a panel, or its empty place, to work in it.")
         " <Rows=1> <Columns=2> letters=<Letters:lower|upper|off>"),
    ITEM("Next Panel", "panel next"),
    ITEM("Next Panel, with This Plot", "panel next keep"),
    ITEM("Go to Panel...", "panel <Number=1>" HINT("Panels count along the rows")
         " columns=<Columns it takes=1> rows=<Rows it takes=1>"),
    ITEM("Remove Panel...", "panel remove <Number=1>"),
    ITEM("One Plot Only", "panels off"), {0}};

static const MenuItem crop_menu[] = {
    ITEM("Automatic", "crop auto"), ITEM("Always", "crop on"), ITEM("Never", "crop off"), {0}};

const MenuItem FIGURE_MENU[] = {
    ITEM("Hold Curve", "hold"),
    ITEM("Add Measurements...", "ask measurements <open:*.csv|*.txt|*.dat|*>"),
    ITEM("Add Formula...", "curve formula" ABOUT("Adds a reference curve to the x-y plot.")
         " <\"Formula of x=log(x)/0.41 + 5.2> from=<\"From x>" HINT("Empty for the end of the axis")
         " to=<\"To x> label=<\"Label=auto>" TEX_HINT),
    ITEM("Curve Style...", "ask curve"),
    ITEM("Held Curves Alone", "curves show"),
    SEPARATOR,
    ITEM("Axis Labels and Ranges...", "ask axes"),
    ITEM("Right-Hand Axis...", "ask right axis"),
    MENU("Scale", scale_menu),
    MENU("Reverse", reverse_menu),
    ITEM("Grid", "grid toggle"),
    MENU("Legend", legend_menu),
    SEPARATOR,
    MENU("Panels", panel_menu),
    ITEM("Size on Paper...", "ask size"),
    ITEM("Automatic Size", "size auto"),
    MENU("Crop", crop_menu),
    {0}};
// clang-format on

bool figure_menu_is_chosen(const Post *post, const char *command)
{
    const ChartChoice *chart = &post->plot.chart;
    const LegendPlace place = chart->legend.place;
    const int reversed = chart->axes[0].reversed + 2 * chart->axes[1].reversed;
    const Phrase chosen[] = {
        phrase_format("scale %s", phrase_choice(CHART_SCALE_WORDS, chart->scale).text),
        phrase_format("reverse %s", phrase_choice(REVERSE_WORDS, reversed).text),
        phrase_format("legend %s",
                      place == LEGEND_AT ? "" : phrase_choice(LEGEND_PLACE_WORDS, place).text),
        phrase_format("crop %s", phrase_choice(CROP_WORDS, post->figure.crop).text),
        phrase_format("grid %s", chart->no_grid ? "" : "toggle")};
    for (int k = 0; k < COUNT_OF(chosen); k++)
        if (strcmp(command, chosen[k].text) == 0)
            return true;
    return false;
}

/* Forms that show the values in force
 * -------------------------------------------------------------- */

static bool ask(const Call *call, const char *title, char *form)
{
    shell_ask(((PostWindow *)call->context)->shell, title, form);
    free(form);
    return true;
}

static Phrase number_or_auto(bool given, double value)
{
    return given ? phrase_format("%.10g", value) : (Phrase){"auto"};
}

static void append_style(char **form, const CurveChoice *choice)
{
    const CurveStyle *style = &choice->style;
    string_append(
        form,
        " label=<\"Label>" CURRENT("%s") HINT("In the legend; empty to leave it out")
            EXAMPLE("$Re = 100$") " colour=<\"Colour>" CURRENT("%s")
                HINT("auto, a name such as red, or #RRGGBB") " dash=<Line:" DASH_WORDS ">" CURRENT(
                    "%s") " width=<Line width>" CURRENT("%s")
                    UNIT("pt") " marker=<Marker:" MARKER_WORDS ">" CURRENT(
                        "%s") " fill=<Marker fill:" MARKER_FILL_WORDS
                              ">" CURRENT("%s") " size=<Marker size>" CURRENT("%s")
                                  UNIT("pt") " axis=<y-Axis:" CURVE_SIDE_WORDS ">" CURRENT("%s"),
        choice->has_name ? choice->name : "auto",
        style->has_colour ? curve_colour_text(style->colour).text : "auto",
        phrase_choice(DASH_WORDS, style->dash).text,
        number_or_auto(style->width > 0, style->width).text,
        phrase_choice(MARKER_WORDS, style->marker).text,
        phrase_choice(MARKER_FILL_WORDS, style->fill).text,
        number_or_auto(style->marker_size > 0, style->marker_size).text,
        phrase_choice(CURVE_SIDE_WORDS, style->side).text);
}

static bool run_ask_curve(const Call *call, Error *error)
{
    Post *post = ((PostWindow *)call->context)->post;
    int number = curves_chosen(post) + 1;
    if (!call_integer(call, 0, 1, post->plot.held_count + 1, &number, error))
        return false;
    char *form = string_format("curve %d", number);
    append_style(&form, &plot_layer(&post->plot, number - 1)->curve);
    return ask(call, "Curve Style", form);
}

static bool run_ask_measurements(const Call *call, Error *error)
{
    Measurements *measurements = measurements_read(call->words[0], error);
    if (!measurements)
        return false;
    const int x = measurements_usual_column(measurements, COLUMN_NONE);
    const int y = measurements_usual_column(measurements, x);
    char *form = string_copy("curve read");
    string_append_word(&form, call->words[0]);
    string_append(&form, ABOUT("In this file, %s. %s"),
                  measurements_list_columns(measurements).text,
                  "Give each by its number or its name, or give a formula of the names.");
    string_append(&form, " x=<\"Column for x>" CURRENT("%d"), x + 1);
    string_append(&form, " y=<\"Column for y>" CURRENT("%d"), y + 1);
    string_append(&form, " error=<\"Error in y>" CURRENT(""));
    string_append(&form, HINT("Half the length of a bar; empty for none"));
    string_append(&form, " xerror=<\"Error in x>" CURRENT(""));
    string_append(&form, " label=<\"Label>" CURRENT("auto") TEX_HINT);
    measurements_destroy(measurements);
    return ask(call, "Add Measurements", form);
}

static bool run_ask_axes(const Call *call, Error *error)
{
    (void)error;
    const Plot *plot = &((PostWindow *)call->context)->post->plot;
    char *form = NULL;
    for (int a = 0; a < 2; a++) {
        const AxisChoice *axis = &plot->chart.axes[a];
        const char name = "xy"[a];
        string_append(&form,
                      "%s%clabel " GROUP("The %c-axis") "<\"Label of %c>" CURRENT("%s")
                          TEX_HINT EXAMPLE("%s") "; %crange <Lowest %c>" CURRENT(
                              "%s") " <Highest %c>" CURRENT("%s"),
                      a ? "; " : "", name, name, name, axis->has_title ? axis->title : "auto",
                      a ? "$\\tau_w$ (Pa)" : "$x/D$", name, name,
                      number_or_auto(axis->has_end[0], axis->ends[0]).text, name,
                      number_or_auto(axis->has_end[1], axis->ends[1]).text);
    }
    return ask(call, "Axis Labels and Ranges", form);
}

static bool run_ask_right_axis(const Call *call, Error *error)
{
    (void)error;
    const ChartChoice *chart = &((PostWindow *)call->context)->post->plot.chart;
    const AxisChoice *axis = &chart->axes[AXIS_RIGHT];
    char *form = string_copy("y2label" ABOUT("Curve Style puts a curve on this axis."));
    string_append(&form, " <\"Label>" CURRENT("%s") TEX_HINT,
                  axis->has_title ? axis->title : "auto");
    string_append(&form, "; y2range <At the bottom>" CURRENT("%s") " <At the top>" CURRENT("%s"),
                  number_or_auto(axis->has_end[0], axis->ends[axis->reversed]).text,
                  number_or_auto(axis->has_end[1], axis->ends[!axis->reversed]).text);
    string_append(&form, "; y2scale <Scale:linear|log>" CURRENT("%s"),
                  chart->right_logarithmic ? "log" : "linear");
    return ask(call, "Right-Hand Axis", form);
}

static bool run_ask_size(const Call *call, Error *error)
{
    (void)error;
    const Figure *figure = &((PostWindow *)call->context)->post->figure;
    const double *paper = figure->paper;
    return ask(
        call, "Size on Paper",
        string_format(
            "size" ABOUT(
                "The window then shows the figure as it will be saved.") " <Width>" CURRENT("%."
                                                                                            "6gcm")
                HINT("In cm, mm or in") " <Height>" CURRENT("%s")
                    HINT("auto suits the plot") " dpi=<Dots per inch>" CURRENT("%g")
                        HINT("For a PNG") "; font <Lettering>" CURRENT(
                            "%.6gpt") "; typeface <\"Typeface>" CURRENT("%s")
                            HINT("sans, serif, or a family that is installed"),
            paper[0] > 0 ? paper[0] / CENTIMETRE : 8.5,
            paper[1] > 0 ? phrase_format("%.6gcm", paper[1] / CENTIMETRE).text : "auto",
            figure->dpi > 0 ? figure->dpi : 300,
            figure->font > 0 ? figure->font * POINTS_PER_UNIT : 9,
            *figure->typeface ? figure->typeface : "sans"));
}

const Command *figure_form_commands(void)
{
    static const Command commands[] = {
        {"ask curve", "[LAYER]", "A form for the style of a curve", run_ask_curve, 0},
        {"ask measurements", "FILE", "A form for the columns of a CSV file", run_ask_measurements,
         0},
        {"ask axes", "", "A form for the labels and ranges of the axes", run_ask_axes, 0},
        {"ask right axis", "", "A form for the right-hand axis", run_ask_right_axis, 0},
        {"ask size", "", "A form for the size on paper", run_ask_size, 0},
        {0},
    };
    return commands;
}
