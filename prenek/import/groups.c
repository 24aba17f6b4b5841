#include "prenek/import/groups.h"

#include <string.h>

#include "mesh/numbering.h"

/* What became of the pieces of one group. */
typedef struct {
    int listed[4]; /* [dimension] */
    int ceded[2];  /* faces and elements that another group has */
    int rival[2];  /* the last such group */
    int adrift;    /* faces of no element */
    int inner;     /* faces within one material */
} Tally;

struct Groups {
    Soup *soup;
    Tally *tallies; /* [1 + label]; the first is of what is in no group */
};

static Tally *tally_of(const Groups *groups, const Piece *piece)
{
    return &groups->tallies[1 + piece->label];
}

static void cede(const Groups *groups, const Piece *piece, int rival)
{
    const int kind = piece_dim(piece) == groups->soup->dim;
    tally_of(groups, piece)->ceded[kind]++;
    tally_of(groups, piece)->rival[kind] = rival;
}

/* Returns numbers[piece], which agree for elements with the same corners. */
static int *number_elements(const Soup *soup)
{
    int(*keys)[MAX_CORNERS] = memory_zeroed((size_t)soup->piece_count, sizeof *keys);
    int *numbers = NEW_ARRAY(int, soup->piece_count);
    for (int k = 0; k < soup->piece_count; k++) {
        memset(keys[k], -1, sizeof *keys);
        if (piece_dim(&soup->pieces[k]) == soup->dim)
            sort_nodes(keys[k], piece_corners(soup, &soup->pieces[k], keys[k]));
    }
    number_keys(keys, sizeof *keys, soup->piece_count, numbers);
    free(keys);
    return numbers;
}

static void drop_repeats(const Groups *groups)
{
    Soup *soup = groups->soup;
    int *numbers = number_elements(soup), repeats = 0, ghosts = 0, orphans = 0;
    Piece **kept = NEW_ARRAY(Piece *, soup->piece_count);
    for (int k = 0; k < soup->piece_count; k++) {
        Piece *piece = &soup->pieces[k], *first = kept[numbers[k]];
        if (piece_dim(piece) < soup->dim || piece->ghost)
            continue;
        piece->dropped = first != NULL;
        if (!first)
            kept[numbers[k]] = piece;
        else if (piece->label < 0 || piece->label == first->label)
            repeats++;
        else if (first->label < 0)
            first->label = piece->label;
        else
            cede(groups, piece, first->label);
    }
    for (int k = 0; k < soup->piece_count; k++) {
        Piece *piece = &soup->pieces[k];
        piece->dropped |= piece->ghost;
        ghosts += piece->ghost && piece_dim(piece) == soup->dim;
        orphans += piece->ghost && piece_dim(piece) == soup->dim && !kept[numbers[k]];
    }
    if (repeats > 0)
        notes_add(soup->notes, "Dropped %s", counted(repeats, "repeated element").text);
    if (orphans > 0)
        notes_add(soup->notes,
                  "Warning: %s is only a part of a mesh, and its ghosts of the other parts (%s) "
                  "are left out; save the whole mesh as one file",
                  soup->path, counted(orphans, "cell").text);
    else if (ghosts > 0)
        notes_add(soup->notes, "Dropped %s", counted(ghosts, "ghost cell").text);
    free((void *)kept);
    free(numbers);
}

Groups *groups_create(Soup *soup)
{
    Groups *groups = NEW(Groups);
    *groups = (Groups){soup, NEW_ARRAY(Tally, soup->group_count + 1)};
    for (const Piece *piece = soup->pieces; piece < soup->pieces + soup->piece_count; piece++)
        tally_of(groups, piece)->listed[piece_dim(piece)]++;
    drop_repeats(groups);
    return groups;
}

void groups_destroy(Groups *groups)
{
    if (groups)
        free(groups->tallies);
    free(groups);
}

/* A boundary piece is known by its lowest three corners. A face of four offers each three of its
 * own, so that triangles can name it too. */
typedef struct {
    int count;
    int (*keys)[4];
    int *owners; /* [key]: first pieces, and then faces by links_face_number() */
} Keys;

static void add_key(Keys *list, const int *sorted, int count, int omitted, int owner)
{
    list->keys = memory_grow(list->keys, (size_t)list->count, sizeof *list->keys);
    list->owners = memory_grow(list->owners, (size_t)list->count, sizeof owner);
    for (int k = 0, at = 0; k < count; k++)
        if (k != omitted)
            list->keys[list->count][at++] = sorted[k];
    list->owners[list->count++] = owner;
}

/* Returns how many keys are of pieces. */
static int list_keys(const Soup *soup, const Lineage *lineage, Keys *list)
{
    bool *marked = NEW_ARRAY(bool, soup->node_count);
    for (int k = 0; k < soup->piece_count; k++) {
        if (piece_dim(&soup->pieces[k]) != soup->dim - 1 || soup->pieces[k].dropped)
            continue;
        int nodes[MAX_CORNERS];
        const int count = piece_corners(soup, &soup->pieces[k], nodes);
        sort_nodes(nodes, count);
        add_key(list, nodes, count, 3, k);
        for (int i = 0; i < count; i++)
            marked[nodes[i]] = true;
    }
    const int piece_keys = list->count;
    for (int k = MAX_FACES * lineage->first; k < MAX_FACES * (lineage->first + lineage->count);
         k++) {
        int nodes[4], hits = 0;
        const int count = lineage_facet(lineage, links_numbered_face(k), nodes);
        for (int i = 0; i < count; i++)
            hits += marked[nodes[i]];
        if (hits < soup->dim)
            continue;
        sort_nodes(nodes, count);
        for (int omitted = count == 4 ? 0 : 3; omitted < 4; omitted++)
            add_key(list, nodes, count, omitted, k);
    }
    free(marked);
    return piece_keys;
}

/* One in a group comes before one in none; and then the earlier. */
static const Piece *preferred(const Piece *one, const Piece *other)
{
    if (!one || !other)
        return one ? one : other;
    if ((one->label < 0) != (other->label < 0))
        return one->label < 0 ? other : one;
    return one < other ? one : other;
}

/* The pieces and the faces that have one key. */
typedef struct {
    const Piece *piece;  /* the preferred one */
    const Piece *keeper; /* the one that names the faces; NULL if there is no face */
    bool inner;
} Meeting;

static bool is_within_material(const Links *links, FaceRef face, int first)
{
    const Link *link = links_at(links, face);
    const Cell *cells = links->cells->items;
    return link->shared && link->across.element >= first &&
           cells[face.element].element.group == cells[link->across.element].element.group;
}

static void tally_face(const Groups *groups, const Piece *piece, const Meeting *meeting)
{
    if (!meeting->keeper)
        tally_of(groups, piece)->adrift++;
    else if (meeting->inner)
        tally_of(groups, piece)->inner++;
    else if (meeting->keeper->label != piece->label)
        cede(groups, piece, meeting->keeper->label);
}

void groups_name_faces(Groups *groups, Cells *cells, Links *links, const Lineage *lineage)
{
    const Soup *soup = groups->soup;
    Keys list = {0};
    const int piece_keys = list_keys(soup, lineage, &list);
    int *numbers = NEW_ARRAY(int, list.count);
    Meeting *meetings =
        NEW_ARRAY(Meeting, number_keys(list.keys, sizeof *list.keys, list.count, numbers));
    const Patch **patches = NEW_ARRAY(const Patch *, soup->group_count + 1);
    for (int k = 0; k < soup->group_count; k++)
        patches[1 + k] = cells_named_patch(cells, soup->groups[k].name);
    for (int k = 0; k < piece_keys; k++)
        meetings[numbers[k]].piece =
            preferred(meetings[numbers[k]].piece, &soup->pieces[list.owners[k]]);
    links_update(links);
    for (int first = piece_keys, end = first; first < list.count; first = end) {
        const FaceRef face = links_numbered_face(list.owners[first]);
        const Piece *keeper = NULL;
        for (; end < list.count && list.owners[end] == list.owners[first]; end++)
            keeper = preferred(keeper, meetings[numbers[end]].piece);
        if (!keeper)
            continue;
        cells_relabel(cells, face.element)->patch[face.face] = patches[1 + keeper->label];
        lineage_at(lineage, face.element)->entity[face.face] = keeper->entity;
        for (int k = first; k < end; k++) {
            meetings[numbers[k]].keeper = keeper;
            meetings[numbers[k]].inner = is_within_material(links, face, lineage->first);
        }
    }
    for (int k = 0; k < piece_keys; k++)
        tally_face(groups, &soup->pieces[list.owners[k]], &meetings[numbers[k]]);
    free((void *)patches);
    free(meetings);
    free(numbers);
    free(list.keys);
    free(list.owners);
}

static void warn_of_unusable(const Soup *soup, const Group *group, const Tally *tally)
{
    const int *listed = tally->listed, total = listed[0] + listed[1] + listed[2] + listed[3];
    const char *usable = soup->dim == 2 ? "curves or surfaces" : "surfaces or volumes";
    if (total + group->nodes + group->strays == 0)
        notes_add(soup->notes,
                  "Warning: the group '%s' is empty; fill it or remove it (in Gmsh's format 2.2, "
                  "-save_all empties every group)",
                  group->name);
    for (int dim = 0; dim < soup->dim - 1; dim++) {
        const int count = listed[dim] + (dim == 0 && total == 0 ? group->nodes : 0);
        if (count > 0)
            notes_add(
                soup->notes,
                "Warning: the group '%s' has %s, which a %d-D mesh cannot use; make it of %s, "
                "or remove it",
                group->name, counted(count, dim ? "line" : "point").text, soup->dim, usable);
    }
    if (tally->adrift + group->strays > 0)
        notes_add(soup->notes,
                  "Warning: the group '%s' has %s on no element of the mesh, and so not used; mesh "
                  "the region there too (in Gmsh, put it in a physical group), or remove %s",
                  group->name, counted(tally->adrift + group->strays, "member").text,
                  tally->adrift + group->strays == 1 ? "it" : "them");
}

static void warn_of_group(const Soup *soup, const Group *group, const Tally *tally)
{
    warn_of_unusable(soup, group, tally);
    for (int kind = 0; kind < 2; kind++)
        if (tally->ceded[kind] > 0)
            notes_add(soup->notes,
                      "Warning: the group '%s' loses %d of its %s to an earlier group, '%s'; put "
                      "each in one group only",
                      group->name, tally->ceded[kind],
                      counted(tally->listed[soup->dim - 1 + kind], kind ? "element" : "side").text,
                      soup->groups[tally->rival[kind]].name);
    if (tally->inner > 0)
        notes_add(soup->notes,
                  "Warning: the group '%s' has %s inside a region, where no condition can hold, so "
                  "flow and heat pass through; for a wall, draw a thin slot or a thin solid there",
                  group->name, counted(tally->inner, "side").text);
}

void groups_warn_of_losses(const Groups *groups)
{
    const Soup *soup = groups->soup;
    int adrift = groups->tallies->adrift;
    for (int label = 0; label < soup->group_count; label++)
        if (soup->groups[label].implied)
            adrift += groups->tallies[1 + label].adrift;
        else
            warn_of_group(soup, &soup->groups[label], &groups->tallies[1 + label]);
    if (adrift > 0)
        notes_add(soup->notes,
                  "Warning: the file has %s in no group and on no element of the mesh, and so not "
                  "used; mesh the region there too, or remove what is not needed",
                  counted(adrift, soup->dim == 2 ? "line" : "surface element").text);
}
