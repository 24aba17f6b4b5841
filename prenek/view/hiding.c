#include "prenek/view/hiding.h"

#include <string.h>

#include "prenek/commands/arguments.h"
#include "prenek/face_sets.h"

Hiding *hiding_create(Editor *editor)
{
    Hiding *hiding = NEW(Hiding);
    hiding->editor = editor;
    hiding_clear(hiding);
    return hiding;
}

static void release(Hiding *hiding)
{
    for (int k = 0; k < hiding->step_count; k++)
        free(hiding->steps[k].word);
    free(hiding->steps);
    free(hiding->cells);
    free(hiding->faces);
}

void hiding_destroy(Hiding *hiding)
{
    if (hiding)
        release(hiding);
    free(hiding);
}

void hiding_clear(Hiding *hiding)
{
    const int count = hiding->editor->draft->cells->count;
    release(hiding);
    hiding->cells = NEW_ARRAY(bool, count);
    hiding->faces = NEW_ARRAY(bool, (size_t)count *MAX_FACES);
    hiding->any_cell = hiding->any_face = false;
    hiding->step_count = 0;
    hiding->steps = NULL;
    hiding->stamp = stamp_of(hiding->editor);
}

void hiding_copy(Hiding *hiding, const Hiding *other)
{
    const int count = hiding->editor->draft->cells->count;
    hiding_clear(hiding);
    if (count != other->editor->draft->cells->count)
        return;
    memcpy(hiding->cells, other->cells, (size_t)count);
    memcpy(hiding->faces, other->faces, MAX_FACES * (size_t)count);
    hiding->any_cell = other->any_cell;
    hiding->any_face = other->any_face;
}

static bool names_region(const char *word)
{
    return text_starts_with(word, REGION_PREFIX) && !is_combination(word);
}

/* As in "12:3" or "1-4:2". */
static bool has_element_numbers(const char *word)
{
    for (const char *colon = word; (colon = strchr(colon, ':')); colon++)
        if (colon > word && text_is_digit(colon[-1]) && text_is_digit(colon[1]))
            return true;
    return false;
}

static bool take_step(Hiding *hiding, const HidingStep *step, Error *error)
{
    const Draft *draft = hiding->editor->draft;
    const Call call = {.interpreter = hiding->editor->interpreter, .context = hiding->editor};
    const bool region = names_region(step->word);
    bool *chosen = region ? select_region(&call, step->word, error) : NULL;
    FaceList faces = {0};
    if (!region && draft->cells->count > 0 &&
        select_any_faces(&call, step->word, step->field, &faces, error))
        chosen = faces_flags(draft, &faces);
    free(faces.items);
    if (!chosen)
        return false;
    if (step->what == ISOLATE)
        hiding_clear(hiding);
    bool *hidden = region ? hiding->cells : hiding->faces, any = false;
    for (int k = 0; k < draft->cells->count * (region ? 1 : MAX_FACES); k++) {
        hidden[k] = chosen[k] ? step->what == HIDE : hidden[k] || step->what == ISOLATE;
        any |= hidden[k];
    }
    *(region ? &hiding->any_cell : &hiding->any_face) = any;
    free(chosen);
    return true;
}

bool hiding_apply(Hiding *hiding, Concealment what, const char *word, int field, Error *error)
{
    const HidingStep step = {what, string_copy(word), field};
    if (!take_step(hiding, &step, error)) {
        free(step.word);
        return false;
    }
    hiding->steps = memory_grow(hiding->steps, (size_t)hiding->step_count, sizeof step);
    hiding->steps[hiding->step_count++] = step;
    return true;
}

/* A region is hidden whatever cells it has now. Faces stay as they were until the shape changes. */
void hiding_update(Hiding *hiding)
{
    const Stamp now = stamp_of(hiding->editor);
    if (stamp_equal(now, hiding->stamp))
        return;
    Hiding old = *hiding;
    const bool same = stamp_same_shape(now, old.stamp);
    *hiding = (Hiding){.editor = old.editor};
    hiding_clear(hiding);
    for (int k = 0; k < old.step_count && now.openings == old.stamp.openings; k++) {
        const HidingStep *step = &old.steps[k];
        Error gone;
        if (same || !has_element_numbers(step->word))
            hiding_apply(hiding, step->what, step->word, step->field, &gone);
    }
    if (same) {
        memcpy(hiding->faces, old.faces, MAX_FACES * (size_t)old.editor->draft->cells->count);
        hiding->any_face = old.any_face;
    }
    release(&old);
}

bool hiding_hides(const Hiding *hiding, FaceRef face)
{
    const Link *link = links_at(hiding->editor->draft->links, face);
    return hiding->faces[links_face_number(face)] ||
           (hiding->cells[face.element] && (!link->shared || hiding->cells[link->across.element]));
}
