#include "prenek/boundary.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/levels.h"

bool boundary_is_solid(const Draft *draft, int cell)
{
    const Settings *settings = &draft->session->settings;
    return draft->cells->items[cell].solid && (settings->flow || settings->advection);
}

bool boundary_field_covers(const Draft *draft, int field, int cell)
{
    return !boundary_is_solid(draft, cell) || session_covers_solids(draft->session, field);
}

bool boundary_is_outer(const Draft *draft, int field, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    return boundary_field_covers(draft, field, face.element) &&
           !(link->shared && boundary_field_covers(draft, field, link->across.element));
}

static bool is_on_axis(const Draft *draft, FaceRef face)
{
    const Cell *cell = &draft->cells->items[face.element];
    return draft->session->settings.axisymmetric &&
           fabs(cell_face_corner(cell, face.face, 0).x[1]) +
                   fabs(cell_face_corner(cell, face.face, 1).x[1]) <=
               1e-9 * cell_size(cell);
}

const Condition *boundary_condition(const Draft *draft, int field, FaceRef face)
{
    static const Condition interior = {.kind = BOUNDARY_INTERIOR}, axis = {.kind = BOUNDARY_AXIS};
    static const Condition periodic = {.kind = BOUNDARY_PERIODIC}, wall = {.kind = BOUNDARY_WALL};
    static const Condition insulated = {.kind = BOUNDARY_INSULATED};
    const Patch *patch = draft->cells->items[face.element].patch[face.face];
    const Condition *given = patch ? patch->condition[field] : NULL;
    const bool internal = given && patch->internal >> field & 1;
    if (!boundary_is_outer(draft, field, face))
        return internal ? given : &interior;
    if (given && !condition_info(given)->paired)
        return given;
    if (links_period(draft->links, face))
        return &periodic;
    if (links_at(draft->links, face)->shared)
        return field == FIELD_VELOCITY ? &wall : &insulated;
    return is_on_axis(draft, face) ? &axis : NULL;
}

int boundary_count_missing(const Draft *draft, int field, FaceRef *first)
{
    const PointIndex *outer = &draft->links->outer;
    int count = 0;
    double earliest = INFINITY;
    for (int k = 0; k < outer->count; k++) {
        const FaceRef face = links_numbered_face(outer->items[k].number);
        if (boundary_condition(draft, field, face))
            continue;
        count++;
        const bool later = !draft_on_level(draft, &draft->cells->items[face.element]);
        const double order = (2.0 * later + (face.face >= 4)) * MAX_CELLS + face.element +
                             mesh_face_number(face.face) / 8.0;
        if (order < earliest) {
            earliest = order;
            *first = face;
        }
    }
    return count;
}

const char *boundary_name(const Draft *draft, FaceRef face)
{
    const Cell *cells = draft->cells->items;
    const Patch *patch = cells[face.element].patch[face.face];
    if (!patch || !patch->name)
        return NULL;
    const Link *link = links_at(draft->links, face);
    const bool meets_solid = link->shared && !boundary_is_solid(draft, face.element) &&
                             boundary_is_solid(draft, link->across.element);
    const bool hidden = link->shared && !patch->internal && !meets_solid;
    return hidden ? NULL : patch->name;
}

StringList boundary_names(const Draft *draft)
{
    StringList names = {0};
    for (int k = 0; k < draft->cells->count * MAX_FACES; k++) {
        const char *name = boundary_name(draft, links_numbered_face(k));
        int known = names.count - 1;
        while (name && known >= 0 && strcmp(name, names.items[known]) != 0)
            known--;
        if (name && known < 0)
            string_list_add(&names, string_copy(name));
    }
    return names;
}

int boundary_values_used(const BoundaryInfo *info, int field, int dim)
{
    const int count = field != FIELD_VELOCITY && info->fluid ? 0 : boundary_value_count(info);
    return count - (count > 0 && boundary_has_third(info) && dim == 2);
}

char *boundary_describe(const Condition *condition, int field, int dim)
{
    if (!condition)
        return string_copy("no condition");
    const BoundaryInfo *info = condition_info(condition);
    const bool plain =
        boundary_value_index(condition_info(condition), info->menu) == 0; /* as in TEMP = 1 */
    char *text = string_copy(condition->kind == BOUNDARY_OTHER ? condition->letters
                             : plain                           ? ""
                                                               : info->menu);
    const bool unstated = condition->computed && !condition_has_statements(condition);
    for (int k = 0; k < boundary_values_used(condition_info(condition), field, dim); k++) {
        const Value *value = &condition->values[k];
        const char *comma = k ? ", " : plain ? "" : " ";
        if (value->statement)
            string_append(&text, "%s%s", comma, value->statement);
        else if (unstated)
            string_append(&text, "%s%s = ?", comma, info->variables[k]);
        else
            string_append(&text, "%s%s = %g", comma, info->variables[k], value->number);
    }
    return text;
}
