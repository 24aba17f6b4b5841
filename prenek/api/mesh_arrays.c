#include "prenek/api/mesh_arrays.h"

#include <string.h>

#include "base/memory.h"
#include "prenek/import/name_table.h"
#include "prenek/material_names.h"
#include "sem/basis/rule.h"

static const char *face_name(const Session *session, int element, int face)
{
    for (int field = 0; session && field < MAX_FIELDS; field++)
        if (element < session->fields[field].element_count &&
            session_condition(session, field, element, face)->name)
            return session_condition(session, field, element, face)->name;
    return NULL;
}

/* Of two sides that meet and have one name, the first stands for both. */
static bool repeats_neighbour(const Session *session, FaceLink link, int element, const char *name)
{
    const char *other = link.element < element ? face_name(session, link.element, link.face) : NULL;
    return other && strcmp(other, name) == 0;
}

static int list_faces(MeshArrays *arrays, const Topology *topology, const Session *session)
{
    NameTable known = {0};
    int count = 0;
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            const FaceLink link = topology->elements[element].neighbour[face];
            const char *name = face_name(session, element, face);
            if (link.element >= 0 && (!name || repeats_neighbour(session, link, element, name)))
                continue;
            const int row[3] = {element, face, name ? name_table_number(&known, name) : -1};
            if (row[2] == arrays->boundaries.count)
                string_list_add(&arrays->boundaries, string_copy(name));
            arrays->faces = memory_grow(arrays->faces, (size_t)count, sizeof row);
            memcpy(arrays->faces + 3 * (size_t)count++, row, sizeof row);
        }
    name_table_clear(&known);
    return count;
}

static void list_regions(MeshArrays *arrays, const Session *session)
{
    const char *name = NULL;
    for (int index = 0, group = 0; (name = next_material_name(session, &index, &group));) {
        const size_t count = (size_t)arrays->regions.count;
        arrays->region_groups = memory_grow(arrays->region_groups, count, sizeof group);
        arrays->region_groups[count] = group;
        string_list_add(&arrays->regions, string_copy(name));
    }
}

void mesh_arrays_fill(MeshArrays *arrays, const Topology *topology, const Session *session,
                      int order, const double *positions)
{
    mesh_arrays_clear(arrays);
    const int count = topology->element_count;
    const size_t points = (size_t)integer_power(order, topology->dim);
    arrays->numbers = NEW_ARRAY(int64_t, points * (size_t)count);
    arrays->groups = NEW_ARRAY(int, count);
    for (int element = 0; element < count; element++) {
        topology_number_nodes(topology, element, order, arrays->numbers + element * points);
        arrays->groups[element] = session ? session->mesh->elements[element].group : 0;
    }
    const int face_count = list_faces(arrays, topology, session);
    if (session)
        list_regions(arrays, session);
    arrays->view = (LobattoMesh){.dim = topology->dim,
                                 .order = order,
                                 .element_count = count,
                                 .positions = positions,
                                 .numbers = arrays->numbers,
                                 .groups = arrays->groups,
                                 .region_count = arrays->regions.count,
                                 .regions = (const char *const *)arrays->regions.items,
                                 .region_groups = arrays->region_groups,
                                 .boundary_count = arrays->boundaries.count,
                                 .boundaries = (const char *const *)arrays->boundaries.items,
                                 .face_count = face_count,
                                 .faces = arrays->faces};
}

void mesh_arrays_clear(MeshArrays *arrays)
{
    free(arrays->numbers);
    free(arrays->groups);
    free(arrays->region_groups);
    free(arrays->faces);
    string_list_clear(&arrays->regions);
    string_list_clear(&arrays->boundaries);
    *arrays = (MeshArrays){0};
}
