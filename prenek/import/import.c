#include "prenek/import/import.h"

#include <dirent.h>
#include <string.h>

#include "base/path.h"
#include "models/descriptions.h"
#include "prenek/import/belongings.h"
#include "prenek/import/faceting.h"
#include "prenek/import/findings.h"
#include "prenek/import/formats.h"
#include "prenek/import/genbox.h"
#include "prenek/import/groups.h"
#include "prenek/import/periodic_links.h"
#include "prenek/import/soup_cells.h"
#include "prenek/intake.h"
#include "session/override.h"
#include "session/read/read.h"
#include "session/row.h"

typedef void (*SoupReader)(Scanner *scanner, Soup *soup);

static bool has_extension(const char *path, const char *extensions)
{
    char *padded = string_format("%s ", path_extension(path));
    const bool found = *padded == '.' && text_find(extensions, padded);
    free(padded);
    return found;
}

static SoupReader choose_reader(Scanner *scanner)
{
    const char *start = scanner->at + strspn(scanner->at, " \t\r\n"), *path = scanner->path;
    if (text_starts_with(start, "$MeshFormat") || text_starts_with(start, "$Comments"))
        return gmsh_read;
    if (has_extension(path, ".vtu "))
        return vtu_read;
    if (has_extension(path, ".unv .uff ") || (start[0] == '-' && start[1] == '1'))
        return universal_read;
    if (has_extension(path,
                      ".xyz .x .xy .g .grd .p3d .p2d .p3dfmt .p2dfmt .fmt .plot3d .unf .bin "))
        return plot3d_read;
    const char *remedy = has_extension(path, ".geo ")   ? "mesh it first, with gmsh -2 or gmsh -3"
                         : has_extension(path, ".vtp ") ? "name the .vtu with the volume first"
                         : has_extension(path, ".vtk .pvtu ")
                             ? "save it as one .vtu with ParaView or meshio"
                             : "convert it with Gmsh or meshio to .msh (2.2 or 4.1), .vtu or .unv; "
                               "pre also reads .rea, .re2, .box and Plot3D .xyz";
    scanner->failed = true;
    error_input(scanner->error, path, 1, "this is not a mesh that pre can read; %s", remedy);
    return NULL;
}

/* Why a .vtp is read: the user named it, it is in the folder for surfaces, or it is just there. */
typedef enum { FACES_NAMED, FACES_FILED, FACES_NEARBY } FacesOrigin;

static bool read_faces(Soup *soup, const char *path, FacesOrigin origin, Error *error)
{
    Scanner scanner;
    if (!scanner_open(&scanner, path, error))
        return false;
    const int added = vtp_read(&scanner, soup);
    if (added == 0 && origin == FACES_NAMED)
        scanner_fail(&scanner,
                     "none of its faces lies on the points of %s; use the boundary "
                     "files that were written with that mesh",
                     soup->path);
    else if (added == 0)
        notes_add(soup->notes,
                  "%s: %s is not used, as none of its faces lies on the points of %s; use the "
                  "boundary files that were written with that mesh",
                  origin == FACES_FILED ? "Warning" : "Note", path, soup->path);
    else if (origin != FACES_NAMED)
        notes_add(soup->notes, "Took %d boundary faces from %s", added, path);
    scanner_close(&scanner);
    return !scanner.failed;
}

/* Takes the .vtp files of a folder beside the mesh, and says how many there were. */
static int read_folder(Soup *soup, const char *name, bool *read, Error *error)
{
    char *folder = path_beside(soup->path, name);
    struct dirent **entries = NULL;
    const int count = scandir(*folder ? folder : ".", &entries, NULL, alphasort);
    int found = 0;
    for (int k = 0; k < count; k++) {
        char *path = string_format("%s%s", folder, entries[k]->d_name);
        if (*read && has_extension(path, ".vtp ")) {
            *read = read_faces(soup, path, *name ? FACES_FILED : FACES_NEARBY, error);
            found++;
        }
        free(path);
        free(entries[k]);
    }
    free((void *)entries);
    free(folder);
    return found;
}

static bool check_dimension(const Draft *draft, int dim, Error *error)
{
    if (draft->cells->count == 0 || draft->cells->items->dim == dim)
        return true;
    return error_input(error, NULL, 0,
                       "these elements are %d-D and the mesh is %d-D; build or import the 2-D "
                       "parts first, and extrude them",
                       dim, draft->cells->items->dim);
}

static bool read_soup(Soup *soup, int count, char *const *paths, Error *error)
{
    Scanner scanner;
    if (!scanner_open(&scanner, paths[0], error))
        return false;
    const SoupReader reader = choose_reader(&scanner);
    if (reader)
        reader(&scanner, soup);
    scanner.at = scanner.end;
    if (soup->piece_count == 0)
        scanner_fail(&scanner, "the file ends with no elements; if it is not cut off, mesh the "
                               "domain (in Gmsh use -2 or -3), and write it again");
    scanner_close(&scanner);
    bool read = !scanner.failed;
    for (int k = 1; read && k < count; k++)
        read = read_faces(soup, paths[k], FACES_NAMED, error);
    if (read && reader == vtu_read && count == 1 &&
        read_folder(soup, "mesh-surfaces/", &read, error) == 0)
        read_folder(soup, "", &read, error);
    return read;
}

static bool take_soup(Draft *draft, Soup *soup, Error *error)
{
    Lineage lineage = {0};
    Groups *groups = groups_create(soup);
    const bool made = soup_to_cells(soup, draft->cells, &lineage, error) &&
                      check_dimension(draft, soup->dim, error);
    if (made) {
        regions_assign(draft, soup, lineage.first);
        groups_name_faces(groups, draft->cells, draft->links, &lineage);
        groups_warn_of_losses(groups);
        periodic_links_apply(soup, draft->cells, draft->links, &lineage);
        faceting_note(links_update(draft->links), &lineage, soup->notes);
    }
    groups_destroy(groups);
    free(lineage.cells);
    return made;
}

static bool import_soup(Draft *draft, int count, char *const *paths, Bodies bodies,
                        LengthUnit *unit, StringList *notes, Error *error)
{
    Soup soup = {.path = paths[0], .notes = notes};
    bool read = read_soup(&soup, count, paths, error);
    if (read)
        regions_label_bodies(&soup, bodies);
    read = read && take_soup(draft, &soup, error);
    *unit = soup.unit;
    soup_clear(&soup);
    if (*unit->name && unit->metres != 1)
        notes_add(notes,
                  "Warning: %s is in %s, and its numbers are kept as they are; for properties in "
                  "SI units, 'scale %.9g' converts it to metres",
                  paths[0], unit->name, unit->metres);
    return read;
}

/* A .re2 has no names: a converter's boundary goes by its number, and any other by its letters. */
static void name_by_codes(Session *session)
{
    for (int field = 0; field < MAX_FIELDS; field++)
        for (int k = 0; k < session->fields[field].condition_count; k++) {
            Condition *condition = &session->fields[field].conditions[k];
            const Row row = row_from_condition(condition, (FaceRef){-1, -1});
            if (condition->kind == BOUNDARY_OTHER && row.numbers[4] > 0)
                *condition = (Condition){.name = string_format("%.0f", row.numbers[4])};
            else if (!condition_info(condition)->paired)
                condition->name = string_copy(row.letters);
        }
}

/* Nor does it say which field its first block of conditions is for. */
static void shift_fields_to_heat(Session *session)
{
    Field *first = &session->fields[FIELD_VELOCITY];
    if (session->fields[FIELD_TEMPERATURE].element_count > 0)
        return;
    for (Condition *each = first->conditions; each < first->conditions + first->condition_count;
         each++) {
        FaceRef partner;
        const Row row = row_from_condition(each, (FaceRef){-1, -1});
        *each = row_to_condition(&row, session->models, session->mesh, FIELD_TEMPERATURE,
                                 (FaceRef){0, 0}, &partner);
    }
    session->fields[FIELD_TEMPERATURE] = *first;
    *first = (Field){0};
}

static bool import_session(Draft *draft, const char *path, StringList *notes, Error *error)
{
    const bool binary = has_extension(path, ".re2 ");
    Session *session = binary ? session_read_re2(path, model_descriptions(), error)
                              : session_read(path, model_descriptions(), error);
    if (session && binary && !draft->session->settings.flow)
        shift_fields_to_heat(session);
    if (session && binary) {
        name_by_codes(session);
        for (int k = session->fluid_element_count; k < session->mesh->element_count; k++)
            session->mesh->elements[k].group += session->mesh->elements[k].group == 0;
    }
    const int first = draft->cells->count;
    const bool read = session && check_dimension(draft, session->mesh->dim, error) &&
                      intake_mesh(draft->cells, draft->links, session, false, error);
    for (int k = 0; read && k < session->record->remarks.count; k++)
        string_list_add(notes, string_copy(session->record->remarks.items[k]));
    if (read)
        belongings_take(draft, session, notes);
    if (read && draft->cells->count > first) {
        const Lineage lineage = lineage_of_vertices(links_update(draft->links), first);
        faceting_note(draft->links, &lineage, notes);
        free(lineage.cells);
    }
    session_destroy(session);
    return read;
}

bool import_settle_dimension(Draft *draft, Error *error)
{
    const Cells *cells = draft->cells;
    if (cells->count == 0)
        return true;
    draft->session->mesh->dim = cells->items->dim;
    return check_dimension(draft, cells->items[cells->count - 1].dim, error) &&
           (cells->items->dim == 2 || !draft->session->settings.axisymmetric ||
            session_set(draft->session, "IFAXIS=F", error));
}

bool import_pieces(Draft *draft, Soup *soup, Error *error)
{
    const int first = draft->cells->count;
    if (!take_soup(draft, soup, error) || !import_settle_dimension(draft, error))
        return false;
    findings_write(draft, first, soup->path, &soup->unit, soup->notes);
    return true;
}

bool import_mesh(Draft *draft, int count, char *const *paths, Bodies bodies, StringList *notes,
                 Error *error)
{
    for (int k = 1; k < count; k++)
        if (!has_extension(paths[k], ".vtp "))
            return error_input(error, paths[k], 0,
                               "only .vtp files of boundary faces may follow the mesh; add a "
                               "second mesh with merge");
    char *as_session = string_format("%s.rea", paths[0]);
    const bool session = has_extension(paths[0], ".rea .re2 ") ||
                         (!path_is_file(paths[0]) && path_is_file(as_session));
    free(as_session);
    const int first = draft->cells->count;
    LengthUnit unit = {0};
    const bool read = session ? import_session(draft, paths[0], notes, error)
                      : has_extension(paths[0], ".box ")
                          ? genbox_read(paths[0], draft->cells, draft->links,
                                        !draft->session->settings.flow, notes, error)
                          : import_soup(draft, count, paths, bodies, &unit, notes, error);
    if (!read || !import_settle_dimension(draft, error))
        return false;
    findings_write(draft, first, paths[0], &unit, notes);
    return true;
}
