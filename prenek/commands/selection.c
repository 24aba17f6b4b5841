/* Choosing elements, edges and corners by number, name, position or condition. */
#include "prenek/commands/selection.h"

#include <string.h>

#include "base/text_number.h"
#include "prenek/levels.h"
#include "prenek/material_names.h"
#include "prenek/nearest.h"

bool is_test(const char *word)
{
    return strpbrk(word, "<>=") || text_find(word, ".LT.") || text_find(word, ".GT.") ||
           text_find(word, ".LE.") || text_find(word, ".GE.");
}

bool test_compile(const Call *call, const char *word, Test *test, Error *error)
{
    const char *sign = strchr(word, '=');
    test->equality = sign && sign > word && !strpbrk(word, "<>") && sign[-1] != '/' &&
                     !strchr(sign + 1 + (sign[1] == '='), '=');
    char *text = test->equality ? string_format("(%.*s) - (%s)", (int)(sign - word), word,
                                                sign + 1 + (sign[1] == '='))
                                : string_copy(word);
    FormulaScope scope = interpreter_scope(call->interpreter);
    scope.variables = VARIABLES_POSITION;
    test->formula = formula_compile(text, &scope, error);
    free(text);
    return test->formula != NULL;
}

double test_value(const Test *test, Vector at)
{
    double value = 0;
    formula_evaluate(test->formula, &(FormulaInput){.array = {at.x, at.x + 1, at.x + 2}}, 1,
                     &value);
    return value;
}

bool read_range(const Call *call, const char *item, int sides, int range[3], Error *error)
{
    const int count = draft_of(call)->cells->count;
    char *end = NULL;
    const long first = strtol(item, &end, 10);
    const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
    const long side = *end == ':' && sides > 0 ? strtol(end + 1, &end, 10) : 0;
    if (*end || first < 1 || last < first || last > count || (sides > 0 && side < 1) ||
        side > sides) {
        error_input(error, NULL, 0, "'%s' is not in the mesh; give elements from 1 to %d", item,
                    count);
        return sides > 0 && error_append(error, ", then ':' and a number from 1 to %d", sides);
    }
    memcpy(range, (int[]){(int)first, (int)last, (int)side}, 3 * sizeof(int));
    return true;
}

int read_place(const Call *call, const char *word, double rise, Vector *point, Error *error)
{
    const Draft *draft = draft_of(call);
    *point = (Vector){{0, 0, draft->desk.floor + rise * draft->desk.height}};
    const int count = read_point(call, word, point, error);
    if (draft_dim(draft) == 2)
        point->x[2] = 0;
    return count;
}

static bool find_cell_at(const Call *call, const char *word, bool *chosen, Error *error)
{
    const Cells *cells = draft_of(call)->cells;
    Vector point, at;
    if (!read_place(call, word, 0.5, &point, error))
        return false;
    const Wanted here = wanted_near(point, 0);
    for (int k = 0; cells_seek(cells, &here, &k); k++)
        if (cell_locate(&cells->items[k], point, &at))
            return chosen[k] = true;
    return error_input(error, NULL, 0, "no element holds the point %s; choose one inside the mesh",
                       word + 1);
}

static bool choose_cells(const Call *call, const char *item, bool *chosen, Error *error)
{
    const Draft *draft = draft_of(call);
    int group = 0, range[3] = {1, draft->cells->count};
    const bool named = draft_find_material(draft, item, &group), level = text_equal(item, "level");
    if (!named && text_is_digit(*item) && !read_range(call, item, 0, range, error))
        return false;
    if (!named && !level && !text_is_digit(*item) && !text_equal(item, "all"))
        return error_input(error, NULL, 0,
                           "'%s' names no elements; use all, level, numbers, a material's name, "
                           "@X,Y or a condition such as X<1",
                           item);
    for (int k = range[0] - 1; k < range[1]; k++)
        chosen[k] |= named ? draft->cells->items[k].element.group == group
                           : !level || draft_on_level(draft, &draft->cells->items[k]);
    return true;
}

bool *select_region(const Call *call, const char *word, Error *error)
{
    const Draft *draft = draft_of(call);
    const char *name = word + strlen(REGION_PREFIX);
    int group = 0;
    char *end = NULL;
    const long number = strtol(name, &end, 10);
    const bool named = draft_find_material(draft, name, &group), numbered = *name && !*end;
    bool *chosen = NEW_ARRAY(bool, draft->cells->count), any = false;
    for (int k = 0; k < draft->cells->count; k++) {
        const Cell *cell = &draft->cells->items[k];
        chosen[k] = numbered ? cell->element.group == number
                    : named  ? cell->element.group == group
                             : text_equal(name, cell->solid ? "solid" : "fluid");
        any |= chosen[k];
    }
    if (any)
        return chosen;
    error_input(error, NULL, 0,
                "the mesh has no region '%s'; use fluid, solid, or the name or number of a "
                "material, as 'parts' lists them",
                name);
    free(chosen);
    return NULL;
}

bool *select_cells(const Call *call, const char *word, Error *error)
{
    if (text_starts_with(word, REGION_PREFIX))
        return select_region(call, word, error);
    const Cells *cells = draft_of(call)->cells;
    bool *chosen = NEW_ARRAY(bool, cells->count), read = true;
    if (*word == '@') {
        read = find_cell_at(call, word, chosen, error);
    } else if (is_test(word)) {
        Test test;
        read = test_compile(call, word, &test, error);
        for (int k = 0; read && k < cells->count; k++) {
            const Cell *cell = &cells->items[k];
            const double value = test_value(&test, cell_centre(cell));
            chosen[k] = test.equality ? fabs(value) <= 1e-6 * cell_size(cell) : value != 0;
        }
        formula_destroy(test.formula);
    } else {
        StringList items = split_list(word, false);
        for (int k = 0; read && k < items.count; k++)
            read = choose_cells(call, items.items[k], chosen, error);
        string_list_clear(&items);
    }
    if (read && memchr(chosen, true, (size_t)cells->count))
        return chosen;
    if (read)
        error_input(error, NULL, 0, "'%s' chooses no elements; check it against 'info'", word);
    free(chosen);
    return NULL;
}

bool select_one_cell(const Call *call, const char *word, int *cell, Error *error)
{
    bool *chosen = select_cells(call, word, error);
    int count = 0;
    for (int k = 0; chosen && k < draft_of(call)->cells->count; k++)
        if (chosen[k] && count++ == 0)
            *cell = k;
    free(chosen);
    return count == 1 ||
           (count > 1 &&
            error_input(error, NULL, 0, "'%s' chooses %d elements; choose one", word, count));
}

static double distance_to_segment(Vector from, Vector to, Vector point)
{
    const Vector span = vector_minus(to, from);
    const double fraction = vector_dot(vector_minus(point, from), span) / vector_dot(span, span);
    return vector_distance(point, point_between(from, to, fmin(1, fmax(0, fraction))));
}

/* Along direction `along` from the reference point `at`, keeping clear of the ends. */
static double distance_to_line(const Cell *cell, Vector at, int along, Vector point)
{
    enum { PIECES = 8 };
    double minimum = INFINITY;
    Vector before = {{0}};
    for (int k = 0; k <= PIECES; k++) {
        at.x[along] = 0.02 + 0.96 * k / PIECES;
        const Vector here = cell_point(cell, at);
        minimum = k ? fmin(minimum, distance_to_segment(before, here, point)) : minimum;
        before = here;
    }
    return minimum;
}

static Vector just_inside(const Cell *cell, int corner)
{
    return point_between(reference_corner(corner), reference_centre(cell->dim), 0.004);
}

double distance_to_edge(const Cell *cell, int edge, Vector point)
{
    return distance_to_line(cell, just_inside(cell, edge_node(2, edge, 0)), edge / 4, point);
}

double distance_to_face(const Cell *cell, int face, Vector point)
{
    Vector at = just_inside(cell, face_node(2, face, 0));
    double minimum = INFINITY;
    for (int k = 0; k < (cell->dim == 3 ? 5 : 1); k++) {
        if (cell->dim == 3)
            at.x[other_direction(face / 2, 1)] = 0.1 + 0.2 * k;
        minimum = fmin(minimum, distance_to_line(cell, at, other_direction(face / 2, 0), point));
    }
    return minimum;
}

static bool is_top_level(const Draft *draft)
{
    Wanted above = wanted_near((Vector){{0}}, INFINITY);
    above.low.x[2] = draft->desk.floor + draft->desk.height / 2;
    for (int k = 0; cells_seek(draft->cells, &above, &k); k++)
        if (cell_floor(&draft->cells->items[k]) > above.low.x[2])
            return false;
    return true;
}

static double distance_to_corner(const Cell *cell, int corner, Vector point)
{
    return vector_distance(cell_point(cell, just_inside(cell, corner)), point);
}

static bool select_part(const Call *call, const char *word, bool edges, int within, Pick *pick,
                        Error *error)
{
    const Draft *draft = draft_of(call);
    const int dim = draft_dim(draft), parts = edges && dim == 3 ? MAX_EDGES : 1 << dim;
    int (*from_number)(int) = edges ? mesh_edge_from_number : mesh_corner_from_number;
    if (strchr(word, ':')) {
        int range[3] = {0};
        if (!read_range(call, word, parts, range, error))
            return false;
        *pick = (Pick){range[0] - 1, from_number(range[2]), false};
        return range[0] == range[1] || call_misused(call, error);
    }
    Vector point;
    const int given = read_place(call, word, draft->desk.on_ceiling, &point, error);
    const bool in_plan = dim == 3 && given == 2;
    Nearest search = nearest_begin(draft->cells, point);
    while (given && nearest_next(&search)) {
        const int k = search.cell;
        const Cell *cell = &draft->cells->items[k];
        if ((within >= 0 && k != within) || (in_plan && within < 0 && !draft_on_level(draft, cell)))
            continue;
        for (int number = 1; number <= parts; number++) {
            const int part = from_number(number);
            if (in_plan && edges && part / 4 == cell_upright_direction(cell))
                continue;
            const double distance =
                (edges ? distance_to_edge : distance_to_corner)(cell, part, point);
            if (nearest_offer(&search, distance))
                *pick = (Pick){k, part, false};
        }
    }
    pick->through = in_plan && !draft->desk.on_ceiling && is_top_level(draft);
    return isfinite(search.minimum) ||
           (given && error_input(error, NULL, 0, "this level has no elements; go to another"));
}

bool select_edge(const Call *call, const char *word, Pick *edge, Error *error)
{
    return select_part(call, word, true, -1, edge, error);
}

bool select_corner(const Call *call, const char *word, int within, Pick *corner, Error *error)
{
    return select_part(call, word, false, within, corner, error);
}
