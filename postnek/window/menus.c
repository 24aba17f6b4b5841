#include "postnek/window/menus.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/data/names.h"
#include "postnek/window/curve_menus.h"
#include "postnek/window/figure_menus.h"

#define POINT_HINT HINT("X,Y in 2-D, and X,Y,Z in 3-D") UNIT("length")
#define TEX_HINT HINT("Formulas go between dollar signs, as in TeX")
#define MORE_QUANTITIES                                                                            \
    " <*More quantities>" HINT("Besides the stored fields") EXAMPLE("vorticity q")
#define COUNT_HINT HINT("A whole number, or auto")

// clang-format off
static const MenuItem file_menu[] = {
    KEYED("Open...", "open <open:*>", "Ctrl+O"),
    ITEM("Run Script...", "include <open:*.post>"),
    SEPARATOR,
    KEYED("Save Picture...", "save <save:*.png|*.pdf|*.svg|*.eps>", "Ctrl+S"),
    ITEM("Save Film...", "@ask film <save:*.mp4|*.gif>"),
    ITEM("Save a Frame per Dump...", "frames <save:*.png|*.pdf|*.svg|*.eps>"),
    ITEM("Save Curve as CSV...", "save <save:*.csv>"),
    ITEM("Save View as Script...", "save <save:*.post>"),
    ITEM("Save as Universal File...", "save" ABOUT("Writes this dump in the I-DEAS universal format.")
         " <\"File, .unv=fields.unv>" MORE_QUANTITIES),
    ITEM("Save for ParaView...", "save" ABOUT("A .vtu file holds this dump, and a .pvd file all of them.")
         " <\"File, .vtu or .pvd=fields.vtu>" MORE_QUANTITIES " cells=<Cells:linear|lagrange>"
         HINT("lagrange keeps each element as one high-order cell")),
    ITEM("Picture Size...", "size" ABOUT("Sets the size of saved pictures. For a size in centimetres, "
         "use Figure > Size on Paper.") " <Width=860>" UNIT("1/96 inch") " <Height=620>" UNIT("1/96 inch")
         " density=<Pixels to each=2>" HINT("For a PNG or a film")),
    KEYED("Dump Screen", "dump screen", "Ctrl+P"),
    SEPARATOR,
    KEYED("Exit", "exit", "Ctrl+Q"),
    {0}};

static const MenuItem edit_menu[] = {
    KEYED("Undo", "undo", "Ctrl+Z"),
    KEYED("Redo", "redo", "Ctrl+Shift+Z"),
    SEPARATOR,
    ITEM("Hold Layer", "hold"),
    ITEM("List Layers", "layers"),
    ITEM("Layer Style...", "@ask layer"),
    ITEM("Hide Layer", "layer hide"),
    ITEM("Show Layer", "layer show"),
    ITEM("Raise Layer", "layer raise"),
    ITEM("Lower Layer", "layer lower"),
    ITEM("Remove Layer", "layer remove"),
    ITEM("Remove All Layers", "clear"),
    {0}};

static const MenuItem derivative_menu[] = {
    ITEM("None", "derivative off"), ITEM("d/dx", "derivative x"), ITEM("d/dy", "derivative y"),
    ITEM("d/dz", "derivative z"), {0}};

static const MenuItem component_menu[] = {
    ITEM("Automatic", "component auto"), ITEM("Speed", "component speed"),
    ITEM("X", "component x"), ITEM("Y", "component y"), ITEM("Z", "component z"),
    ITEM("Normal to Plane or Line", "component normal"), {0}};

static const MenuItem quantity_menu[] = {
    ITEM("Velocity", "quantity velocity"),
    ITEM("Pressure", "quantity pressure"),
    ITEM("Temperature", "quantity temperature"),
    ITEM("Passive Scalar...", "quantity scalar<Number=1>" HINT("Passive scalars count from 1")),
    ITEM("Divergence", "quantity divergence"),
    ITEM("Streamfunction", "quantity streamfunction"),
    ITEM("Vorticity", "quantity vorticity"),
    ITEM("Q-Criterion", "quantity q"),
    ITEM("Wall Shear Stress", "quantity shear"),
    ITEM("Time-Averaged Wall Shear", "quantity tawss"),
    ITEM("Oscillatory Shear Index", "quantity osi"),
    ITEM("Span of Those Averages...", "average" ABOUT("The time over which the wall shear is averaged.")
         " <From time, or all=all>" UNIT("time") " <To time>" UNIT("time") HINT("Empty if the first is all")),
    ITEM("Wall Heat Flux", "quantity heatflux"),
    ITEM("Displacement", "quantity displacement"),
    ITEM("Elastic Stress...", "quantity <Stress:mises|stressxx|stressyy|stresszz|stressxy|stressyz|stressxz>"),
    ITEM("Resolution Estimate", "quantity resolution"),
    ITEM("Formula...", "quantity" ABOUT("A formula may use the fields, x, y, z and the session's parameters. "
         "Help > Quantities lists the names.") " <\"Formula=p + speed**2/2>" EXAMPLE("temp - 273.15")),
    SEPARATOR,
    MENU("Set Component", component_menu),
    MENU("Derivative", derivative_menu),
    {0}};

#define PLANES_FORM " <+Positions, or none for the middle>" UNIT("length") EXAMPLE("0.5, 1, 1.5")

static const MenuItem location_menu[] = {
    ITEM("Point", "pick point"),
    ITEM("Point by Coordinates...", "point <@Coordinates>" POINT_HINT EXAMPLE("0.5,0.25") "; plot"),
    ITEM("Line", "pick line"),
    ITEM("Line by Coordinates...", "line" ABOUT("A profile runs along this line.") " <@First end>" POINT_HINT
         EXAMPLE("0,0.5") " <@Second end>" UNIT("length") EXAMPLE("1,0.5") "; plot"),
    SEPARATOR,
    ITEM("X-Plane...", "plane x" PLANES_FORM),
    ITEM("Y-Plane...", "plane y" PLANES_FORM),
    ITEM("Z-Plane...", "plane z" PLANES_FORM),
    ITEM("Slice at an Angle...", "@ask slice"),
    ITEM("Slice through Three Points...", "slice <@First point>" UNIT("length") EXAMPLE("1,0,0")
         " <@Second point>" UNIT("length") EXAMPLE("0,1,0") " <@Third point>" UNIT("length") EXAMPLE("0,0,1")),
    ITEM("One More Slice...", "@ask slice add"),
    ITEM("All Walls", "walls"),
    ITEM("All Boundaries", "boundaries"),
    ITEM("Named Boundary...", "boundaries <\"Name>" FROM("boundaries")),
    ITEM("Isosurface...", "isosurface" ABOUT("The surface on which a quantity has one value. "
         "It is coloured by the quantity of the plot.") " <\"Quantity=q>" SUGGEST("quantities")
         HINT("A name or a formula; q shows vortices") " <Value>" EXAMPLE("0.1")),
    SEPARATOR,
    ITEM("History Point...", "choose history"),
    {0}};

#define SEED_FORM " dt=<DT=0>" UNIT("time") HINT("Between dots; 0 draws a plain line") \
    " steps=<NSTEPS=0>" HINT("The most steps; 0 follows the line both ways") \
    " io=<IO=1>" HINT("Divides the steps of the integration") \
    " colour=<ICOLOR=-1>" HINT("0 black, 1 white, up to 15; -1 as the layer")

static const MenuItem streamline_menu[] = {
    ITEM("New Streamline", "pick streamline"),
    ITEM("New Streamline by Coordinates...", "streamline <@Coordinates>" POINT_HINT SEED_FORM),
    ITEM("Rake...", "streamline rake" ABOUT("Starts streamlines at even steps along a line.")
         " <Count=10> <@First end>" POINT_HINT EXAMPLE("0,-1") " <@Second end>" UNIT("length") EXAMPLE("0,1")),
    ITEM("Read from File", "streamline read"),
    ITEM("Optional Settings...", "streamline settings" ABOUT("For the streamlines added from now on.") SEED_FORM),
    ITEM("Plotting Plane...", "streamline plane" ABOUT("Keeps streamlines in the plane through three points.")
         " <,First point, or off>" EXAMPLE("0,0,0") " <@Second point>" EXAMPLE("1,0,0") " <@Third point>" EXAMPLE("0,1,1")),
    ITEM("Replot", "format streamlines"),
    ITEM("Fill Evenly", "streamline clear; format streamlines"),
    {0}};

static const MenuItem xy_menu[] = {
    ITEM("History", "format history"),
    ITEM("Integral Quantity...", "choose integral"),
    ITEM("Spectrum", "format spectrum"),
    MENU("Streamline", streamline_menu),
    ITEM("Profile", "format profile"),
    ITEM("Set of Profiles", "format profiles; pick lines"),
    {0}};

static const MenuItem scalar_menu[] = {
    ITEM("Fishnet Grid", "format fishnet"), ITEM("Color Fill", "format fill"),
    ITEM("Contour Lines", "format contours"), {0}};

static const MenuItem surface_menu[] = {
    ITEM("Automatic", "format auto"), MENU("Scalar Plot", scalar_menu),
    ITEM("Vector Plot", "format arrows"), {0}};

static const MenuItem format_menu[] = {
    ITEM("Value at Point", "format value; plot"), MENU("X-Y Plot", xy_menu),
    MENU("Surface Plot", surface_menu), SEPARATOR,
    ITEM("Display Object", "format object"), ITEM("Mesh", "format mesh"), {0}};

static const MenuItem time_menu[] = {
    ITEM("Time...", "time <Time={now}>" UNIT("time") HINT("The nearest dump is shown")),
    ITEM("First Dump", "dump first"),
    ITEM("Previous Dump", "dump previous"), ITEM("Next Dump", "dump next"),
    ITEM("Last Dump", "dump last"), ITEM("List Dumps", "dumps"), SEPARATOR,
    ITEM("Play", "play toggle"), ITEM("Follow a Running Job", "follow toggle"),
    ITEM("Span of a History...", "span <From>" UNIT("time") " <To>" UNIT("time")
         HINT("Zoom Out brings back all of it")), {0}};

static const MenuItem density_menu[] = {
    ITEM("Even", "arrow density even"), ITEM("High", "arrow density high"),
    ITEM("Medium", "arrow density medium"), ITEM("Low", "arrow density low"), {0}};

static const MenuItem resolution_menu[] = {
    ITEM("Fishnet Grid...", "resolution fishnet <Lines per element=auto>" COUNT_HINT),
    ITEM("Color Fill...", "resolution fill <Bands per element, at least=auto>" COUNT_HINT),
    ITEM("Contour Lines...", "resolution contours <Number of lines=auto>" COUNT_HINT),
    ITEM("Profile Points...", "resolution profile <Number of points=auto>" COUNT_HINT),
    MENU("Arrow Density", density_menu),
    ITEM("Curve Segments...", "resolution curves <Segments per side, at least=auto>" COUNT_HINT),
    ITEM("Spacing of Arrows and Streamlines...", "spacing <Pixels=auto>" HINT("auto is 24")),
    {0}};

static const MenuItem colour_menu[] = {
    ITEM("Range...", "range" ABOUT("The values at the two ends of the colour bar.")
         " <Lowest>" EXAMPLE("293") " <Highest>" EXAMPLE("313")),
    ITEM("Automatic Range", "range auto"), SEPARATOR,
    ITEM("Smooth", "levels smooth"), ITEM("Equal Bands...", "levels <Number of bands=14>" HINT("From 2 to 200")),
    ITEM("Break Points...", "levels at <+Values, rising>" HINT("Contours go here, and the colours change")
         EXAMPLE("0.1, 0.2, 0.5, 1")), SEPARATOR,
    ITEM("Automatic Map", "colours auto"), ITEM("Viridis", "colours viridis"),
    ITEM("Inferno", "colours inferno"), ITEM("Diverging", "colours diverging"),
    ITEM("Grey", "colours grey"), {0}};

static const MenuItem attribute_menu[] = {
    MENU("Set Resolution", resolution_menu),
    ITEM("Set Annotation...", "pick annotation" ABOUT("After OK, click where the text starts.")
         " <\"Text>" TEX_HINT EXAMPLE("$Re = 100$")),
    ITEM("Set Title...", "title <\"Title=auto>" HINT("auto gives the run and the time; empty gives none")),
    ITEM("Set Label...", "label <\"Name of the quantity>" TEX_HINT EXAMPLE("$T$ (K)")),
    MENU("Set Colors", colour_menu),
    ITEM("Set Opacity...", "opacity" ABOUT("Makes the surface of the chosen layer transparent.")
         " <Opacity=0.3>" HINT("0 is invisible, and 1 opaque")),
    ITEM("Set Arrow Size...", "arrow size <Factor=1>" HINT("2 makes them twice as long")),
    ITEM("Set Fishnet Height...", "fishnet height <Factor=1>" HINT("2 doubles the relief")),
    ITEM("Set Font Size...", "font <Pixels=13>" HINT("Lines grow with the lettering")),
    {0}};

static const MenuItem view_menu[] = {
    ITEM("Angles...", "view <Altitude=25>" UNIT("degrees") HINT("Above the x-y plane")
         " <Azimuth=-60>" UNIT("degrees") HINT("From the x-axis towards the y-axis")),
    ITEM("Automatic", "view auto"),
    ITEM("Oblique", "view oblique"), ITEM("Along X", "view x"), ITEM("Along Y", "view y"),
    ITEM("Along Z", "view z"), ITEM("Face On", "view face"), {0}};

static const MenuItem zoom_menu[] = {
    ITEM("Define Rectangle", "pick box"), ITEM("Zoom Out", "zoom out"),
    ITEM("Zoom x 2", "zoom by 2"), ITEM("Zoom / 2", "zoom by 1/2"),
    ITEM("Factor...", "zoom <Factor=1>" HINT("1 shows everything")), {0}};

static const MenuItem clip_menu[] = {
    ITEM("Clip by a Plane...", "@ask clip"), ITEM("One More Plane...", "@ask clip add"),
    ITEM("No Clipping", "clip off"), SEPARATOR,
    ITEM("Show the Cut", "clip cut toggle"), ITEM("Take Away Only the Corner", "clip corner toggle"),
    ITEM("Clip the Chosen Layer", "clipped toggle"), {0}};

static const MenuItem screen_menu[] = {
    ITEM("Set Draw Axis", "axes toggle"), ITEM("Grid Latch", "latch toggle"),
    MENU("Set View", view_menu), MENU("Zoom", zoom_menu), MENU("Clip", clip_menu),
    ITEM("Element Boundaries", "elements toggle"), ITEM("Color Bar", "bar toggle"),
    ITEM("Backdrop", "backdrop toggle"), ITEM("Cutaway", "cutaway toggle"),
    ITEM("Particles", "particles toggle"), {0}};

static const MenuItem help_menu[] = {
    KEYED("Commands", "help", "F1"), ITEM("Quantities", "quantities"),
    ITEM("This Run", "info"), {0}};

static const MenuItem menus[] = {
    MENU("File", file_menu), MENU("Edit", edit_menu), MENU("Set Quantity", quantity_menu),
    MENU("Set Location", location_menu), MENU("Set Plot Format", format_menu),
    MENU("Set Time", time_menu), MENU("Set Attribute", attribute_menu),
    MENU("Set Screen", screen_menu), MENU("Curves", curve_menu),
    MENU("Figure", FIGURE_MENU),
    MENU("Help", help_menu), {0}};

static const MenuItem tools[] = {
    ITEM("Plot", "plot"), ITEM("Hold", "hold"), ITEM("Clear", "clear"), ITEM("Undo", "undo"), SEPARATOR,
    ITEM("Fill", "format fill"), ITEM("Contours", "format contours"),
    ITEM("Arrows", "format arrows"), ITEM("Streamlines", "format streamlines"),
    ITEM("Profile", "format profile"), ITEM("History", "format history"), SEPARATOR,
    ITEM("Elements", "elements toggle"), ITEM("Zoom Out", "zoom out"),
    ITEM("Play", "play toggle"), {0}};
// clang-format on

const MenuItem *window_menus(void)
{
    return menus;
}

const MenuItem *window_tools(void)
{
    return tools;
}

bool window_is_chosen(void *context, const char *command)
{
    const PostWindow *window = context;
    const Dataset *dataset = window->post->dataset;
    const Plot *plot = &window->post->plot;
    const Layer *layer = plot_chosen(plot);
    const Phrase current[] = {
        phrase_format("quantity %s",
                      dataset && dataset->snapshot ? layer_quantity(layer, dataset->snapshot) : ""),
        phrase_format("format %s", plot->cleared && layer == &plot->layer
                                       ? ""
                                       : phrase_choice(FORMAT_WORDS, layer->format).text),
        phrase_format("component %s", phrase_choice(COMPONENT_WORDS, layer->component).text),
        phrase_format("derivative %s", phrase_choice(DERIVATIVE_WORDS, layer->derivative + 1).text),
        phrase_format("arrow density %s",
                      phrase_choice(ARROW_DENSITY_WORDS, plot->arrow_density).text),
        phrase_format("colours %s", phrase_choice(COLOUR_MAP_WORDS, layer->colours.map).text),
        phrase_format("history %s", plot->history),
        phrase_choice("|walls|boundaries|", *layer->site.text ? 0 : (int)layer->site.kind)};
    for (int k = 0; k < COUNT_OF(current); k++)
        if (strcmp(command, current[k].text) == 0)
            return true;
    const bool on[] = {plot->shows[SHOW_AXES],
                       plot->shows[SHOW_ELEMENTS],
                       plot->shows[SHOW_BACKDROP],
                       plot->shows[SHOW_CUTAWAY],
                       plot->shows[SHOW_COLOUR_BAR],
                       plot->shows[SHOW_PARTICLES],
                       window->latches,
                       window->follows,
                       window->playing,
                       !plot->clipping.cut_off,
                       plot->clipping.corner,
                       !layer->style.unclipped};
    for (int k = 0; k < COUNT_OF(on); k++) {
        const Phrase name = phrase_choice("axes|elements|backdrop|cutaway|bar|particles|latch|"
                                          "follow|play|clip cut|clip corner|clipped",
                                          k);
        if (strcmp(command, phrase_format("%s toggle", name.text).text) == 0)
            return on[k];
    }
    return figure_menu_is_chosen(window->post, command);
}

bool window_is_enabled(void *context, const char *command)
{
    const Steps *steps = &((const PostWindow *)context)->post->steps;
    if (strcmp(command, "undo") == 0)
        return steps->current > 0;
    return strcmp(command, "redo") != 0 || steps->current + 1 < steps->count;
}

void window_list_choices(void *context, const char *list, StringList *names)
{
    static const char *const derived[] = {"q", "speed", "ux", "uy", "uz", "vorticity"};
    const Dataset *dataset = ((const PostWindow *)context)->post->dataset;
    if (!dataset || !dataset->snapshot)
        return;
    if (strcmp(list, "boundaries") == 0) {
        dataset_boundary_names(dataset, names);
        return;
    }
    for (int k = 0; dataset->snapshot->stored[STORED_VELOCITY] && k < COUNT_OF(derived); k++)
        string_list_add(names, string_copy(derived[k]));
    dataset_stored_names(dataset, names);
}
