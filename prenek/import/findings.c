#include "prenek/import/findings.h"

#include <string.h>

#include "gui/append.h"
#include "mesh/place.h"
#include "prenek/import/regions.h"
#include "prenek/import/roster.h"
#include "session/conditions.h"

/* Counts things by a text that describes them, in the order of their first coming. */
typedef struct {
    NameTable kinds;
    int *counts;    /* [kind] */
    FaceRef *first; /* [kind] */
} Census;

static void census_add(Census *census, const char *kind, FaceRef face)
{
    const int known = census->kinds.count, number = name_table_number(&census->kinds, kind);
    if (number == known) {
        census->counts = memory_grow(census->counts, (size_t)known, sizeof(int));
        census->first = memory_grow(census->first, (size_t)known, sizeof face);
        census->first[known] = face;
    }
    census->counts[number]++;
}

static void census_clear(Census *census)
{
    name_table_clear(&census->kinds);
    free(census->counts);
    free(census->first);
}

static const Cell *cell_of(const Draft *draft, FaceRef face)
{
    return &draft->cells->items[face.element];
}

static const char *given_name(const Draft *draft, FaceRef face)
{
    const Patch *patch = cell_of(draft, face)->patch[face.face];
    return patch ? patch->name : NULL;
}

static const char *or_nameless(const char *name)
{
    return name ? name : "(no name)";
}

static Phrase region_name(const Draft *draft, const Roster *roster, FaceRef face)
{
    const int group = cell_of(draft, face)->element.group;
    const char *name = roster_name(roster, group);
    return name ? phrase_format("%s", name) : phrase_format("material %d", group);
}

static void list_regions(const Draft *draft, const Roster *roster, int first, StringList *notes)
{
    Census census = {0};
    int fluids = 0;
    for (int k = 0; k < draft->cells->count; k++) {
        const Cell *cell = &draft->cells->items[k];
        char kind[32];
        snprintf(kind, sizeof kind, "%d %d", cell->element.group, cell->solid);
        if (k >= first)
            census_add(&census, kind, (FaceRef){k, 0});
    }
    bool named = false;
    for (int k = 0; k < census.kinds.count; k++) {
        const Cell *cell = cell_of(draft, census.first[k]);
        const char *name = roster_name(roster, cell->element.group);
        notes_add(notes, "  Region     %s: %s, %s, material %d", or_nameless(name),
                  cell->solid                     ? "solid"
                  : draft->session->settings.flow ? "fluid"
                                                  : "fluid at rest",
                  counted(census.counts[k], "element").text, cell->element.group);
        fluids += !cell->solid;
        named |= name && !cell->solid;
    }
    if (fluids > 1 || (fluids == 1 && first > 0))
        notes_add(
            notes, "             To make a region solid, give it a material above 0: %s",
            regions_solid_command(draft, named ? "NAME" : "ELEMENTS", regions_free_solid(draft))
                .text);
    census_clear(&census);
}

/* Whether a named face lies between two regions. Each such counts from one side. */
static bool is_interface(const Draft *draft, FaceRef face)
{
    const Link *link = links_at(draft->links, face);
    const char *name = given_name(draft, face);
    return name && link->shared &&
           cell_of(draft, face)->element.group != cell_of(draft, link->across)->element.group &&
           (face.element < link->across.element ||
            !same_text(name, given_name(draft, link->across)));
}

static void list_boundaries(const Draft *draft, const Roster *roster, int first, StringList *notes)
{
    Census outer = {0}, between = {0};
    int nameless = 0;
    for (int k = MAX_FACES * first; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        const char *name = given_name(draft, face);
        if (face.face >= 2 * draft_dim(draft))
            continue;
        if (is_interface(draft, face))
            census_add(&between, name, face);
        else if (!links_at(draft->links, face)->shared && name)
            census_add(&outer, name, face);
        else
            nameless += links_at(draft->links, face)->across.element < 0;
    }
    for (int k = 0; k < outer.kinds.count; k++)
        notes_add(notes, "  Boundary   %s: %s", given_name(draft, outer.first[k]),
                  counted(outer.counts[k], "side").text);
    if (nameless > 0)
        notes_add(notes, "  Boundary   %s: %s", or_nameless(NULL), counted(nameless, "side").text);
    for (int k = 0; k < between.kinds.count; k++) {
        const FaceRef face = between.first[k];
        notes_add(notes, "  Interface  %s: %s, between %s and %s", given_name(draft, face),
                  counted(between.counts[k], "side").text, region_name(draft, roster, face).text,
                  region_name(draft, roster, links_at(draft->links, face)->across).text);
    }
    census_clear(&outer);
    census_clear(&between);
}

/* Each pair counts from one side. */
static bool leads(const Draft *draft, FaceRef face, FaceRef partner)
{
    const int order =
        strcmp(or_nameless(given_name(draft, face)), or_nameless(given_name(draft, partner)));
    return order ? order < 0 : links_face_number(face) < links_face_number(partner);
}

static Phrase describe_period(const Affine *period)
{
    const double degrees = acos(fmax(-1, fmin(1, 1 - affine_turning(period) / 2))) * 180 / M_PI;
    return degrees > 1e-3 ? phrase_format("turned by %.4g degrees", degrees)
                          : phrase_format("%.5g apart", vector_length(period->shift));
}

static void list_periods(const Draft *draft, int first, StringList *notes)
{
    Census census = {0};
    for (int k = MAX_FACES * first; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k), partner = links_at(draft->links, face)->across;
        const Affine *period = links_period(draft->links, face);
        if (period && partner.element >= 0 && leads(draft, face, partner))
            census_add(&census,
                       phrase_format("%s\n%s\n%s", or_nameless(given_name(draft, face)),
                                     or_nameless(given_name(draft, partner)),
                                     describe_period(period).text)
                           .text,
                       face);
    }
    for (int k = 0; k < census.kinds.count; k++) {
        const FaceRef face = census.first[k];
        notes_add(notes, "  Periodic   %s with %s: %s, %s", or_nameless(given_name(draft, face)),
                  or_nameless(given_name(draft, links_at(draft->links, face)->across)),
                  counted(census.counts[k], "pair").text,
                  describe_period(links_period(draft->links, face)).text);
    }
    if (census.kinds.count == 0)
        notes_add(notes, "  Periodic   none");
    census_clear(&census);
}

static void say_size(const Draft *draft, int first, const LengthUnit *unit, StringList *notes)
{
    const Cells added = {.count = draft->cells->count - first,
                         .items = draft->cells->items + first};
    Vector low, high;
    cells_bounds(&added, &low, &high);
    char *size = NULL;
    for (int axis = 0; axis < draft_dim(draft); axis++)
        string_append(&size, "%s%g", axis ? " by " : "", high.x[axis] - low.x[axis]);
    notes_add(notes, "  Size       %s, from %s to %s", size,
              place_of_point(draft_dim(draft), low.x).text,
              place_of_point(draft_dim(draft), high.x).text);
    free(size);
    if (!*unit->name)
        notes_add(notes, "  Unit       not declared; if it is mm, 'scale 0.001' gives metres");
    else if (unit->metres == 1)
        notes_add(notes, "  Unit       %s", unit->name);
    else
        notes_add(notes, "  Unit       %s; 'scale %.9g' gives metres", unit->name, unit->metres);
}

void findings_write(const Draft *draft, int first, const char *path, const LengthUnit *unit,
                    StringList *notes)
{
    const int count = draft->cells->count - first;
    notes_add(notes, "Read %s in %d-D from %s", counted(count, "element").text, draft_dim(draft),
              path);
    if (count == 0)
        return;
    links_update(draft->links);
    Roster roster = roster_of(draft);
    list_regions(draft, &roster, first, notes);
    list_boundaries(draft, &roster, first, notes);
    roster_clear(&roster);
    list_periods(draft, first, notes);
    say_size(draft, first, unit, notes);
}

void findings_warn_of_interfaces(const Draft *draft, StringList *notes)
{
    Census census = {0};
    const Links *links = links_update(draft->links);
    for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k), other = links_at(links, face)->across;
        if (is_interface(draft, face) && !cell_of(draft, face)->patch[face.face]->internal &&
            same_text(given_name(draft, face), given_name(draft, other)) &&
            cell_of(draft, face)->solid == cell_of(draft, other)->solid)
            census_add(&census, given_name(draft, face), face);
    }
    Roster roster = roster_of(draft);
    for (int k = 0; k < census.kinds.count; k++) {
        const FaceRef face = census.first[k];
        const bool solid = cell_of(draft, face)->solid;
        notes_add(notes, "Warning: the group '%s' is not used, as %s and %s are both %s; %s",
                  given_name(draft, face), region_name(draft, &roster, face).text,
                  region_name(draft, &roster, links_at(links, face)->across).text,
                  solid ? "solids, in perfect contact" : "fluids, which flow through it",
                  solid ? "for a resistance, draw a thin solid there"
                        : "make one solid by 'material assign', or draw a thin slot there");
    }
    roster_clear(&roster);
    census_clear(&census);
}
