/* Objects, which are sets of faces, and the integrals over them. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "session/conditions.h"

bool object_has_integral(const Session *session, int object)
{
    for (int k = 0; k < session->history_count; k++)
        if (session->history[k].kind == HISTORY_INTEGRAL && session->history[k].node[0] == object)
            return true;
    return false;
}

static bool find_object(const Call *call, int *index, Error *error)
{
    const Session *session = draft_of(call)->session;
    for (int exact = 1; exact >= 0; exact--)
        for (*index = 0; *index < session->surface_count; ++*index)
            if ((exact ? same_text : text_equal)(session->surfaces[*index].name, call->words[0]))
                return true;
    return error_input(error, NULL, 0, "there is no object '%s'; make it with 'object add'",
                       call->words[0]);
}

static bool check_new_name(const Session *session, const char *name, Error *error)
{
    bool ok = check_name(name, "an object", error);
    for (int k = 0; ok && k < session->surface_count; k++)
        ok = check_names_differ(name, session->surfaces[k].name, "object", error);
    return ok;
}

static bool run_object_faces(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    const bool adds = variant_of(call);
    int index = 0;
    const bool known = find_object(call, &index, error);
    if (adds && !(known && same_text(session->surfaces[index].name, call->words[0])) &&
        !check_new_name(session, call->words[0], error))
        return false;
    if (!known) {
        if (!adds)
            return false;
        if (index == MAX_OBJECTS || !*call->words[0] || strlen(call->words[0]) > 20)
            return error_input(error, NULL, 0,
                               "there can be %d objects, with names of 1 to 20 characters",
                               MAX_OBJECTS);
        session->surfaces = memory_grow(session->surfaces, (size_t)index, sizeof(Surface));
        session->surfaces[session->surface_count++].name = string_copy(call->words[0]);
    }
    FaceList faces = {0};
    if (!select_faces(call, call->words[1], ANY_BOUNDARY, &faces, error))
        return false;
    for (int k = 0; k < faces.count; k++) {
        Patch patch = cell_patch(&draft->cells->items[faces.items[k].element], faces.items[k].face);
        patch.objects = (patch.objects & ~((uint64_t)1 << index)) | (uint64_t)adds << index;
        cells_label(draft->cells, faces.items[k], &patch);
    }
    free(faces.items);
    return true;
}

static void drop_integrals(Draft *draft, int object)
{
    for (int k = draft->session->history_count - 1; k >= 0; k--)
        if (draft->session->history[k].kind == HISTORY_INTEGRAL &&
            draft->session->history[k].node[0] == object)
            drop_history(draft, k);
}

static bool run_object_delete(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Session *session = draft->session;
    int index = 0;
    if (!find_object(call, &index, error))
        return false;
    drop_integrals(draft, index);
    for (int k = 0; k < session->history_count; k++) {
        HistoryPoint point = session->history[k];
        if (point.kind == HISTORY_INTEGRAL && point.node[0]-- > index)
            draft_replace(draft, LIST_HISTORY, k, &point);
    }
    free(session->surfaces[index].name);
    free(session->surfaces[index].faces);
    list_remove(session->surfaces, &session->surface_count, index, sizeof(Surface));
    const uint64_t earlier = ((uint64_t)1 << index) - 1;
    for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        Patch patch = cell_patch(&draft->cells->items[face.element], face.face);
        if (!(patch.objects & ~earlier))
            continue;
        patch.objects = (patch.objects & earlier) | (patch.objects >> 1 & ~earlier);
        cells_label(draft->cells, face, &patch);
    }
    return true;
}

static bool run_integral(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const Settings *settings = &draft->session->settings;
    int index = 0;
    if (!find_object(call, &index, error))
        return false;
    bool on = object_has_integral(draft->session, index) || call->count == 1;
    drop_integrals(draft, index);
    if (!call_switch(call, 1, &on, error))
        return false;
    char letters[] = "         ";
    memset(letters, 'F', settings->flow ? (size_t)draft_dim(draft) : 0);
    letters[4] = settings->heat ? 'Q' : ' ';
    for (int k = 0; k < settings->scalar_count && k < 4; k++)
        letters[5 + k] = (char)('1' + k);
    if (on)
        add_history(draft, letters, HISTORY_INTEGRAL, index, (Vector){{NAN}});
    return true;
}

const Command object_commands[] = {
    {"object add", "NAME FACES", "Make an object, or add faces to it", run_object_faces,
     EDITS_MESH | 1},
    {"object remove", "NAME FACES", "Take faces out of it", run_object_faces, EDITS_MESH},
    {"object delete", "NAME", "Delete it", run_object_delete, EDITS},
    {"integral", "NAME [on|off]", "Record the force and the heat flow on an object", run_integral,
     EDITS},
    {0},
};
