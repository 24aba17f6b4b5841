#include "prenek/view/parts.h"

#include <string.h>

#include "gui/append.h"
#include "prenek/commands/arguments.h"
#include "prenek/material_names.h"
#include "prenek/view/colours.h"
#include "prenek/view/face_words.h"
#include "session/conditions.h"
#include "session/field_table.h"

enum { MOST_SURFACES = 40, MOST_GROUPS = 200 };

/* Of some of the skin's faces. */
typedef struct {
    int count, first; /* the second is an item of the skin */
    const Condition *condition;
    bool mixed, shown;
} Tally;

static const char *kind_name(const Condition *condition)
{
    return condition ? condition_info(condition)->name : "no condition";
}

static const Condition *condition_at(const Scene *scene, const Skin *skin, int item)
{
    return boundary_condition(skin->draft, scene->field, skin->items[item].face);
}

static void count_face(Tally *tally, const Scene *scene, const Skin *skin, int item)
{
    const Condition *condition = condition_at(scene, skin, item);
    if (tally->count++ == 0)
        *tally = (Tally){1, item, .condition = condition};
    tally->mixed |= !same_text(kind_name(condition), kind_name(tally->condition));
    tally->shown |= !scene->hiding->faces[links_face_number(skin->items[item].face)];
}

/* Takes over the part's texts. */
static void add(Parts *parts, Part part)
{
    parts->items = memory_grow(parts->items, (size_t)parts->count, sizeof part);
    parts->items[parts->count++] = part;
}

static void add_faces(Parts *parts, const Skin *skin, const Tally *tally, char *label, char *word)
{
    const bool inert = tally->condition && tally->condition->kind == BOUNDARY_INTERIOR;
    char *detail =
        string_format("%d %s%s", tally->count, draft_dim(skin->draft) == 3 ? "face" : "side",
                      tally->count == 1 ? "" : "s");
    if (tally->mixed)
        string_append(&detail, ", several conditions");
    else if (inert)
        string_append(&detail, ", needs no condition");
    else if (!same_text(label, kind_name(tally->condition)))
        string_append(&detail, ", %s", kind_name(tally->condition));
    add(parts, (Part){label, detail, word, colour_of_condition(tally->condition),
                      !tally->mixed && !inert, tally->shown});
}

static int place_in(StringList *names, const char *name, Tally **tallies)
{
    int k = names->count - 1;
    while (k >= 0 && strcmp(names->items[k], name) != 0)
        k--;
    if (k >= 0)
        return k;
    *tallies = memory_grow(*tallies, (size_t)names->count, sizeof **tallies);
    string_list_add(names, string_copy(name));
    return names->count - 1;
}

static void add_unnamed(Parts *parts, const Skin *skin, const Tally *tallies, bool interfaces)
{
    const char *noun = interfaces ? "interface" : draft_dim(skin->draft) == 3 ? "surface" : "curve";
    int number = 0;
    for (const Tally *tally = tallies; tally < tallies + skin->surface_count; tally++) {
        if (tally->count == 0 ||
            links_at(skin->draft->links, skin->items[tally->first].face)->shared != interfaces)
            continue;
        if (number++ == 0)
            add(parts, (Part){.label = string_format("Unnamed %ss", noun)});
        if (number <= MOST_SURFACES)
            add_faces(parts, skin, tally, string_format("%s %d", noun, number),
                      word_for_surface(skin, tally->first));
    }
    if (number > MOST_SURFACES)
        add(parts, (Part){.label = string_format("and %d more %ss", number - MOST_SURFACES, noun)});
}

/* Counts the faces that have no name into unnamed[surface]. */
static void add_named(Parts *parts, const Scene *scene, const Skin *skin, Tally *unnamed)
{
    StringList names = {0};
    Tally *named = NULL;
    for (int k = 0; k < skin->count; k++) {
        const char *name = boundary_name(skin->draft, skin->items[k].face);
        const int place = name ? place_in(&names, name, &named) : skin->items[k].surface;
        count_face((name ? named : unnamed) + place, scene, skin, k);
    }
    if (names.count > 0)
        add(parts, (Part){.label = string_copy("Named boundaries")});
    for (int k = 0; k < names.count; k++)
        add_faces(parts, skin, &named[k], string_copy(names.items[k]), string_copy(names.items[k]));
    string_list_clear(&names);
    free(named);
}

static void add_kinds(Parts *parts, const Scene *scene, const Skin *skin)
{
    StringList kinds = {0};
    Tally *tallies = NULL;
    place_in(&kinds, kind_name(NULL), &tallies);
    for (int k = 0; k < skin->count; k++) {
        const Condition *condition = condition_at(scene, skin, k);
        if (condition &&
            (condition->kind == BOUNDARY_INTERIOR || condition->kind == BOUNDARY_OTHER))
            continue;
        const int place = place_in(&kinds, kind_name(condition), &tallies);
        count_face(tallies + place, scene, skin, k);
    }
    char name[FIELD_NAME_SIZE];
    add(parts, (Part){.label = string_format("Conditions on %s", field_name(scene->field, name))});
    for (int k = 0; k < kinds.count; k++) {
        if (tallies[k].count == 0)
            continue;
        char *word =
            string_format("%s:%s", field_name(scene->field, name), k ? kinds.items[k] : "none");
        for (char *blank = word; (blank = strchr(blank, ' '));)
            *blank = '-';
        add_faces(parts, skin, &tallies[k], string_copy(kinds.items[k]), word);
    }
    string_list_clear(&kinds);
    free(tallies);
}

char *material_label(const Draft *draft, const Cell *cell)
{
    const int group = cell->element.group;
    const char *name = draft_material_name(draft, group);
    return string_format("%d: %s", group,
                         name          ? name
                         : cell->solid ? "solid"
                         : group       ? "fluid"
                                       : "default");
}

typedef struct {
    const Cell *first;
    int count;
    bool shown;
} Region;

static void count_cell(Region *region, const Scene *scene, int cell)
{
    if (region->count++ == 0)
        region->first = &scene_draft(scene)->cells->items[cell];
    region->shown |= !scene->hiding->cells[cell];
}

static char *describe_region(const Region *region, const char *more)
{
    return string_format("%d element%s%s", region->count, region->count == 1 ? "" : "s", more);
}

static void add_regions(Parts *parts, const Scene *scene)
{
    const Draft *draft = scene_draft(scene);
    Region phases[2] = {{0}}, groups[MOST_GROUPS] = {{0}};
    int count = 0;
    for (int k = 0; k < draft->cells->count; k++) {
        const Cell *cell = &draft->cells->items[k];
        int place = count - 1;
        while (place >= 0 && groups[place].first->element.group != cell->element.group)
            place--;
        if (place >= 0 || count < MOST_GROUPS)
            count_cell(&groups[place < 0 ? count++ : place], scene, k);
        count_cell(&phases[cell->solid], scene, k);
    }
    add(parts, (Part){.label = string_copy("Regions")});
    for (int k = 0; k < count; k++) {
        const Cell *cell = groups[k].first;
        add(parts, (Part){material_label(draft, cell),
                          describe_region(&groups[k], cell->solid ? ", solid" : ", fluid"),
                          string_format(REGION_PREFIX "%d", cell->element.group),
                          colour_of_group(cell->element.group), true, groups[k].shown});
    }
    const bool repeats = count == 2 && phases[groups->first->solid].count == groups->count;
    for (int k = 0; k < 2 && !repeats && phases[0].count > 0 && phases[1].count > 0; k++)
        add(parts,
            (Part){string_copy(k ? "all solids" : "all fluids"), describe_region(&phases[k], ""),
                   string_copy(k ? REGION_PREFIX "solid" : REGION_PREFIX "fluid"),
                   .shown = phases[k].shown});
}

Parts parts_list(const Scene *scene)
{
    const Skin *skin = relief_skin(scene->relief);
    Parts parts = {0};
    if (skin->count == 0)
        return parts;
    Tally *unnamed = NEW_ARRAY(Tally, skin->surface_count);
    add_named(&parts, scene, skin, unnamed);
    add_kinds(&parts, scene, skin);
    add_regions(&parts, scene);
    add_unnamed(&parts, skin, unnamed, false);
    add_unnamed(&parts, skin, unnamed, true);
    free(unnamed);
    return parts;
}

void parts_clear(Parts *parts)
{
    for (int k = 0; k < parts->count; k++) {
        free(parts->items[k].label);
        free(parts->items[k].detail);
        free(parts->items[k].word);
    }
    free(parts->items);
}
