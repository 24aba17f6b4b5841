#include "prenek/window/mesh_menu.h"

#include "prenek/window/form_words.h"

// clang-format off
#define WHICH " elements=<\"Elements=all>" SOME_ELEMENTS
#define COPIES(count) " copies=<Copies=" count ">" \
    SAYS("0 moves the elements. Otherwise they stay, and each copy starts from the one before.", "3")
#define CENTRE(what) " centre=<@Centre=0,0>" A_POINT(what)
#define LINES "Grid lines are written start,end:elements."
#define RINGS(count) " <,Rings=" count ">" \
    SAYS("A count, or grid lines from 0 inside to 1 outside.", "3, or 0,1:4:1.5")
#define CORNER(name, place) " <@Corner " name "=" place ">" A_LENGTH

const MenuItem mesh_menu[] = {
    ITEM("Box...", "box"
         ABOUT("Adds a box of elements. " LINES " A further :ratio makes each element that many "
               "times as long as the last. After a comma comes the next stretch, which is one "
               "element unless it has a count.")
         " <,Grid lines in x=0,1:4>" A_LENGTH EXAMPLE("-4,-1.5:2 gives 2 elements from -4 to -1.5")
         " <,Grid lines in y=0,1:4>" A_LENGTH EXAMPLE("0,0.1,1:4:1.5 gives 1 element, then 4 that grow")
         " <,Grid lines in z>" A_LENGTH SAYS("Leave it empty for a 2-D mesh.", "0,2:6")),
    ITEM("Annulus...", "annulus" ABOUT("Adds a ring, or a sector of one. " LINES)
         " <,Radii=1,2:2>" A_LENGTH SAYS("From the inside out.", "0.01,0.03:4:1.2")
         " <,Angles=0,360:12>" UNIT("degrees") SAYS("Anticlockwise from x.", "0,90:3")
         CENTRE("Of the ring.")),
    ITEM("O-grid round a circle...", "ogrid"
         ABOUT("Fills the space between a cylinder and a square round it. Boxes join it where "
               "their grid lines meet its corners.")
         " <Radius=0.5>" A_LENGTH SAYS("Of the cylinder.", "0.05")
         " <Half-width of the square=1.5>" A_LENGTH SAYS("More than the radius.", "0.1")
         " <Elements along a side=4>" SAYS("Of the square.", "4")
         RINGS("3") CENTRE("Of the cylinder.")),
    ITEM("O-grid in a pipe...", "pipe"
         ABOUT("Fills a circle with a square core and rings round it. Extrude it to make a pipe.")
         " <Radius=1>" A_LENGTH SAYS("Of the pipe.", "0.01")
         " <Elements across the core=2>" SAYS("Along each side of the square.", "4")
         RINGS("2") CENTRE("Of the pipe.")),
    ITEM("Element by coordinates...", "element add"
         ABOUT("Adds one element. Give its corners in order round it, each as x,y. In 3-D it "
               "stands on the current level.")
         CORNER("I", "0,0") EXAMPLE("0.5,-1") CORNER("II", "1,0") CORNER("III", "1,1")
         CORNER("IV", "0,1")),
    SEPARATOR,
    ITEM("Refine all...", "refine" ABOUT("Splits every element, keeping its curves and conditions.")
         " <Parts each way=2>" SAYS("2 makes 4 elements of each, or 8 in 3-D.", "3")),
    ITEM("Wall layers...", "wall layers"
         ABOUT("Cuts thin layers off the elements at a boundary, to resolve a boundary layer.")
         " <\"Boundary=all>" SOME_FACES
         " <Layers=2>" SAYS("How many cuts to make.", "3")
         " <Fraction=0.4>" SAYS("Each cut leaves this part of the thickness at the wall.", "0.3")),
    ITEM("Fit to a circle...", "curve round"
         ABOUT("Bends the sides of a boundary into arcs. Its corners must lie on one circle.")
         " <\"Boundary>" SOME_FACES " <@Centre=0,0>" A_POINT("Of the circle.")),
    ITEM("Fit to a sphere...", "curve sphere"
         ABOUT("Bends the faces of a boundary onto a sphere, on which its corners must lie.")
         " <\"Boundary>" SOME_FACES
         " <@Centre=0,0,0>" A_LENGTH SAYS("Of the sphere, as x,y,z.", "1,0,0")),
    ITEM("Delete elements...", "element delete" ABOUT("Removes elements from the mesh.")
         " <\"Elements>" SOME_ELEMENTS),
    SEPARATOR,
    ITEM("Translate...", "translate" ABOUT("Shifts elements, or copies of them.")
         " <@Shift=1,0>" A_POINT("The displacement.") COPIES("0") WHICH),
    ITEM("Rotate...", "rotate" ABOUT("Turns elements, or copies of them.")
         " <Angle=90>" UNIT("degrees") SAYS("Anticlockwise, as seen from the axis's tip.", "-30")
         CENTRE("A point on the axis.")
         " axis=<,Axis=z>" SAYS("x, y, z or a vector. In 2-D it is z.", "1,1,0") COPIES("0") WHICH),
    ITEM("Mirror...", "mirror" ABOUT("Reflects elements in a plane, or adds their reflection.")
         " <Coordinate:x|y|z>" HINT("The one that is constant in the plane.")
         " <At=0>" A_LENGTH SAYS("Its value there.", "0.5") COPIES("1") WHICH),
    ITEM("Scale...", "scale"
         ABOUT("Enlarges or shrinks elements. Probes and formulas keep their coordinates.")
         " <+Factor=2>" SAYS("One for all directions, or one for each.", "0.001, from mm to m")
         CENTRE("The point that stays.") WHICH),
    ITEM("Deform...", "deform" ABOUT("Moves every point of the mesh by formulas of its position.")
         " <*Formulas=X = X, Y = Y>"
         SAYS("For any of X, Y and Z, with commas between.", "Y = Y*(1 + 0.2*SIN(PI*X))")),
    SEPARATOR,
    ITEM("Extrude...", "extrude" ABOUT("Sweeps the 2-D mesh along z into a 3-D one. " LINES)
         " <,Grid lines in z=0,1:2>" A_LENGTH EXAMPLE("0,0.5:10 gives 10 layers up to 0.5")),
    ITEM("Revolve about x...", "revolve"
         ABOUT("Sweeps the 2-D mesh about the x axis, which it must not touch. " LINES)
         " <,Angles=0,360:12>" UNIT("degrees") EXAMPLE("0,90:3 gives a quarter in 3 layers")),
    {0},
};
// clang-format on
