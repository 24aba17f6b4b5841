#include "postnek/window/curve_menus.h"

// clang-format off
#define AVERAGE_FORM \
    " weight=<\"Weight>" HINT("A quantity, or nothing; ux gives the bulk temperature of a duct") \
    " in=<Where:auto|all|fluid|solid>" HINT("auto is on the chosen walls, or else in the whole mesh") \
    " take=<Take:mean|rms|integral>"

static const MenuItem against_menu[] = {
    ITEM("Distance, Time or Key", "against auto"), ITEM("X", "against x"), ITEM("Y", "against y"),
    ITEM("Z", "against z"), ITEM("Angle", "against angle"), ITEM("Radius", "against radius"),
    ITEM("Y+", "wall units; against yplus"),
    ITEM("Formula...", "against" ABOUT("Chooses what runs along the x-axis of a curve.")
         " <\"Formula>" HINT("Quantities, distance, angle and radius; or columns of a history or a sweep")
         EXAMPLE("x/0.1")),
    {0}};

static const MenuItem wall_menu[] = {
    ITEM("Along All Walls", "average off; walls; format profile"),
    ITEM("Along a Boundary...", "average off; boundaries <\"Name>; format profile"),
    ITEM("Cut by a Plane (3-D)...", "cut" ABOUT("Plots along the line where a plane cuts the chosen walls.")
         " <,Normal=z>" HINT("x, y, z or a vector") EXAMPLE("0,1,1")
         " <,Position>" HINT("Along the normal; or a point; or nothing for the middle")),
    SEPARATOR,
    ITEM("Start...", "start" ABOUT("The distance and the angle are 0 at the nearest point of the wall.")
         " <@Point, or auto=auto>"),
    ITEM("Direction...", "direction <Direction:auto|reversed|clockwise|anticlockwise|x|-x|y|-y|z|-z>"),
    ITEM("Centre...", "about" ABOUT("Angles, radii and rings are taken about this point.")
         " <@Point, or auto=auto> axis=<,Axis, in 3-D=auto>" HINT("x, y, z or a vector")),
    SEPARATOR,
    ITEM("Wall Units...", "wall units" ABOUT("Finds the friction velocity utau, for ux/utau and yplus.")
         " <\"Boundary>" HINT("Nothing for all walls") " mean=<Mean over time:off|on>"),
    ITEM("Distance to the Wall", "quantity walldistance"),
    {0}};

static const MenuItem average_menu[] = {
    ITEM("Over Planes or Lines...", "average planes"
         ABOUT("Plots the mean over each plane across a direction; in 2-D, over each line.")
         " <,Direction=y>" HINT("x, y, z or a vector") AVERAGE_FORM),
    ITEM("Round an Axis...", "average rings" ABOUT("Plots the mean round an axis, against the radius.")
         " <,Axis=auto>" HINT("In 3-D: x, y, z or a vector")
         " at=<Only at the position>" HINT("Nothing for the whole length")
         " radius=<Only at the radius>" HINT("Then against the position along the axis") AVERAGE_FORM),
    ITEM("No Average", "average off"),
    SEPARATOR,
    ITEM("Over Time...", "quantity" ABOUT("Plots the mean over the dumps, or the RMS about that mean.")
         " <Take:mean|rms>(<Quantity=ux>)"),
    ITEM("Span of Time...", "average <From time, or all=all> <To time>"),
    ITEM("Along a Direction...", "quantity" ABOUT("Plots the field of the means along a direction.")
         " linemean(<Quantity=ux>,<Direction:z|x|y>)"),
    {0}};

static const MenuItem measure_menu[] = {
    ITEM("On the Location", "measure"), ITEM("In the Whole Mesh", "measure domain"),
    ITEM("Along the Line", "measure line"), ITEM("Of the History", "measure history"),
    ITEM("One Section of an Average...", "measure section <Position or radius>"),
    ITEM("Norms", "norm"), {0}};

static const MenuItem difference_menu[] = {
    ITEM("From Another Run...", "difference"
         ABOUT("Plots the quantity less that of another run, and prints its maximum and L2 norm.")
         " <\"Run>" HINT("A session or a field file, on any mesh") EXAMPLE("fine/cavity")
         " dump=<Its dump>" HINT("Nothing for that of the same time, or else the last")
         " level=<Level of the pressure:auto|keep|match>"),
    ITEM("From Another Dump...", "difference dump=<Dump=previous>" HINT("A number, first, last, next or previous")),
    ITEM("No Difference", "difference off"),
    {0}};

const MenuItem curve_menu[] = {
    MENU("Plot Against", against_menu), MENU("Wall Profile", wall_menu),
    MENU("Average", average_menu), MENU("Difference", difference_menu),
    MENU("Measure", measure_menu), {0}};
// clang-format on
