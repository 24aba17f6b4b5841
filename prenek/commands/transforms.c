/* Moving, copying and deforming elements. */
#include "prenek/carve.h"
#include "prenek/commands/arguments.h"
#include "prenek/levels.h"

/* Among the cells from `first` to before `end`: those with chosen[cell], or all if that is NULL. */
static long count_exact_curves(const Cells *cells, const bool *chosen, int first, int end)
{
    long count = 0;
    for (int k = first; k < end; k++)
        for (int side = 0; (!chosen || chosen[k]) && side < MAX_EDGES + MAX_FACES; side++) {
            const Cell *cell = &cells->items[k];
            const Curve *curve = side < MAX_EDGES ? cell->edge[side] : cell->face[side - MAX_EDGES];
            count += curve && curve->kind != CURVE_MIDPOINT && curve->kind != CURVE_OTHER;
        }
    return count;
}

static bool transform(const Call *call, const Affine *motion, Error *error)
{
    const char *elements = call_option(call, "elements");
    double copies = 0;
    if (!call_option_number(call, "copies", &copies, error))
        return false;
    if (copies < 0 || copies > MAX_CELLS || copies != floor(copies))
        return error_input(error, NULL, 0, "%g copies will not do; give a whole number", copies);
    if (draft_dim(draft_of(call)) == 2 && (motion->row[2].x[2] != 1 || motion->shift.x[2] != 0))
        return error_input(error, NULL, 0,
                           "that would take a 2-D mesh out of its plane; extrude it first");
    bool *chosen = select_cells(call, elements ? elements : "all", error);
    if (!chosen)
        return false;
    Cells *cells = draft_of(call)->cells;
    const int count = cells->count;
    const long exact = (long)fmax(1, copies) * count_exact_curves(cells, chosen, 0, count);
    const bool done = shaping_transform(cells, chosen, motion, (int)copies, error);
    const long lost = exact - (copies > 0 ? count_exact_curves(cells, NULL, count, cells->count)
                                          : count_exact_curves(cells, chosen, 0, count));
    if (done && lost > 0)
        interpreter_say(
            call->interpreter,
            "Note: %ld curves that the file cannot hold in their new place are now parabolas",
            lost);
    free(chosen);
    if (done && (motion->row[2].x[2] != 1 || motion->shift.x[2] != 0))
        draft_go_to_lowest_level(draft_of(call));
    return done;
}

static bool run_translate(const Call *call, Error *error)
{
    Affine motion = affine_translation((Vector){{0}});
    return read_point(call, call->words[0], &motion.shift, error) &&
           transform(call, &motion, error);
}

static bool run_rotate(const Call *call, Error *error)
{
    Vector centre = {{0}}, axis = {{0}};
    double degrees = 0;
    const char *named = call_option(call, "axis");
    named = named ? named : "z";
    if (*named && !named[1] && text_upper(*named) >= 'X' && text_upper(*named) <= 'Z')
        axis.x[text_upper(*named) - 'X'] = 1;
    else if (!read_point(call, named, &axis, error))
        return false;
    if (!call_number(call, 0, &degrees, error) ||
        !read_point(call, call_option(call, "centre"), &centre, error))
        return false;
    if (vector_length(axis) == 0)
        return error_input(error, NULL, 0, "the axis has no direction; give x, y, z or a vector");
    const Affine motion = affine_rotation(centre, vector_unit(axis), degrees);
    return transform(call, &motion, error);
}

static bool run_mirror(const Call *call, Error *error)
{
    Vector centre = {{0}}, factors = {{1, 1, 1}};
    int axis = 0;
    if (!call_choice(call, 0, "x|y|z", &axis, error) ||
        !call_number(call, 1, &centre.x[axis], error))
        return false;
    factors.x[axis] = -1;
    const Affine motion = affine_scaling(centre, factors);
    return transform(call, &motion, error);
}

static bool run_scale(const Call *call, Error *error)
{
    Vector centre = {{0}}, factors = {{1, 1, 1}};
    const int count = call_numbers(call, 0, 1, 3, factors.x, error);
    if (count < 0 || !read_point(call, call_option(call, "centre"), &centre, error))
        return false;
    for (int axis = 1; count == 1 && axis < draft_dim(draft_of(call)); axis++)
        factors.x[axis] = factors.x[0];
    if (!(fmin(factors.x[0], fmin(factors.x[1], factors.x[2])) > 0))
        return error_input(error, NULL, 0,
                           "the factors must be positive; use 'mirror' to turn over");
    const Affine motion = affine_scaling(centre, factors);
    return transform(call, &motion, error);
}

typedef struct {
    Formula *formulas[3];
    Cell cell;
} Deformation;

static Vector deformed_point(const void *context, Vector at)
{
    const Deformation *deformation = context;
    const Vector point = cell_point(&deformation->cell, at);
    const FormulaInput input = {.array = {point.x, point.x + 1, point.x + 2}};
    Vector image = point;
    for (int axis = 0; axis < 3; axis++)
        if (deformation->formulas[axis])
            formula_evaluate(deformation->formulas[axis], &input, 1, &image.x[axis]);
    return image;
}

static bool read_deformation(const Call *call, Deformation *deformation, Error *error)
{
    StringList items = read_list(call, 0);
    FormulaScope scope = interpreter_scope(call->interpreter);
    scope.variables = VARIABLES_POSITION;
    bool read = true;
    for (int k = 0; read && k < items.count; k++) {
        char name[FORMULA_NAME_SIZE] = "";
        const int axis = formula_target(items.items[k], name) && !name[1] ? *name - 'X' : -1;
        if (axis < 0 || axis >= draft_dim(draft_of(call)) || deformation->formulas[axis])
            read = call_misused(call, error);
        else
            read = (deformation->formulas[axis] = formula_compile(items.items[k], &scope, error));
    }
    string_list_clear(&items);
    return read;
}

static bool run_deform(const Call *call, Error *error)
{
    Cells *cells = draft_of(call)->cells;
    Deformation deformation = {0};
    bool done = read_deformation(call, &deformation, error);
    for (int k = 0; done && k < cells->count; k++) {
        deformation.cell = cells->items[k];
        Cell *cell = cells_edit(cells, k);
        for (int face = 0; face < MAX_FACES; face++)
            cell->face[face] = NULL;
        carve_shape(cells, cell,
                    &(CellMap){deformed_point, &deformation, .source = &deformation.cell});
        done = shaping_check(cells, k, error);
    }
    for (int axis = 0; axis < 3; axis++)
        formula_destroy(deformation.formulas[axis]);
    draft_go_to_lowest_level(draft_of(call));
    return done;
}

#define MOVED " [copies=N] [elements=ELEMENTS]"

const Command transform_commands[] = {
    {"translate", "SHIFT" MOVED, "Move elements, or copies of them", run_translate,
     EDITS_MESH | ADDS},
    {"rotate", "DEGREES [centre=POINT] [axis=AXIS]" MOVED, "Turn elements anticlockwise",
     run_rotate, EDITS_MESH | ADDS},
    {"mirror", "x|y|z [AT]" MOVED, "Reflect elements in the plane where that coordinate is AT",
     run_mirror, EDITS_MESH | ADDS},
    {"scale", "FACTORS [centre=POINT]" MOVED, "Enlarge elements, by one factor or by FX,FY,FZ",
     run_scale, EDITS_MESH | ADDS},
    {"deform", "X=EXPRESSION...", "Map the mesh by formulas for X, Y and Z", run_deform,
     EDITS_MESH},
    {0},
};
