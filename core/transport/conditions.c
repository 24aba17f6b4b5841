#include "transport/conditions.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "transport/slip_walls.h"

/* A priority is a power of this base, so that one sum over the copies of a node counts its
 * conditions of each priority in a digit of their own. */
enum { PRIORITY_BASE = 4096 };

static double priority(const Boundary *boundary)
{
    const BoundaryKind kind = boundary->condition->kind;
    if (boundary->dirichlet == DIRICHLET_TANGENT)
        return 1;
    if (kind == BOUNDARY_MOVING_WALL)
        return (double)PRIORITY_BASE * PRIORITY_BASE * PRIORITY_BASE;
    return boundary->dirichlet == DIRICHLET_ALL && kind != BOUNDARY_WALL &&
                   kind != BOUNDARY_MELTING_WALL
               ? PRIORITY_BASE
               : (double)PRIORITY_BASE * PRIORITY_BASE;
}

static bool group_faces(Conditions *conditions, const Session *session, const Role *role,
                        Error *error)
{
    const Domain *domain = conditions->space->domain;
    KeyedList list = {0};
    for (int slot = 0; slot < domain->element_count; slot++) {
        for (int face = 0; face < 2 * domain->dim; face++) {
            const int element = domain->element[slot];
            const BoundaryKind kind = session_condition(session, role->field, element, face)->kind;
            if (kind != BOUNDARY_INTERIOR && kind != BOUNDARY_PERIODIC)
                keyed_add(&list, session_condition_index(session, role->field, element, face),
                          slot * MAX_FACES + face);
        }
    }
    keyed_sort(&list);
    int *faces = NEW_ARRAY(int, list.count);
    for (size_t k = 0; k < list.count; k++)
        faces[k] = (int)list.items[k].value;
    bool ok = true;
    for (size_t first = 0, end = 0; ok && first < list.count; first = end) {
        end = keyed_run_end(&list, first);
        conditions->boundaries =
            memory_grow(conditions->boundaries, (size_t)conditions->count, sizeof(Boundary));
        ok = boundary_set_up(&conditions->boundaries[conditions->count++], session,
                             &session->fields[role->field].conditions[list.items[first].key], role,
                             (int)(end - first), faces + first, error);
    }
    free(faces);
    free(list.items);
    return comm_agree(&domain->comm, ok, error);
}

/* The faces with one of `parts` that fix one of the components `some`, or if that is 0, none. */
static FaceSet *select_faces(const Conditions *conditions, uint64_t parts, int some, bool any)
{
    FaceSet *faces = NEW_ARRAY(FaceSet, (size_t)conditions->space->batch_count * LANES);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const Patch *patch = boundary->patch;
        for (int f = 0; parts & BIT(boundary->dirichlet) && f < patch->face_count; f++)
            if (any || (some ? boundary->fixed[f] & some : !boundary->fixed[f]))
                faces[patch->faces[f] / MAX_FACES] |= 1 << patch->faces[f] % MAX_FACES;
    }
    return faces;
}

FaceSet *conditions_faces(const Conditions *conditions, uint64_t parts)
{
    return select_faces(conditions, parts, 0, true);
}

static bool fixes(const Boundary *boundary, int component, int node)
{
    const Patch *patch = boundary->patch;
    return boundary->fixed[node / (patch->count / patch->face_count)] >> component & 1;
}

static double *clear_sums(Conditions *conditions, int component)
{
    if (!conditions->node_sums[component])
        return (double *)(conditions->node_sums[component] = space_field(conditions->space));
    return memset(conditions->node_sums[component], 0, conditions->space->size * sizeof(Vec));
}

/* Each of the m conditions of highest priority at a node gets the weight 1 / m, and the others 0.
 */
static void weigh_by_priority(Conditions *conditions, int component)
{
    double *node_sums = clear_sums(conditions, 0);
    const Boundary *end = conditions->boundaries + conditions->count;
    for (const Boundary *boundary = conditions->boundaries; boundary < end; boundary++)
        for (int k = 0; k < boundary->patch->count; k++)
            if (fixes(boundary, component, k))
                node_sums[boundary->patch->index[k]] += priority(boundary);
    restriction_sum_copies(conditions->space->restriction, 1, conditions->node_sums);
    for (Boundary *boundary = conditions->boundaries; boundary < end; boundary++) {
        boundary->dirichlet_weight[component] = NEW_ARRAY(double, boundary->patch->count);
        for (int k = 0; k < boundary->patch->count; k++) {
            const double peers = floor(node_sums[boundary->patch->index[k]] / priority(boundary));
            if (fixes(boundary, component, k) && peers < PRIORITY_BASE)
                boundary->dirichlet_weight[component][k] = 1 / peers;
        }
    }
}

static bool prescribes(const Conditions *conditions)
{
    bool any = false;
    for (int c = 0; c < conditions->components; c++)
        any |= !conditions->masks[c]->empty;
    return any;
}

/* Leaves to the constraints the plane faces with slip that run on into curved ones. */
static void join_slip_walls(Conditions *conditions, bool moving)
{
    FaceSet *faces = conditions_faces(conditions, BIT(DIRICHLET_NORMAL));
    FaceSet *aligned = slip_walls_aligned(conditions->space, faces, moving);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const int *codes = boundary->patch->faces;
        for (int f = 0; boundary->dirichlet == DIRICHLET_NORMAL && f < boundary->patch->face_count;
             f++)
            if (!(aligned[codes[f] / MAX_FACES] >> codes[f] % MAX_FACES & 1))
                boundary->fixed[f] = 0;
    }
    free(faces);
    free(aligned);
}

static void make_masks(Conditions *conditions)
{
    for (int c = 0; c < conditions->components; c++) {
        FaceSet *faces = select_faces(conditions, UINT64_MAX, 1 << c, false);
        conditions->masks[c] = mask_create(conditions->space, faces);
        conditions->prescribed[c] = NEW_ARRAY(double, conditions->masks[c]->count);
        free(faces);
    }
    const bool has_dirichlet = prescribes(conditions);
    for (int c = 0; has_dirichlet && c < conditions->components; c++)
        weigh_by_priority(conditions, c);
}

static void make_constraints(Conditions *conditions)
{
    const Space *space = conditions->space;
    FaceSet *normal = select_faces(conditions, BIT(DIRICHLET_NORMAL), 0, false);
    FaceSet *tangent = select_faces(conditions, BIT(DIRICHLET_TANGENT), 0, false);
    bool slanted = false;
    for (int slot = 0; slot < space->domain->element_count; slot++)
        slanted |= normal[slot] || tangent[slot];
    conditions->slanted = comm_any(&space->domain->comm, slanted);
    if (conditions->slanted || space->domain->topology->rotation.present)
        conditions->constraints = constraints_create(space, conditions->masks, normal, tangent);
    free(normal);
    free(tangent);
}

static void flag_variables(VariableSet variables, double *flags)
{
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        flags[variable] += (variables & VARIABLE_BIT(variable)) != 0;
}

static VariableSet flagged_variables(const double *flags)
{
    VariableSet variables = 0;
    for (int variable = 0; variable < VARIABLE_ARRAY_COUNT; variable++)
        variables |= flags[variable] > 0 ? VARIABLE_BIT(variable) : 0;
    return variables;
}

static void survey(Conditions *conditions)
{
    enum {
        LOADED = BOUNDARY_KIND_COUNT,
        ROBIN = 2 * LOADED,
        ROBIN_CHANGES,
        VALUES,
        FLUXES,
        USED,
        IMPLICIT = USED + VARIABLE_ARRAY_COUNT,
        FLAGS = IMPLICIT + VARIABLE_ARRAY_COUNT
    };
    double flags[FLAGS] = {0};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        flags[boundary->condition->kind] = 1;
        for (int k = 0; k < boundary->value_count; k++)
            flags[LOADED + boundary->condition->kind] +=
                boundary->load[0] && !boundary->statements[k].zero;
        for (int k = 0; k < boundary->value_count; k++)
            flag_variables(boundary->statements[k].variables, flags + USED);
        flag_variables(boundary->implicit, flags + IMPLICIT);
        flags[ROBIN] += boundary->robin != NULL;
        flags[ROBIN_CHANGES] += boundary->robin_changes;
        flags[boundary->dirichlet == DIRICHLET_ALL ? VALUES : FLUXES] += boundary->changes;
    }
    comm_sum(&conditions->space->domain->comm, flags, FLAGS);
    for (int kind = 0; kind < BOUNDARY_KIND_COUNT; kind++) {
        conditions->kinds |= flags[kind] > 0 ? BIT(kind) : 0;
        conditions->loaded_kinds |= flags[LOADED + kind] > 0 ? BIT(kind) : 0;
    }
    conditions->variables = flagged_variables(flags + USED);
    conditions->implicit = flagged_variables(flags + IMPLICIT);
    conditions->robin = flags[ROBIN] > 0 ? space_field(conditions->space) : NULL;
    conditions->robin_changes = flags[ROBIN_CHANGES] > 0;
    conditions->values_change = flags[VALUES] > 0;
    conditions->fluxes_change = flags[FLUXES] > 0;
}

Conditions *conditions_create(const Session *session, const Role *role, Error *error)
{
    Conditions *conditions = NEW(Conditions);
    conditions->space = role->coefficients->space;
    conditions->components = role->count;
    conditions->gauged = role->count > 1 && session->settings.methods.pressure_datum &&
                         !role->coefficients->material.lame;
    if (!group_faces(conditions, session, role, error)) {
        conditions_destroy(conditions);
        return NULL;
    }
    if (role->count > 1 && session->settings.methods.joined_slip_walls)
        join_slip_walls(conditions, session->settings.moving_mesh);
    make_masks(conditions);
    if (role->count > 1)
        make_constraints(conditions);
    survey(conditions);
    if (role->field == FIELD_VELOCITY && session->settings.stable_outflow)
        conditions->openings =
            openings_create(session, conditions->space, conditions->count, conditions->boundaries);
    return conditions;
}

static void free_sums(Conditions *conditions)
{
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        free(conditions->node_sums[c]);
        conditions->node_sums[c] = NULL;
    }
}

void conditions_destroy(Conditions *conditions)
{
    if (!conditions)
        return;
    for (int b = 0; b < conditions->count; b++)
        boundary_release(&conditions->boundaries[b]);
    openings_destroy(conditions->openings);
    constraints_destroy(conditions->constraints);
    for (int c = 0; c < conditions->components; c++) {
        mask_destroy(conditions->masks[c]);
        free(conditions->prescribed[c]);
    }
    free_sums(conditions);
    free(conditions->boundaries);
    free(conditions->robin);
    free(conditions);
}

static void average_dirichlet_values(Conditions *conditions)
{
    for (int c = 0; c < conditions->components; c++) {
        double *node_sums = clear_sums(conditions, c);
        for (int b = 0; b < conditions->count; b++) {
            const Boundary *boundary = &conditions->boundaries[b];
            for (int k = 0; k < boundary->patch->count; k++)
                if (boundary->dirichlet_weight[c][k] > 0)
                    node_sums[boundary->patch->index[k]] +=
                        boundary->dirichlet_weight[c][k] * boundary_value(boundary, c, k);
        }
    }
    constraints_assemble(conditions->constraints, conditions->space, conditions->components,
                         conditions->node_sums, false, NULL);
    for (int c = 0; c < conditions->components; c++)
        for (int k = 0; k < conditions->masks[c]->count; k++)
            conditions->prescribed[c][k] =
                ((const double *)conditions->node_sums[c])[conditions->masks[c]->indices[k]];
}

static void integrate(const Boundary *boundary, const double *density, Vec *field)
{
    const Patch *patch = boundary->patch;
    for (int k = 0; density && k < patch->count; k++)
        ((double *)field)[patch->index[k]] += patch->area[k] * density[k];
}

static bool is_deferred(const Conditions *conditions, const Boundary *boundary)
{
    return conditions->deferring && boundary->implicit;
}

static void sum_robin_terms(Conditions *conditions)
{
    memset(conditions->robin, 0, conditions->space->size * sizeof(Vec));
    for (int b = 0; b < conditions->count; b++)
        if (!is_deferred(conditions, &conditions->boundaries[b]))
            integrate(&conditions->boundaries[b], conditions->boundaries[b].robin,
                      conditions->robin);
}

void conditions_defer(Conditions *conditions, bool deferring)
{
    conditions->deferring = deferring;
    if (conditions->implicit && conditions->robin && !deferring)
        sum_robin_terms(conditions);
}

void conditions_add_implicit(Conditions *conditions, const State *state, Vec *out)
{
    for (int b = 0; b < conditions->count; b++)
        if (conditions->boundaries[b].implicit)
            boundary_add_flux(&conditions->boundaries[b], state, out);
}

bool conditions_check(const Conditions *conditions, Error *error)
{
    bool ok = true;
    for (int b = 0; b < conditions->count; b++)
        for (int k = 0; ok && k < conditions->boundaries[b].value_count; k++)
            ok = statement_check(&conditions->boundaries[b].statements[k], error);
    return !conditions->implicit || comm_agree(&conditions->space->domain->comm, ok, error);
}

void conditions_refresh(Conditions *conditions, int batch)
{
    for (int b = 0; b < conditions->count; b++)
        patch_refresh_batch(conditions->boundaries[b].patch, conditions->space, batch);
}

/* At an inlet, IFBACKFLOW's traction would turn the static pressure into a total one. */
static void spare_inlets(Conditions *conditions, const State *state)
{
    Openings *openings = conditions->openings;
    openings_update(openings, state);
    for (int b = 0; b < conditions->count; b++) {
        Boundary *boundary = &conditions->boundaries[b];
        for (int f = 0; boundary->outlet_share && f < boundary->patch->face_count; f++)
            boundary->outlet_share[f] = 1 - openings->items[openings->of_face[b][f]].inlet;
        if (boundary->outlet_share)
            boundary_find_flux(boundary, state);
    }
}

static void find_datum(Conditions *conditions)
{
    double sums[2] = {0};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const int ambient = boundary_value_index(boundary_info(boundary->condition->kind), "PA");
        for (int k = 0; ambient >= 0 && k < boundary->patch->count; k++) {
            sums[0] += boundary->patch->area[k] * boundary->values[ambient][k];
            sums[1] += boundary->patch->area[k];
        }
    }
    comm_sum(&conditions->space->domain->comm, sums, 2);
    conditions->datum = sums[1] > 0 ? sums[0] / sums[1] : 0;
}

bool conditions_update(Conditions *conditions, const State *state, Error *error)
{
    const bool first = !conditions->evaluated;
    if (!first && !conditions->values_change && !conditions->fluxes_change)
        return true;
    bool ok = true;
    for (int b = 0; ok && b < conditions->count; b++)
        ok = is_deferred(conditions, &conditions->boundaries[b]) ||
             boundary_evaluate(&conditions->boundaries[b], state, first, error);
    if (!comm_agree(&conditions->space->domain->comm, ok, error))
        return false;
    if (first && conditions->gauged)
        find_datum(conditions);
    if (conditions->openings)
        spare_inlets(conditions, state);
    if ((first || conditions->values_change) && prescribes(conditions))
        average_dirichlet_values(conditions);
    if (conditions->robin && (first || conditions->robin_changes))
        sum_robin_terms(conditions);
    if (!conditions->values_change)
        free_sums(conditions);
    conditions->evaluated = true;
    return true;
}

void conditions_impose(const Conditions *conditions, int batch, Vec *const *u)
{
    constraints_project(conditions->constraints, batch, u);
    for (int c = 0; c < conditions->components; c++) {
        const Mask *mask = conditions->masks[c];
        for (int k = mask->first[batch]; k < mask->first[batch + 1]; k++)
            ((double *)u[c])[mask->indices[k]] = conditions->prescribed[c][k];
    }
}

static void load_open(const Boundary *boundary, double datum, int axis, Vec *b)
{
    const Patch *patch = boundary->patch;
    const double *load = boundary->load[axis];
    for (int k = 0; k < patch->count; k++)
        ((double *)b)[patch->index[k]] +=
            patch->area[k] * ((load ? load[k] : 0) + datum * patch->frame[0][axis][k]);
}

void conditions_load(const Conditions *conditions, Vec *const *b)
{
    for (int which = 0; which < conditions->count; which++) {
        const Boundary *boundary = &conditions->boundaries[which];
        const bool open =
            boundary->dirichlet == DIRICHLET_NONE || boundary->dirichlet == DIRICHLET_TANGENT;
        for (int c = 0; c < conditions->components && !is_deferred(conditions, boundary); c++)
            if (open && conditions->datum != 0)
                load_open(boundary, conditions->datum, c, b[c]);
            else
                integrate(boundary, boundary->load[c], b[c]);
        if (boundary->add_load)
            boundary->add_load(boundary->loader, b);
    }
}
