#include "prenek/view/clipping.h"

#include <string.h>

#include "prenek/commands/arguments.h"
#include "prenek/view/scene.h"

static const double USUAL_TRANSPARENCY = 0.85;

/* Leaves any plan. NULL if there is no 3-D mesh. */
static Scene *solid_scene(const Call *call, Error *error)
{
    Scene *scene = scene_catch_up(call->context);
    if (draft_dim(scene_draft(scene)) == 2 || scene->count == 0) {
        error_input(error, NULL, 0, "'%s' needs a 3-D mesh; in 2-D all of it is in sight",
                    call->command->name);
        return NULL;
    }
    scene->zoomed &= !scene->plan;
    scene->plan = false;
    return scene_catch_up(scene);
}

/* An axis points to the viewer's side, which is the one to cut away. */
static bool read_normal(const Call *call, const Scene *scene, Vector *normal, Error *error)
{
    const Vector sight = vector_from(scene->view.axes[2]);
    const char *word = call->words[0], *axis = strchr("XYZ", text_upper(*word));
    *normal = (Vector){{0}};
    if (text_equal(word, "view"))
        *normal = sight;
    else if (*word && axis && !word[1])
        normal->x[text_upper(*word) - 'X'] = sight.x[text_upper(*word) - 'X'] < 0 ? -1 : 1;
    else if (!strchr(word, ','))
        return error_input(error, NULL, 0,
                           "'%s' is no plane; give x, y, z, view, a normal such as 1,1,0, or off",
                           word);
    else if (!read_point(call, word, normal, error))
        return false;
    *normal = vector_unit(*normal);
    return fabs(vector_length(*normal) - 1) < 1e-9 ||
           error_input(error, NULL, 0, "the normal '%s' has no direction; give one such as 1,1,0",
                       word);
}

/* A point of the plane, or the coordinate along its axis or normal. */
static bool read_position(const Call *call, Scene *scene, Error *error)
{
    const Vector normal = scene->clip.normal;
    Vector point = {{0}};
    double along = 0;
    const bool is_point = call->words[1][text_item_length(call->words[1])] == ',';
    if (is_point ? !read_point(call, call->words[1], &point, error)
                 : !call_number(call, 1, &along, error))
        return false;
    if (!is_point && !call->words[0][1])
        point.x[text_upper(*call->words[0]) - 'X'] = along;
    else if (!is_point)
        point = vector_scaled(along, normal);
    scene->clip.fraction +=
        vector_dot(vector_minus(point, scene_clip_point(scene)), normal) / scene_clip_travel(scene);
    /* Curved sides may reach a little beyond the box round the corners. */
    return fabs(scene->clip.fraction - 0.5) <= 0.55 ||
           error_input(error, NULL, 0, "a plane at %s misses the mesh; 'info' gives its extent",
                       call->words[1]);
}

static bool run_clip(const Call *call, Error *error)
{
    if (text_equal(call->words[0], "off")) {
        ((Scene *)call->context)->clip.on = false;
        return call->count == 1 || call_misused(call, error);
    }
    Scene *scene = solid_scene(call, error);
    if (!scene)
        return false;
    const Clip was = scene->clip;
    scene->clip = (Clip){true, .fraction = 0.5};
    const bool read = read_normal(call, scene, &scene->clip.normal, error) &&
                      (call->count == 1 || read_position(call, scene, error));
    if (!read)
        scene->clip = was;
    return read;
}

static Clip *clip_in_use(const Call *call, Error *error)
{
    Scene *scene = solid_scene(call, error);
    if (scene && !scene->clip.on)
        error_input(error, NULL, 0, "there is no clipping plane; begin with 'clip x' or the like");
    return scene && scene->clip.on ? &scene->clip : NULL;
}

static bool run_flip(const Call *call, Error *error)
{
    Clip *clip = clip_in_use(call, error);
    if (clip)
        *clip = (Clip){true, vector_minus((Vector){{0}}, clip->normal), 1 - clip->fraction};
    return clip;
}

static bool run_slide(const Call *call, Error *error)
{
    Clip *clip = clip_in_use(call, error);
    int stop = 1;
    if (!clip || !call_integer(call, 0, 1, CLIP_STOPS, &stop, error))
        return false;
    clip->fraction = (stop - 1.0) / (CLIP_STOPS - 1);
    return true;
}

static bool run_transparency(const Call *call, Error *error)
{
    Scene *scene = call->context;
    bool on = scene->transparency > 0;
    double amount = 0;
    Error no_switch;
    if (call_switch(call, 0, &on, &no_switch))
        amount = on * USUAL_TRANSPARENCY;
    else if (!call_number(call, 0, &amount, error))
        return false;
    if (!(amount >= 0 && amount <= 1))
        return error_input(error, NULL, 0, "give on, off, or a transparency from 0 to 1");
    if (amount > 0 && !solid_scene(call, error))
        return false;
    scene->transparency = amount;
    return true;
}

const Command clipping_commands[] = {
    {"clip", "x|y|z|view|NORMAL|off [POSITION|POINT]", "Cut away what lies on one side of a plane",
     run_clip, 0},
    {"clip flip", "", "Cut away the other side instead", run_flip, 0},
    {"clip slide", "STOP", "Move the plane through the mesh, from stop 1 to 201", run_slide, 0},
    {"transparency", "on|off|AMOUNT", "See and pick through the near outer faces", run_transparency,
     0},
    {0},
};
