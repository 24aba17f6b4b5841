#include "physics/conditions.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/sort.h"
#include "mesh/place.h"

/* Votes of each strength are counted in a digit of this base. */
enum { VOTE_BASE = 4096 };

static double vote_strength(BoundaryKind kind)
{
    if (kind == BOUNDARY_WALL || kind == BOUNDARY_SYMMETRY || kind == BOUNDARY_AXIS)
        return (double)VOTE_BASE * VOTE_BASE;
    return kind == BOUNDARY_OUTFLOW_NORMAL ? 1 : VOTE_BASE;
}

static int nodes_per_face(const Boundary *boundary)
{
    return boundary->patch->count / boundary->face_count;
}

/* The axis to which a face is perpendicular, or -1. */
static int normal_axis(const Boundary *boundary, int face)
{
    const int nodes = nodes_per_face(boundary);
    for (int axis = 0; axis < 3; axis++) {
        int k = 0;
        while (k < nodes && fabs(boundary->patch->frame[0][axis][face * nodes + k]) > 1 - 1e-6)
            k++;
        if (k == nodes)
            return axis;
    }
    return -1;
}

static bool refuse_slanted(const Session *session, const Domain *domain, int code,
                           const Condition *condition, Error *error)
{
    const FaceRef face = {domain->element[code / MAX_FACES], code % MAX_FACES};
    const FieldFace *row = session->fields[FIELD_VELOCITY].faces + face.element * 2 * domain->dim;
    return error_input(error, domain->mesh->path, row[face.face].line,
                       "%s on a slanted or curved face, %s, needs the stress formulation, which is "
                       "not available yet; make the face perpendicular to x, y or z",
                       boundary_info(condition->kind)->menu,
                       place_of_face(domain->mesh, face).text);
}

/* Which components each face prescribes. */
static bool find_fixed(Boundary *boundary, const Session *session, int field, const Domain *domain,
                       Error *error)
{
    const BoundaryKind kind = boundary->condition->kind;
    const int all = field == FIELD_VELOCITY ? (1 << domain->dim) - 1 : 1;
    for (int f = 0; f < boundary->face_count; f++) {
        if (kind == BOUNDARY_WALL || kind == BOUNDARY_VELOCITY || kind == BOUNDARY_VELOCITY_LOCAL ||
            kind == BOUNDARY_TEMPERATURE) {
            boundary->fixed[f] = (uint8_t)all;
        } else if (field == FIELD_VELOCITY && kind != BOUNDARY_OUTFLOW) {
            const int axis = kind == BOUNDARY_AXIS ? 1 : normal_axis(boundary, f);
            if (axis < 0)
                return refuse_slanted(session, domain, boundary->faces[f], boundary->condition,
                                      error);
            boundary->fixed[f] = kind == BOUNDARY_OUTFLOW_NORMAL ? all & ~(1 << axis) : 1 << axis;
        }
    }
    return true;
}

static bool add_boundary(Conditions *conditions, const Session *session, int field,
                         const Keyed *faces, int count, Error *error)
{
    conditions->boundaries =
        memory_grow(conditions->boundaries, (size_t)conditions->count, sizeof(Boundary));
    Boundary *boundary = &conditions->boundaries[conditions->count++];
    boundary->condition = &session->fields[field].conditions[faces->key];
    boundary->face_count = count;
    boundary->faces = NEW_ARRAY(int, count);
    boundary->fixed = NEW_ARRAY(uint8_t, count);
    for (int f = 0; f < count; f++)
        boundary->faces[f] = (int)faces[f].value;
    boundary->patch = patch_create(conditions->space, count, boundary->faces);
    boundary->value_count = boundary_value_count(boundary->condition->kind);
    for (int k = 0; k < boundary->value_count; k++) {
        boundary->values[k] = NEW_ARRAY(double, boundary->patch->count);
        if (!statement_compile(&boundary->statements[k], session, &boundary->condition->values[k],
                               error))
            return false;
    }
    return find_fixed(boundary, session, field, conditions->space->domain, error);
}

static bool group_faces(Conditions *conditions, const Session *session, int field, Error *error)
{
    const Domain *domain = conditions->space->domain;
    KeyedList faces = {0};
    for (int slot = 0; slot < domain->element_count; slot++) {
        for (int face = 0; face < 2 * domain->dim; face++) {
            const int element = domain->element[slot];
            const BoundaryKind kind = session_condition(session, field, element, face)->kind;
            if (kind != BOUNDARY_INTERIOR && kind != BOUNDARY_PERIODIC)
                keyed_add(&faces, session_condition_index(session, field, element, face),
                          slot * MAX_FACES + face);
        }
    }
    keyed_sort(&faces);
    bool ok = true;
    for (size_t first = 0, end = 0; ok && first < faces.count; first = end) {
        end = keyed_run_end(&faces, first);
        ok = add_boundary(conditions, session, field, faces.items + first, (int)(end - first),
                          error);
    }
    free(faces.items);
    return comm_agree(&domain->comm, ok, error);
}

static bool fixes(const Boundary *boundary, int component, int node)
{
    return boundary->fixed[node / nodes_per_face(boundary)] >> component & 1;
}

static void make_mask(Conditions *conditions, int component)
{
    FaceSet *faces = NEW_ARRAY(FaceSet, conditions->space->batch_count * LANES);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int f = 0; f < boundary->face_count; f++)
            faces[boundary->faces[f] / MAX_FACES] |= (boundary->fixed[f] >> component & 1)
                                                     << boundary->faces[f] % MAX_FACES;
    }
    conditions->masks[component] = mask_create(conditions->space, faces);
    conditions->prescribed[component] = NEW_ARRAY(double, conditions->masks[component]->count);
    free(faces);
}

static double *empty_ballot(Conditions *conditions)
{
    if (!conditions->ballot)
        return (double *)(conditions->ballot = space_field(conditions->space));
    return memset(conditions->ballot, 0, conditions->space->size * sizeof(Vec));
}

/* Each of the strongest conditions at a node gets an equal vote, and the others none. */
static void assign_votes(Conditions *conditions, int component)
{
    double *ballot = empty_ballot(conditions);
    const Boundary *end = conditions->boundaries + conditions->count;
    for (const Boundary *boundary = conditions->boundaries; boundary < end; boundary++)
        for (int k = 0; k < boundary->patch->count; k++)
            if (fixes(boundary, component, k))
                ballot[boundary->patch->index[k]] += vote_strength(boundary->condition->kind);
    gather_scatter(conditions->space->gather_scatter, 1, &conditions->ballot, NULL);
    for (Boundary *boundary = conditions->boundaries; boundary < end; boundary++) {
        boundary->vote[component] = NEW_ARRAY(double, boundary->patch->count);
        for (int k = 0; k < boundary->patch->count; k++) {
            const double peers =
                floor(ballot[boundary->patch->index[k]] / vote_strength(boundary->condition->kind));
            if (fixes(boundary, component, k) && peers < VOTE_BASE)
                boundary->vote[component][k] = 1 / peers;
        }
    }
}

static void note_what_changes(Conditions *conditions)
{
    enum { CONVECTS, CONDUCTANCE, VALUES, FLAGS };
    double flags[FLAGS] = {0};
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; k < boundary->value_count; k++)
            flags[VALUES] += boundary->statements[k].changes;
        if (boundary->condition->kind == BOUNDARY_CONVECTION) {
            flags[CONVECTS] += !boundary->statements[CONVECTION_COEFFICIENT].zero;
            flags[CONDUCTANCE] += boundary->statements[CONVECTION_COEFFICIENT].changes;
        }
    }
    comm_sum(&conditions->space->domain->comm, flags, FLAGS);
    conditions->conductance = flags[CONVECTS] > 0 ? space_field(conditions->space) : NULL;
    conditions->conductance_changes = flags[CONDUCTANCE] > 0;
    conditions->values_change = flags[VALUES] > 0;
}

Conditions *conditions_create(const Session *session, int field, const Space *space, Error *error)
{
    Conditions *conditions = NEW(Conditions);
    conditions->space = space;
    conditions->components = field == FIELD_VELOCITY ? space->dim : 1;
    if (!group_faces(conditions, session, field, error)) {
        conditions_destroy(conditions);
        return NULL;
    }
    for (int c = 0; c < conditions->components; c++) {
        make_mask(conditions, c);
        if (!conditions->masks[c]->empty)
            assign_votes(conditions, c);
    }
    note_what_changes(conditions);
    return conditions;
}

void conditions_destroy(Conditions *conditions)
{
    if (!conditions)
        return;
    for (int b = 0; b < conditions->count; b++) {
        Boundary *boundary = &conditions->boundaries[b];
        patch_destroy(boundary->patch);
        free(boundary->faces);
        free(boundary->fixed);
        for (int k = 0; k < boundary->value_count; k++) {
            statement_release(&boundary->statements[k]);
            free(boundary->values[k]);
        }
        for (int c = 0; c < conditions->components; c++)
            free(boundary->vote[c]);
    }
    for (int c = 0; c < conditions->components; c++) {
        mask_destroy(conditions->masks[c]);
        free(conditions->prescribed[c]);
    }
    free(conditions->boundaries);
    free(conditions->conductance);
    free(conditions->ballot);
    free(conditions);
}

double boundary_value(const Boundary *boundary, int component, int node)
{
    const BoundaryKind kind = boundary->condition->kind;
    if (kind == BOUNDARY_VELOCITY || kind == BOUNDARY_TEMPERATURE)
        return boundary->values[component][node];
    double sum = 0;
    for (int which = 0; kind == BOUNDARY_VELOCITY_LOCAL && which < 3; which++)
        sum += boundary->values[which][node] * boundary->patch->frame[which][component][node];
    return sum;
}

static void count_votes(Conditions *conditions, int component)
{
    const Mask *mask = conditions->masks[component];
    double *ballot = empty_ballot(conditions);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; k < boundary->patch->count; k++)
            if (boundary->vote[component][k] > 0)
                ballot[boundary->patch->index[k]] +=
                    boundary->vote[component][k] * boundary_value(boundary, component, k);
    }
    gather_scatter(conditions->space->gather_scatter, 1, &conditions->ballot, NULL);
    for (int k = 0; k < mask->count; k++)
        conditions->prescribed[component][k] = ballot[mask->indices[k]];
}

static void sum_conductance(Conditions *conditions)
{
    double *conductance = memset(conditions->conductance, 0, conditions->space->size * sizeof(Vec));
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0;
             boundary->condition->kind == BOUNDARY_CONVECTION && k < boundary->patch->count; k++)
            conductance[boundary->patch->index[k]] +=
                boundary->patch->area[k] * boundary->values[CONVECTION_COEFFICIENT][k];
    }
}

bool conditions_update(Conditions *conditions, const State *state, Error *error)
{
    const bool first = !conditions->evaluated;
    if (!first && !conditions->values_change)
        return true;
    bool ok = true;
    for (int b = 0; ok && b < conditions->count; b++) {
        Boundary *boundary = &conditions->boundaries[b];
        for (int k = 0; ok && k < boundary->value_count; k++) {
            if (first || boundary->statements[k].changes)
                statement_on_patch(&boundary->statements[k], boundary->patch, state,
                                   boundary->values[k]);
            ok = statement_check(&boundary->statements[k], error);
        }
    }
    if (!comm_agree(&conditions->space->domain->comm, ok, error))
        return false;
    for (int c = 0; c < conditions->components; c++)
        if (!conditions->masks[c]->empty)
            count_votes(conditions, c);
    if (conditions->conductance && (first || conditions->conductance_changes))
        sum_conductance(conditions);
    if (!conditions->values_change) {
        free(conditions->ballot);
        conditions->ballot = NULL;
    }
    conditions->evaluated = true;
    return true;
}

void conditions_impose(const Conditions *conditions, int batch, Vec *const *u)
{
    for (int c = 0; c < conditions->components; c++) {
        const Mask *mask = conditions->masks[c];
        for (int k = mask->first[batch]; k < mask->first[batch + 1]; k++)
            ((double *)u[c])[mask->indices[k]] = conditions->prescribed[c][k];
    }
}

void conditions_load(const Conditions *conditions, Vec *const *b)
{
    for (int which = 0; which < conditions->count; which++) {
        const Boundary *boundary = &conditions->boundaries[which];
        const BoundaryKind kind = boundary->condition->kind;
        if (kind != BOUNDARY_FLUX && kind != BOUNDARY_CONVECTION)
            continue;
        for (int k = 0; k < boundary->patch->count; k++) {
            const double flux = kind == BOUNDARY_FLUX
                                    ? boundary->values[0][k]
                                    : boundary->values[CONVECTION_COEFFICIENT][k] *
                                          boundary->values[CONVECTION_AMBIENT][k];
            ((double *)b[0])[boundary->patch->index[k]] += boundary->patch->area[k] * flux;
        }
    }
}

FaceSet *conditions_faces(const Conditions *conditions, uint64_t kinds)
{
    FaceSet *faces = NEW_ARRAY(FaceSet, conditions->space->batch_count * LANES);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        for (int f = 0; kinds & KIND_BIT(boundary->condition->kind) && f < boundary->face_count;
             f++)
            faces[boundary->faces[f] / MAX_FACES] |= 1 << boundary->faces[f] % MAX_FACES;
    }
    return faces;
}
