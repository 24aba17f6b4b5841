#include "postnek/window/menus.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "postnek/data/names.h"

// clang-format off
static const MenuItem file_menu[] = {
    KEYED("Open...", "open <open:*>", "Ctrl+O"),
    ITEM("Run Script...", "include <open:*.post>"),
    SEPARATOR,
    KEYED("Save Picture...", "save <save:*.png>", "Ctrl+S"),
    ITEM("Save a Frame per Dump...", "frames <save:*.png>"),
    ITEM("Save Curve as CSV...", "save <save:*.csv>"),
    ITEM("Save View as Script...", "save <save:*.post>"),
    ITEM("Save as Universal File...", "save <\"File, .unv=fields.unv> <*More quantities>"),
    ITEM("Save for ParaView...", "save <\"File, .vtu or .pvd=fields.vtu> <*More quantities> cells=<Cells:linear|lagrange>"),
    ITEM("Picture Size...", "size <Width=860> <Height=620> density=<Pixels to each=2>"),
    KEYED("Dump Screen", "dump screen", "Ctrl+P"),
    SEPARATOR,
    KEYED("Exit", "exit", "Ctrl+Q"),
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
    ITEM("Passive Scalar...", "quantity scalar<Number=1>"),
    ITEM("Divergence", "quantity divergence"),
    ITEM("Streamfunction", "quantity streamfunction"),
    ITEM("Vorticity", "quantity vorticity"),
    ITEM("Q-Criterion", "quantity q"),
    ITEM("Wall Shear Stress", "quantity shear"),
    ITEM("Time-Averaged Wall Shear", "quantity tawss"),
    ITEM("Oscillatory Shear Index", "quantity osi"),
    ITEM("Span of Those Averages...", "average <From time, or all=all> <To time>"),
    ITEM("Wall Heat Flux", "quantity heatflux"),
    ITEM("Displacement", "quantity displacement"),
    ITEM("Elastic Stress...", "quantity <Stress:mises|stressxx|stressyy|stresszz|stressxy|stressyz|stressxz>"),
    ITEM("Resolution Estimate", "quantity resolution"),
    ITEM("Formula...", "quantity <\"Formula=p + speed**2/2>"),
    SEPARATOR,
    MENU("Set Component", component_menu),
    MENU("Derivative", derivative_menu),
    {0}};

static const MenuItem location_menu[] = {
    ITEM("Point", "pick point"),
    ITEM("Point by Coordinates...", "point <@Coordinates>; plot"),
    ITEM("Line", "pick line"),
    ITEM("Line by Coordinates...", "line <@First end> <@Second end>; plot"),
    SEPARATOR,
    ITEM("X-Plane...", "plane x <+Positions, or none for the middle>"),
    ITEM("Y-Plane...", "plane y <+Positions, or none for the middle>"),
    ITEM("Z-Plane...", "plane z <+Positions, or none for the middle>"),
    ITEM("All Walls", "walls"),
    ITEM("All Boundaries", "boundaries"),
    ITEM("Named Boundary...", "boundaries <\"Name>"),
    ITEM("Isosurface...", "isosurface <\"Quantity=q> <Value>"),
    SEPARATOR,
    ITEM("History Point...", "choose history"),
    {0}};

#define SEED_FORM "dt=<DT=0> steps=<NSTEPS=0> io=<IO=1> colour=<ICOLOR=-1>"

static const MenuItem streamline_menu[] = {
    ITEM("New Streamline", "pick streamline"),
    ITEM("New Streamline by Coordinates...", "streamline <@Coordinates> " SEED_FORM),
    ITEM("Rake...", "streamline rake <Count=10> <@First end> <@Second end>"),
    ITEM("Read from File", "streamline read"),
    ITEM("Optional Settings...", "streamline settings " SEED_FORM),
    ITEM("Plotting Plane...", "streamline plane <,First point, or off> <@Second point> <@Third point>"),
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
    ITEM("Time...", "time <Time={now}>"), ITEM("First Dump", "dump first"),
    ITEM("Previous Dump", "dump previous"), ITEM("Next Dump", "dump next"),
    ITEM("Last Dump", "dump last"), ITEM("List Dumps", "dumps"), SEPARATOR,
    ITEM("Play", "play toggle"), ITEM("Follow a Running Job", "follow toggle"),
    ITEM("Span of a History...", "span <From> <To>"), {0}};

static const MenuItem density_menu[] = {
    ITEM("Even", "arrow density even"), ITEM("High", "arrow density high"),
    ITEM("Medium", "arrow density medium"), ITEM("Low", "arrow density low"), {0}};

static const MenuItem resolution_menu[] = {
    ITEM("Fishnet Grid...", "resolution fishnet <Lines per element=auto>"),
    ITEM("Color Fill...", "resolution fill <Bands per element, at least=auto>"),
    ITEM("Contour Lines...", "resolution contours <Number of lines=auto>"),
    ITEM("Profile Points...", "resolution profile <Number of points=auto>"),
    MENU("Arrow Density", density_menu),
    ITEM("Curve Segments...", "resolution curves <Segments per side, at least=auto>"),
    ITEM("Spacing of Arrows and Streamlines...", "spacing <Pixels=auto>"),
    {0}};

static const MenuItem colour_menu[] = {
    ITEM("Range...", "range <Lowest> <Highest>"), ITEM("Automatic Range", "range auto"), SEPARATOR,
    ITEM("Smooth", "levels smooth"), ITEM("Equal Bands...", "levels <Number of bands=14>"),
    ITEM("Break Points...", "levels at <+Values, rising>"), SEPARATOR,
    ITEM("Automatic Map", "colours auto"), ITEM("Viridis", "colours viridis"),
    ITEM("Inferno", "colours inferno"), ITEM("Diverging", "colours diverging"),
    ITEM("Grey", "colours grey"), {0}};

static const MenuItem attribute_menu[] = {
    MENU("Set Resolution", resolution_menu),
    ITEM("Set Annotation...", "pick annotation <\"Text>"),
    ITEM("Set Title...", "title <\"Title=auto>"),
    ITEM("Set Label...", "label <\"Name of the quantity>"),
    MENU("Set Colors", colour_menu),
    ITEM("Set Arrow Size...", "arrow size <Factor=1>"),
    ITEM("Set Fishnet Height...", "fishnet height <Factor=1>"),
    ITEM("Set Font Size...", "font <Pixels=13>"),
    {0}};

static const MenuItem view_menu[] = {
    ITEM("Angles...", "view <Altitude=25> <Azimuth=-60>"), ITEM("Automatic", "view auto"),
    ITEM("Oblique", "view oblique"), ITEM("Along X", "view x"), ITEM("Along Y", "view y"),
    ITEM("Along Z", "view z"), {0}};

static const MenuItem zoom_menu[] = {
    ITEM("Define Rectangle", "pick box"), ITEM("Zoom Out", "zoom out"),
    ITEM("Zoom x 2", "zoom by 2"), ITEM("Zoom / 2", "zoom by 1/2"),
    ITEM("Factor...", "zoom <Factor=1>"), {0}};

static const MenuItem screen_menu[] = {
    ITEM("Set Draw Axis", "axes toggle"), ITEM("Grid Latch", "latch toggle"),
    MENU("Set View", view_menu), MENU("Zoom", zoom_menu),
    ITEM("Element Boundaries", "elements toggle"), ITEM("Color Bar", "bar toggle"),
    ITEM("Backdrop", "backdrop toggle"), ITEM("Cutaway", "cutaway toggle"),
    ITEM("Particles", "particles toggle"), {0}};

static const MenuItem help_menu[] = {
    ITEM("Commands", "help"), ITEM("Quantities", "quantities"), ITEM("This Run", "info"), {0}};

static const MenuItem menus[] = {
    MENU("File", file_menu), MENU("Set Quantity", quantity_menu),
    MENU("Set Location", location_menu), MENU("Set Plot Format", format_menu),
    MENU("Set Time", time_menu), MENU("Set Attribute", attribute_menu),
    MENU("Set Screen", screen_menu), MENU("Help", help_menu), {0}};

static const MenuItem tools[] = {
    ITEM("Plot", "plot"), ITEM("Hold", "hold"), ITEM("Clear", "clear"), SEPARATOR,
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
    const Layer *layer = &plot->layer;
    const Phrase current[] = {
        phrase_format("quantity %s",
                      dataset && dataset->snapshot ? layer_quantity(layer, dataset->snapshot) : ""),
        phrase_format("format %s",
                      plot->cleared ? "" : phrase_choice(FORMAT_WORDS, layer->format).text),
        phrase_format("component %s", phrase_choice(COMPONENT_WORDS, layer->component).text),
        phrase_format("derivative %s", phrase_choice(DERIVATIVE_WORDS, layer->derivative + 1).text),
        phrase_format("arrow density %s",
                      phrase_choice(ARROW_DENSITY_WORDS, plot->arrow_density).text),
        phrase_format("colours %s", phrase_choice(COLOUR_MAP_WORDS, layer->colours.map).text),
        phrase_format("history %s", plot->history),
        phrase_choice("|walls|boundaries|", layer->site.kind)};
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
                       window->playing};
    for (int k = 0; k < COUNT_OF(on); k++) {
        const Phrase name =
            phrase_choice("axes|elements|backdrop|cutaway|bar|particles|latch|follow|play", k);
        if (strcmp(command, phrase_format("%s toggle", name.text).text) == 0)
            return on[k];
    }
    return false;
}

/* Labels and commands by turns; a heading's command is empty. */
static void offer(StringList *panel, const char *label, const char *verb, const char *word)
{
    char *command = string_copy(verb);
    if (*word)
        string_append_word(&command, word);
    string_list_add(panel, string_copy(label));
    string_list_add(panel, command);
}

static void offer_quantity(StringList *panel, const Snapshot *snapshot, const char *name)
{
    Layer layer = {.derivative = -1};
    snprintf(layer.quantity, sizeof layer.quantity, "%s", name);
    offer(panel, strcmp(name, "velocity") == 0 ? "Velocity" : layer_label(&layer, snapshot).text,
          "quantity", name);
}

static void offer_derived(StringList *panel, const Dataset *dataset)
{
    const Snapshot *snapshot = dataset->snapshot;
    const bool elastic = dataset->session->settings.elastic;
    static const char *const of_body[] = {"displacement", "mises", "stressxx", "stressyy",
                                          "stressxy"};
    static const char *const of_flow[] = {"vorticity", "streamfunction", "q", "divergence",
                                          "shear"};
    const bool moves = snapshot->stored[STORED_VELOCITY];
    for (int k = 0; moves && elastic && k < COUNT_OF(of_body); k++)
        offer_quantity(panel, snapshot, of_body[k]);
    for (int k = 0; moves && !elastic && k < COUNT_OF(of_flow); k++)
        if (snapshot->dim == 2 || strcmp(of_flow[k], "streamfunction") != 0)
            offer_quantity(panel, snapshot, of_flow[k]);
    if (snapshot->stored[STORED_TEMPERATURE])
        offer_quantity(panel, snapshot, "heatflux");
    if (panel->count > 2)
        offer_quantity(panel, snapshot, "resolution");
    if (snapshot->dim == 2)
        return;
    offer(panel, "Location", "", "");
    offer(panel, "X-plane", "plane", "x");
    offer(panel, "Y-plane", "plane", "y");
    offer(panel, "Z-plane", "plane", "z");
    offer(panel, "Walls", "walls", "");
    offer(panel, "Boundaries", "boundaries", "");
    offer(panel, "View", "", "");
    offer(panel, "Automatic", "view", "auto");
    offer(panel, "Oblique", "view", "oblique");
}

enum { MOST_OFFERED = 40 };

static void offer_histories(StringList *panel, Post *post)
{
    const Records *records = &post->records;
    Error shown_in_picture;
    records_update(&post->records, post->dataset, &shown_in_picture);
    offer(panel, "History", "", "");
    for (int k = 0; k < records->station_count && k < MOST_OFFERED; k++)
        offer(panel, records->stations[k].name, "history", records->stations[k].name);
    for (int k = 0; k < records->integrals.count && k < MOST_OFFERED; k++)
        offer(panel, records->integrals.items[k], "history", records->integrals.items[k]);
    offer(panel, "Format", "", "");
    offer(panel, "Spectrum", "format", "spectrum");
}

static void offer_run(StringList *panel, Post *post)
{
    StringList stored = {0};
    dataset_stored_names(post->dataset, &stored);
    offer(panel, "Quantity", "", "");
    for (int k = 0; k < stored.count; k++)
        offer_quantity(panel, post->dataset->snapshot, stored.items[k]);
    if (post->plot.layer.format >= FORMAT_HISTORY)
        offer_histories(panel, post);
    else
        offer_derived(panel, post->dataset);
    string_list_clear(&stored);
}

static void offer_sweep(StringList *panel, const SweepSummary *summary)
{
    const StringList *names = &summary->table.names;
    offer(panel, "Against", "", "");
    for (int k = 0; k < summary->key_count; k++)
        offer(panel, names->items[k], "against", names->items[k]);
    offer(panel, "Quantity", "", "");
    for (int k = summary->key_count + 1; k < names->count && k < MOST_OFFERED; k++)
        if (strcmp(names->items[k], "folder") != 0 && strcmp(names->items[k], "verdict") != 0)
            offer(panel, names->items[k], "quantity", names->items[k]);
}

void window_fill_panel(PostWindow *window)
{
    Post *post = window->post;
    Error shown_in_picture;
    StringList panel = {0};
    if (post->sweep)
        offer_sweep(&panel, post->sweep);
    else if (post_ready(post, &shown_in_picture))
        offer_run(&panel, post);
    else
        return;
    MenuItem *items = NEW_ARRAY(MenuItem, panel.count / 2 + 1);
    for (int k = 0; k < panel.count / 2; k++)
        items[k] = (MenuItem){.label = panel.items[2 * k],
                              .command = *panel.items[2 * k + 1] ? panel.items[2 * k + 1] : NULL};
    shell_set_panel(window->shell, items);
    free(items);
    string_list_clear(&panel);
}
