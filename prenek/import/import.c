#include "prenek/import/import.h"

#include <dirent.h>
#include <string.h>

#include "base/path.h"
#include "models/descriptions.h"
#include "prenek/exchange.h"
#include "prenek/import/formats.h"
#include "prenek/import/genbox.h"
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

static bool read_faces(Soup *soup, const char *path, bool required, StringList *notes, Error *error)
{
    Scanner scanner;
    if (!scanner_open(&scanner, path, error))
        return false;
    const int added = vtp_read(&scanner, soup);
    if (added == 0 && required)
        scanner_fail(&scanner,
                     "none of its faces lies on the points of %s; use the boundary "
                     "files that were written with that mesh",
                     soup->path);
    if (added > 0 && !required)
        string_list_add(notes, string_format("Took %d boundary faces from %s", added, path));
    scanner_close(&scanner);
    return !scanner.failed;
}

/* Takes the .vtp files of a folder beside the mesh, and says how many there were. */
static int read_folder(Soup *soup, const char *name, StringList *notes, bool *read, Error *error)
{
    char *folder = path_beside(soup->path, name);
    struct dirent **entries = NULL;
    const int count = scandir(*folder ? folder : ".", &entries, NULL, alphasort);
    int found = 0;
    for (int k = 0; k < count; k++) {
        char *path = string_format("%s%s", folder, entries[k]->d_name);
        if (*read && has_extension(path, ".vtp ")) {
            *read = read_faces(soup, path, false, notes, error);
            found++;
        }
        free(path);
        free(entries[k]);
    }
    free((void *)entries);
    free(folder);
    return found;
}

static int unused_group(const Draft *draft, int first_new, int step)
{
    int group = 0;
    for (int k = 0; k < first_new; k++)
        if (step * draft->cells->items[k].element.group > step * group)
            group = draft->cells->items[k].element.group;
    do
        group += step;
    while (draft_material_name(draft, group));
    return group;
}

/* Turns the labels of the new cells into material groups. The first fluid is group 0. */
static void assign_materials(Draft *draft, const Soup *soup, int first, StringList *notes)
{
    Cells *cells = draft->cells;
    int *groups = NEW_ARRAY(int, soup->names.count + 1), used = 0;
    bool *present = NEW_ARRAY(bool, soup->names.count + 1);
    for (int k = first; k < cells->count; k++) {
        used += !present[cells->items[k].element.group];
        present[cells->items[k].element.group] = true;
    }
    bool has_first = present[0];
    for (int label = 0; label < soup->names.count; label++) {
        const char *name = soup->names.items[label];
        int *group = &groups[label + 1];
        if (!present[label + 1] || draft_find_material(draft, name, group))
            continue;
        const bool solid = used + first > 1 && text_find(name, "solid");
        *group = !solid && !has_first
                     ? 0
                     : unused_group(draft, first, solid || !draft->session->settings.flow ? 1 : -1);
        has_first |= !solid;
        draft_name_material(draft, *group, name);
        if (used > 1)
            string_list_add(notes, string_format("The region '%s' is material %d", name, *group));
    }
    for (int k = first; k < cells->count; k++) {
        Cell *cell = cells_relabel(cells, k);
        cell->element.group = groups[cell->element.group];
        cell->solid = cell->element.group > 0;
    }
    free(present);
    free(groups);
}

static bool import_soup(Draft *draft, int count, char *const *paths, StringList *notes,
                        Error *error)
{
    Scanner scanner;
    if (!scanner_open(&scanner, paths[0], error))
        return false;
    Soup soup = {.path = paths[0]};
    const SoupReader reader = choose_reader(&scanner);
    if (reader)
        reader(&scanner, &soup);
    scanner.at = scanner.end;
    if (soup.piece_count == 0)
        scanner_fail(&scanner, "the file ends with no elements; if it is not cut off, mesh the "
                               "domain (in Gmsh use -2 or -3), and write it again");
    scanner_close(&scanner);
    bool read = !scanner.failed;
    if (*soup.doubt.text)
        string_list_add(notes, string_format("Note: %s", soup.doubt.text));
    for (int k = 1; read && k < count; k++)
        read = read_faces(&soup, paths[k], true, notes, error);
    if (read && reader == vtu_read && count == 1 &&
        read_folder(&soup, "mesh-surfaces/", notes, &read, error) == 0)
        read_folder(&soup, "", notes, &read, error);
    const int first = draft->cells->count;
    read = read && soup_to_cells(&soup, draft->cells, notes, error);
    if (read)
        assign_materials(draft, &soup, first, notes);
    soup_clear(&soup);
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
            else if (!boundary_info(condition->kind)->paired)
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
        *each = row_to_condition(&row, session->mesh, FIELD_TEMPERATURE, (FaceRef){0, 0}, &partner);
    }
    session->fields[FIELD_TEMPERATURE] = *first;
    *first = (Field){0};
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
    const bool read = session && check_dimension(draft, session->mesh->dim, error) &&
                      exchange_take_mesh(draft->cells, draft->links, session, false, error);
    for (int k = 0; read && k < session->record->remarks.count; k++)
        string_list_add(notes, string_copy(session->record->remarks.items[k]));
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

bool import_mesh(Draft *draft, int count, char *const *paths, StringList *notes, Error *error)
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
    const bool read = session ? import_session(draft, paths[0], notes, error)
                      : has_extension(paths[0], ".box ")
                          ? genbox_read(paths[0], draft->cells, draft->links,
                                        !draft->session->settings.flow, error)
                          : import_soup(draft, count, paths, notes, error);
    return read && import_settle_dimension(draft, error);
}
