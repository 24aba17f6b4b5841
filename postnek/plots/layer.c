#include "postnek/plots/layer.h"

#include <stdio.h>
#include <string.h>

#include "postnek/quantities/catalogue.h"

static const char AXES[] = "xyz";

const char *layer_quantity(const Layer *layer, const Snapshot *snapshot)
{
    if (*layer->quantity)
        return layer->quantity;
    if (snapshot->stored[STORED_VELOCITY])
        return "velocity";
    if (snapshot->stored[STORED_TEMPERATURE])
        return "temperature";
    return snapshot->stored[STORED_SCALAR] ? "scalar1" : "pressure";
}

static const char *components_of(const Layer *layer, const Snapshot *snapshot)
{
    const NamedQuantity *named = catalogue_find(layer_quantity(layer, snapshot));
    return named ? named->components : NULL;
}

/* In 2-D the vorticity points out of the plane. */
bool layer_is_vector(const Layer *layer, const Snapshot *snapshot)
{
    const NamedQuantity *named = catalogue_find(layer_quantity(layer, snapshot));
    return named && named->components && (snapshot->dim == 3 || !named->in_plane);
}

static Phrase differentiated(const Layer *layer, Phrase formula)
{
    return layer->derivative < 0 ? formula
                                 : phrase_format("dd%c(%s)", AXES[layer->derivative], formula.text);
}

Phrase layer_component(const Layer *layer, const Snapshot *snapshot, int axis)
{
    return differentiated(layer, phrase_format("%s%c", components_of(layer, snapshot), AXES[axis]));
}

static Phrase plain_scalar(const Layer *layer, const Snapshot *snapshot, const Vector *normal)
{
    const char *v = components_of(layer, snapshot);
    const SiteKind kind = layer->site.kind;
    if (!v || layer->component == COMPONENT_AUTO)
        return phrase_format("%s", layer_quantity(layer, snapshot));
    if (layer->component == COMPONENT_SPEED)
        return phrase_format("sqrt(%sx**2 + %sy**2 + %sz**2)", v, v, v);
    if (layer->component != COMPONENT_NORMAL)
        return phrase_format("%s%c", v, AXES[layer->component - COMPONENT_X]);
    const Plane plane = site_plane(&layer->site, snapshot, 0);
    if (!normal && kind == SITE_PLANES && plane.axis < 0)
        normal = &plane.normal;
    if (normal)
        return phrase_format("(%.17g)*%sx + (%.17g)*%sy + (%.17g)*%sz", normal->x[0], v,
                             normal->x[1], v, normal->x[2], v);
    if (kind == SITE_WALLS || kind == SITE_BOUNDARIES)
        return phrase_format("nx*%sx + ny*%sy + nz*%sz", v, v, v);
    return phrase_format("%s%c", v, AXES[plane.axis]);
}

Phrase layer_scalar(const Layer *layer, const Snapshot *snapshot, const Vector *normal)
{
    return differentiated(layer, plain_scalar(layer, snapshot, normal));
}

Phrase layer_label(const Layer *layer, const Snapshot *snapshot)
{
    if (*layer->label)
        return phrase_format("%s", layer->label);
    const char *text = layer_quantity(layer, snapshot);
    const bool along_axis = layer->component >= COMPONENT_X && layer->component <= COMPONENT_Z;
    const NamedQuantity *named =
        catalogue_find(along_axis ? plain_scalar(layer, snapshot, NULL).text : text);
    Phrase label = phrase_format("%s", named && named->label ? named->label : text);
    if (catalogue_scalar_number(text) > 0)
        label = phrase_format("Scalar %d", catalogue_scalar_number(text));
    if (named && named->components && layer->component == COMPONENT_NORMAL)
        label = phrase_format("Normal %.*s", (int)strcspn(named->names, " "), named->names);
    if (layer->derivative >= 0)
        label = phrase_format("\u2202(%s)/\u2202%c", label.text, AXES[layer->derivative]);
    return label;
}

bool layer_is_like(const Layer *a, const Layer *b)
{
    Layer copy;
    memcpy(&copy, a, sizeof copy);
    memcpy(&copy.style, &b->style, sizeof copy.style);
    copy.hidden = b->hidden;
    return memcmp((const char *)&copy, (const char *)b, sizeof copy) == 0;
}

double layer_opacity(const Layer *layer)
{
    return layer->style.is_transparent ? layer->style.opacity : 1;
}

double layer_thickness(const Layer *layer)
{
    return layer->style.thickness > 0 ? layer->style.thickness : 1;
}

Plane plane_through(Vector point, Vector normal)
{
    const double largest = fmax(fabs(normal.x[0]), fmax(fabs(normal.x[1]), fabs(normal.x[2])));
    for (int c = 0; c < 3; c++)
        normal.x[c] /= largest;
    normal = vector_unit(normal);
    for (int c = 0; c < 3; c++)
        if (normal.x[c] > 0 && normal.x[(c + 1) % 3] == 0 && normal.x[(c + 2) % 3] == 0)
            return (Plane){.axis = c, .position = point.x[c]};
    return (Plane){-1, vector_dot(normal, point), normal};
}

Vector plane_normal(Plane plane)
{
    return plane.axis < 0 ? plane.normal
                          : (Vector){{plane.axis == 0, plane.axis == 1, plane.axis == 2}};
}

double plane_height(Plane plane, Vector x)
{
    return vector_dot(plane_normal(plane), x) - plane.position;
}

Phrase direction_formula(Vector direction)
{
    return phrase_format("(%.17g)*x + (%.17g)*y + (%.17g)*z", direction.x[0], direction.x[1],
                         direction.x[2]);
}

Phrase direction_label(Vector direction)
{
    Phrase label = {""};
    for (int c = 0; c < 3; c++) {
        const double size = fabs(direction.x[c]);
        const bool first = !*label.text;
        const char *sign = direction.x[c] < 0 ? (first ? "\u2212" : " \u2212 ")
                           : first            ? ""
                                              : " + ";
        if (size > 1e-9)
            label =
                phrase_format("%s%s%s%c", label.text, sign,
                              size > 1 - 1e-9 ? "" : phrase_format("%.3g ", size).text, AXES[c]);
    }
    return label;
}

bool site_equal(const Site *a, const Site *b)
{
    bool same = a->kind == b->kind && a->plane_count == b->plane_count && a->level == b->level &&
                strcmp(a->text, b->text) == 0;
    for (int k = 0; same && k < a->plane_count; k++)
        same = vector_distance(plane_normal(a->planes[k]), plane_normal(b->planes[k])) == 0 &&
               a->planes[k].position == b->planes[k].position;
    return same;
}

int site_plane_count(const Site *site)
{
    return site->plane_count > 0 ? site->plane_count : 1;
}

Plane site_plane(const Site *site, const Snapshot *snapshot, int k)
{
    const double middle = (snapshot->low[2] + snapshot->high[2]) / 2;
    if (site->plane_count > 0)
        return site->planes[k];
    return (Plane){.axis = 2,
                   .position = fabs(middle) < 1e-6 * snapshot_size(snapshot) ? 0 : middle};
}

int site_axis(const Site *site)
{
    int axis = site->plane_count > 0 ? site->planes[0].axis : 2;
    for (int k = 1; k < site->plane_count; k++)
        axis = site->planes[k].axis == axis ? axis : -1;
    return site->kind == SITE_PLANES ? axis : -1;
}

bool site_is_slanted(const Site *site)
{
    bool slanted = false;
    for (int k = 0; site->kind == SITE_PLANES && k < site->plane_count; k++)
        slanted = slanted || site->planes[k].axis < 0;
    return slanted;
}
