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
    if (normal)
        return phrase_format("(%.17g)*%sx + (%.17g)*%sy + (%.17g)*%sz", normal->x[0], v,
                             normal->x[1], v, normal->x[2], v);
    if (kind == SITE_WALLS || kind == SITE_BOUNDARIES)
        return phrase_format("nx*%sx + ny*%sy + nz*%sz", v, v, v);
    return phrase_format("%s%c", v, AXES[site_plane(&layer->site, snapshot, 0).axis]);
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

bool site_equal(const Site *a, const Site *b)
{
    bool same = a->kind == b->kind && a->plane_count == b->plane_count && a->level == b->level &&
                strcmp(a->text, b->text) == 0;
    for (int k = 0; same && k < a->plane_count; k++)
        same = a->planes[k].axis == b->planes[k].axis &&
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
    return (Plane){2, fabs(middle) < 1e-6 * snapshot_size(snapshot) ? 0 : middle};
}

int site_axis(const Site *site)
{
    int axis = site->plane_count > 0 ? site->planes[0].axis : 2;
    for (int k = 1; k < site->plane_count; k++)
        axis = site->planes[k].axis == axis ? axis : -1;
    return site->kind == SITE_PLANES ? axis : -1;
}
