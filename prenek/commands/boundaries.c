/* Naming and measuring boundaries, and listing them with their conditions. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "prenek/face_sets.h"
#include "session/conditions.h"
#include "session/field_table.h"

void say_conditions(const Call *call, const FaceList *faces)
{
    const Draft *draft = draft_of(call);
    for (int field = 0; field < draft_field_count(draft); field++) {
        StringList texts = {0};
        int *counts = NEW_ARRAY(int, faces->count);
        for (int k = 0; k < faces->count && session_solves(draft->session, field); k++) {
            if (!boundary_field_covers(draft, field, faces->items[k].element))
                continue;
            char *text = boundary_describe(boundary_condition(draft, field, faces->items[k]), field,
                                           draft_dim(draft));
            int known = 0;
            while (known < texts.count && strcmp(text, texts.items[known]) != 0)
                known++;
            if (counts[known]++ == 0)
                string_list_add(&texts, text);
            else
                free(text);
        }
        char name[FIELD_NAME_SIZE];
        for (int k = 0; k < texts.count; k++)
            interpreter_say(call->interpreter, "  %-12s %s (%d side%s)", field_name(field, name),
                            texts.items[k], counts[k], counts[k] == 1 ? "" : "s");
        string_list_clear(&texts);
        free(counts);
    }
}

static bool run_show(const Call *call, Error *error)
{
    FaceList faces = {0};
    if (!select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error))
        return false;
    say_conditions(call, &faces);
    free(faces.items);
    return true;
}

static bool run_boundaries(const Call *call, Error *error)
{
    (void)error;
    const Draft *draft = draft_of(call);
    const Links *links = links_update(draft->links);
    StringList names = boundary_names(draft);
    for (int index = 0; index <= names.count; index++) {
        const char *name = index < names.count ? names.items[index] : NULL;
        FaceList faces = {0};
        for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
            const FaceRef face = links_numbered_face(k);
            if (face.face < 2 * draft_dim(draft) && same_text(boundary_name(draft, face), name) &&
                (name || !links_at(links, face)->shared))
                face_list_add(&faces, face);
        }
        if (faces.count > 0)
            interpreter_say(call->interpreter, "%s", name ? name : "(no name)");
        say_conditions(call, &faces);
        free(faces.items);
    }
    string_list_clear(&names);
    return true;
}

static bool run_name(const Call *call, Error *error)
{
    Cells *cells = draft_of(call)->cells;
    FaceList faces = {0};
    char *trimmed = text_trimmed_copy(call->words[1], strlen(call->words[1]));
    if (!check_name(trimmed, "a boundary", error) ||
        !select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error)) {
        free(trimmed);
        return false;
    }
    const char *name = *trimmed ? cells_keep_text(cells, trimmed) : NULL;
    for (int k = 0; k < faces.count; k++) {
        Patch patch = cell_patch(&cells->items[faces.items[k].element], faces.items[k].face);
        patch.name = name;
        cells_label(cells, faces.items[k], &patch);
    }
    free(trimmed);
    free(faces.items);
    return true;
}

static bool run_area(const Call *call, Error *error)
{
    FaceList faces = {0};
    if (!select_any_faces(call, call->words[0], ANY_BOUNDARY, &faces, error))
        return false;
    interpreter_say(call->interpreter, "%s", faces_describe(draft_of(call), &faces).text);
    free(faces.items);
    return true;
}

static bool run_feature_angle(const Call *call, Error *error)
{
    double *angle = &draft_of(call)->desk.feature_angle;
    *angle = 0;
    return text_equal(call->words[0], "auto") ||
           (call_number(call, 0, angle, error) &&
            ((*angle > 0 && *angle < 180) ||
             error_input(
                 error, NULL, 0,
                 "a feature angle of %g will not do; give degrees between 0 and 180, or auto",
                 *angle)));
}

const Command boundary_commands[] = {
    {"bc show", "FACES", "Show the conditions there", run_show, NEEDS_MESH},
    {"boundary name", "FACES NAME", "Name a boundary", run_name, EDITS_MESH},
    {"boundaries", "", "List the boundaries and their conditions", run_boundaries, NEEDS_MESH},
    {"area", "FACES", "Count the faces, and measure their area or length", run_area, NEEDS_MESH},
    {"feature angle", "DEGREES|auto", "Set the kink at which a smooth surface ends",
     run_feature_angle, EDITS},
    {0},
};
