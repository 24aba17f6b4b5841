#include "prenek/view/selection.h"

#include "gui/append.h"
#include "prenek/commands/arguments.h"
#include "prenek/view/face_words.h"
#include "session/field_table.h"

Selection *selection_create(Editor *editor, Relief *relief, const Hiding *hiding)
{
    Selection *selection = NEW(Selection);
    *selection = (Selection){editor, relief, hiding, .settings = -1};
    return selection;
}

void selection_destroy(Selection *selection)
{
    if (!selection)
        return;
    free(selection->word);
    free(selection->faces.items);
    free(selection->flags);
    free(selection);
}

bool selection_find(const Selection *selection, const char *word, FaceList *faces, Error *error)
{
    Editor *editor = selection->editor;
    const Call call = {.interpreter = editor->interpreter, .context = editor};
    if (editor->draft->cells->count == 0)
        return error_input(error, NULL, 0, "there is no mesh; begin with box or import");
    return select_any_faces(&call, word, selection->field, faces, error);
}

bool selection_equals(const Selection *selection, const FaceList *faces)
{
    bool same = faces->count == selection->faces.count;
    for (int k = 0; k < faces->count; k++)
        same &= selection->flags[links_face_number(faces->items[k])];
    return same;
}

static int settings_of(const Selection *selection)
{
    return 4 * selection->field + 2 * selection->single + selection->prompts;
}

/* Takes over the word and the faces. */
static void hold(Selection *selection, char *word, FaceList faces, bool offered)
{
    const Draft *draft = selection->editor->draft;
    free(selection->word);
    free(selection->faces.items);
    free(selection->flags);
    selection->word = word;
    selection->faces = faces;
    selection->offered = offered;
    selection->flags = faces_flags(draft, &faces);
    selection->summary = word ? faces_describe(draft, &faces) : (Phrase){""};
    selection->stamp = stamp_of(selection->editor);
    selection->settings = settings_of(selection);
}

/* The first faces in sight that lack a condition, as a click would take them; or NULL. */
static char *word_to_offer(const Selection *selection)
{
    const Draft *draft = selection->editor->draft;
    FaceRef first = {0};
    if (!selection->prompts || boundary_count_missing(draft, selection->field, &first) == 0)
        return NULL;
    const Skin *skin = relief_skin(selection->relief);
    int item = skin->item_of[links_face_number(first)];
    for (int k = 0; hiding_hides(selection->hiding, skin->items[item].face); k++) {
        if (k == skin->count)
            return NULL;
        item = boundary_condition(draft, selection->field, skin->items[k].face) ? item : k;
    }
    if (selection->single)
        return word_for_face(selection->editor, skin->items[item].face);
    bool partly = false;
    for (int k = 0; k < skin->count; k++)
        partly |= skin->items[k].surface == skin->items[item].surface &&
                  boundary_condition(draft, selection->field, skin->items[k].face);
    char *word = word_for_surface(skin, item), name[FIELD_NAME_SIZE];
    if (partly)
        string_append(&word, " within %s:none", field_name(selection->field, name));
    return word;
}

/* Takes over the word, which may be NULL. */
static bool try_word(Selection *selection, char *word, bool offered, Error *error)
{
    FaceList faces = {0};
    const bool found = word && selection_find(selection, word, &faces, error) &&
                       (faces.count > 0 ||
                        error_input(error, NULL, 0, "all those faces have a condition already"));
    if (found)
        hold(selection, word, faces, offered);
    else
        free(word);
    return found;
}

void selection_clear(Selection *selection)
{
    Error none;
    links_update(selection->editor->draft->links);
    if (!try_word(selection, word_to_offer(selection), true, &none))
        hold(selection, NULL, (FaceList){0}, false);
}

/* A new name or condition may change what the word means, but not what the user has selected. */
static char *word_after_edit(const Selection *selection)
{
    FaceList faces = {0};
    Error gone;
    const bool same = selection_find(selection, selection->word, &faces, &gone) &&
                      selection_equals(selection, &faces);
    free(faces.items);
    return same ? string_copy(selection->word) : faces_by_number(&selection->faces);
}

void selection_update(Selection *selection, int field)
{
    const Stamp now = stamp_of(selection->editor);
    selection->field = field;
    if (stamp_equal(now, selection->stamp) && selection->settings == settings_of(selection))
        return;
    Error gone;
    const bool kept = selection_is_chosen(selection) && stamp_same_shape(now, selection->stamp);
    const bool edited = now.version != selection->stamp.version;
    if (!kept ||
        !try_word(selection, edited ? word_after_edit(selection) : string_copy(selection->word),
                  false, &gone))
        selection_clear(selection);
}

bool selection_set(Selection *selection, const char *word, Error *error)
{
    const bool found = try_word(selection, string_copy(word), false, error);
    selection->changes += found;
    return found;
}

bool selection_change(Selection *selection, FaceOperation operation, const char *word, Error *error)
{
    const bool adds = operation == FACES_PLUS;
    if (adds && !selection_is_chosen(selection))
        return selection_set(selection, word, error);
    if (!selection->word)
        return error_input(error, NULL, 0, "nothing is selected; select some faces first");
    FaceList others = {0}, result = {0};
    if (!selection_find(selection, word, &others, error))
        return false;
    faces_combine(selection->editor->draft, &result, FACES_PLUS, &selection->faces);
    faces_combine(selection->editor->draft, &result, operation, &others);
    /* Words combine from left to right, with no brackets. */
    char *term = is_combination(word) ? faces_by_number(&others) : string_copy(word);
    char *whole = string_format("%s %s %s", selection->word, adds ? "plus" : "minus", term);
    bool done = true;
    if (result.count == 0)
        selection_clear(selection);
    else if (result.count != selection->faces.count)
        done = selection_set(selection, whole, error);
    free(whole);
    free(term);
    free(result.items);
    free(others.items);
    return done;
}
