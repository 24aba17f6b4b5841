#include "session/write/describe.h"

#include "base/memory.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/forms.h"
#include "session/materials.h"
#include "session/model_description.h"

enum { BOUNDARIES_LISTED = 12 };

void describe_label(FILE *stream, const char *label)
{
    fprintf(stream, "%-13s", label);
}

static const char *plural(long count)
{
    return count == 1 ? "" : "s";
}

/* The first item of a list takes no separator, and sets it. */
static void add_words(FILE *stream, const char **separator, bool wanted, const char *words)
{
    if (!wanted)
        return;
    fprintf(stream, "%s%s", *separator, words);
    *separator = ", ";
}

static Wording find_wording(const Session *session)
{
    const Settings *settings = &session->settings;
    Wording wording = {.flow = settings->flow_advection ? "Navier-Stokes flow" : "Stokes flow",
                       .heat = settings->heat_advection ? "heat convection and diffusion"
                                                        : "heat conduction",
                       .velocity = "a given velocity"};
    EACH_DESCRIPTION (model, session->models)
        if (model->word && model->wanted(session))
            model->word(session, &wording);
    return wording;
}

static void describe_equations(const Settings *settings, const Wording *wording, FILE *stream)
{
    describe_label(stream, "Equations");
    fputs(settings->transient ? "unsteady " : "steady ", stream);
    const char *separator = settings->flow ? " with " : "";
    if (settings->flow)
        fputs(wording->flow, stream);
    if (wording->heat)
        add_words(stream, &separator, settings->heat, wording->heat);
    for (int k = 0; k < wording->equations.count; k++)
        add_words(stream, &separator, true, wording->equations.items[k]);
    if (settings->scalar_count > 0)
        fprintf(stream, "%s%d passive scalar%s", separator, settings->scalar_count,
                plural(settings->scalar_count));
    if (!settings->flow && settings->advection)
        fprintf(stream, " in %s", wording->velocity);
    fputc('\n', stream);
}

static void describe_parameters(const Session *session, FILE *stream)
{
    const Settings *settings = &session->settings;
    if (!settings->heat && !field_table_find(session->field_table, "pressure"))
        return;
    describe_label(stream, "Properties");
    const char *separator = "";
    for (int k = 0; k < parameter_count() && parameter_info(k) != parameter_named("FINTIME"); k++) {
        const ParameterInfo *parameter = parameter_info(k);
        const double value = parameter_meaning(parameter, settings);
        if (parameter_matters(parameter, settings) && value != 0) {
            fprintf(stream, "%s%s %g", separator, parameter->name, value);
            separator = ", ";
        }
    }
    fputc('\n', stream);
}

static void describe_material(Material material, FILE *stream)
{
    const char *separator = "";
    for (int k = 0; k < PROPERTY_COUNT; k++) {
        const Value *value = material_property(&material, k);
        if (material.omitted >> k & 1 || (!value->statement && value->number == 0))
            continue;
        add_words(stream, &separator, true,
                  value->statement ? value->statement : property_name(material.field, k));
        if (!value->statement)
            fprintf(stream, " %g", value->number);
    }
    fputc('\n', stream);
}

static void describe_materials(const Session *session, FILE *stream)
{
    char name[FIELD_NAME_SIZE];
    const char *label = "Scalars";
    for (int field = FIELD_SCALAR; session_solves(session, field); field++, label = "") {
        describe_label(stream, label);
        fprintf(stream, "%s, %sconvected%s: ", field_name(field, name),
                session_convects(session, field) ? "" : "not ",
                session_has_solids(session) && !session_covers_solids(session, field)
                    ? ", in the fluid only"
                    : "");
        Material material = session_material(session, field, EVERY_GROUP);
        material.omitted = 1U << PROPERTY_SOURCE;
        describe_material(material, stream);
    }
    label = "Materials";
    for (int m = 0; m < session->material_count; m++) {
        const Material *material = &session->materials[m];
        if (!session_solves(session, material->field))
            continue;
        describe_label(stream, label);
        label = "";
        fputs(field_name(material->field, name), stream);
        if (material->group != EVERY_GROUP)
            fprintf(stream, " in group %d", material->group);
        fputs(": ", stream);
        describe_material(*material, stream);
    }
    for (int k = 0; k < session->record->trait_count; k++, label = "") {
        const Trait *trait = &session->record->traits[k];
        describe_label(stream, label);
        if (trait->group != EVERY_GROUP)
            fprintf(stream, "in group %d: ", trait->group);
        trait_print(session, trait, stream);
    }
}

static void describe_discretisation(const Session *session, FILE *stream)
{
    const Settings *settings = &session->settings;
    const Mesh *mesh = session->mesh;
    const long n = settings->norder;
    describe_label(stream, "Mesh");
    fprintf(stream, "%s, %d element%s",
            settings->axisymmetric ? "axisymmetric"
            : mesh->dim == 2       ? "2-D"
                                   : "3-D",
            mesh->element_count, plural(mesh->element_count));
    int solids = 0;
    for (int element = 0; element < mesh->element_count; element++)
        solids += session_is_solid(session, element);
    if (solids > 0)
        fprintf(stream, " (%d solid)", solids);
    if (mesh->curve_count > 0)
        fprintf(stream, " with %d curved side%s", mesh->curve_count, plural(mesh->curve_count));
    fprintf(stream, ", NORDER %ld, %ld points\n", n,
            mesh->element_count * n * n * (mesh->dim == 3 ? n : 1));
    if (!settings->transient)
        return;
    describe_label(stream, "Scheme");
    if (settings->flow)
        fputs(settings->split ? "split P_N/P_N, " : "Uzawa P_N/P_N-2, ", stream);
    fprintf(stream, "order %d in time", settings->time_order);
    if (settings->advection)
        fputs(settings->dealias ? ", dealiased" : ", not dealiased", stream);
    const char *separator = ", ";
    add_words(stream, &separator, settings->advection && settings->characteristics,
              "characteristics");
    add_words(stream, &separator, settings->raw_start, "raw start");
    add_words(stream, &separator, settings->classic, "classic methods");
    add_words(stream, &separator, settings->flow && settings->stress_form, "stress form");
    add_words(stream, &separator, settings->flow && settings->stable_outflow,
              "outflows that resist backflow");
    if (settings->filter_weight > 0)
        fprintf(stream, ", filter %g on %d mode%s", settings->filter_weight, settings->filter_modes,
                plural(settings->filter_modes));
    fputc('\n', stream);
}

static void describe_stepping(const Settings *settings, FILE *stream)
{
    describe_label(stream, "Stepping");
    if (settings->end_time > 0)
        fprintf(stream, "to time %g in steps", settings->end_time);
    else
        fprintf(stream, "%d step%s", settings->step_count, plural(settings->step_count));
    if (settings->fixed_step || (!settings->advection && !settings->controlled_step))
        fprintf(stream, " of %g", settings->time_step);
    else if (!settings->advection && settings->time_step > 0)
        fprintf(stream, " of at most %g, chosen by their error", settings->time_step);
    else if (!settings->advection)
        fputs(" chosen by their error", stream);
    else if (settings->time_step > 0)
        fprintf(stream, " of at most %g, at Courant number %g", settings->time_step,
                settings->target_cfl);
    else
        fprintf(stream, " at Courant number %g", settings->target_cfl);
    if (settings->dump_time > 0)
        fprintf(stream, "; a dump every %g in time", settings->dump_time);
    if (settings->dump_steps > 0)
        fprintf(stream, "; a dump every %d step%s", settings->dump_steps,
                plural(settings->dump_steps));
    if (settings->averages)
        fprintf(stream, "; averages from time %g", settings->average_start);
    fputc('\n', stream);
}

static void describe_condition(const Session *session, int field, const Condition *condition,
                               long faces, FILE *stream)
{
    const BoundaryInfo *info = condition_info(condition);
    fprintf(stream, "%s on %ld face%s", info->name, faces, plural(faces));
    if (condition->name)
        fprintf(stream, " (%s)", condition->name);
    const bool by_rate = field == FIELD_VELOCITY && condition->name &&
                         session_find_form(session, FORM_INFLOW, condition->name);
    const int count = by_rate || (condition->kind == BOUNDARY_OUTFLOW && field != FIELD_VELOCITY)
                          ? 0
                          : condition_value_count(session, condition);
    for (int k = 0; k < count; k++) {
        const Value *value = &condition->values[k];
        if (value->statement)
            fprintf(stream, "%s %s", k ? "," : ":", value->statement);
        else if (value->routine)
            fputs(k ? "" : ": from the user file", stream);
        else if (!condition->computed || condition_has_statements(condition))
            fprintf(stream, "%s %s = %g", k ? "," : ":", info->variables[k], value->number);
    }
    fputc('\n', stream);
}

static void describe_boundaries(const Session *session, int field, FILE *stream)
{
    const Field *owner = &session->fields[field];
    long *faces = NEW_ARRAY(long, owner->condition_count), others = 0;
    for (size_t k = 0; k < session_face_index(session, (FaceRef){owner->element_count, 0}); k++)
        faces[owner->faces[k].condition]++;
    char name[FIELD_NAME_SIZE];
    field_name(field, name);
    name[0] = (char)(name[0] - 'a' + 'A');
    int listed = 0;
    for (int k = 0; k < owner->condition_count; k++) {
        const Condition *condition = &owner->conditions[k];
        if (condition->kind == BOUNDARY_INTERIOR || faces[k] == 0)
            continue;
        if (listed == BOUNDARIES_LISTED) {
            others += faces[k];
            continue;
        }
        for (int later = k + 1; later < owner->condition_count; later++)
            if (conditions_agree(condition, &owner->conditions[later])) {
                faces[k] += faces[later];
                faces[later] = 0;
            }
        describe_label(stream, listed++ ? "" : name);
        describe_condition(session, field, condition, faces[k], stream);
    }
    if (others > 0) {
        describe_label(stream, "");
        fprintf(stream, "other conditions on %ld face%s\n", others, plural(others));
    }
    free(faces);
}

/* The first line of a list takes the label, and clears it. */
static void list_item(FILE *stream, const char **label, const char *text)
{
    if (!text)
        return;
    describe_label(stream, *label);
    fprintf(stream, "%s\n", text);
    *label = "";
}

static void describe_statements(const Session *session, const Wording *wording, FILE *stream)
{
    const char *label = "Constants";
    for (int k = 0; k < session->constant_count; k++)
        list_item(stream, &label, session->constants[k].value.statement);
    label = "Blocks";
    for (int k = 0; k < session->form_count; k++) {
        char *words = form_in_words(&session->forms[k]);
        list_item(stream, &label, words);
        free(words);
    }
    label = "Forcing";
    for (int k = 0; k < wording->forcing.count; k++)
        list_item(stream, &label, wording->forcing.items[k]);
    for (int field = 0; field < MAX_FIELDS; field++)
        for (int k = 0; k < 3 && session_solves(session, field); k++)
            list_item(stream, &label, session->fields[field].source[k].statement);
    label = "Start";
    for (int field = 0; field < MAX_FIELDS; field++) {
        const bool given = field == FIELD_VELOCITY && session->settings.advection;
        for (int k = 0; k < 3 && (given || session_solves(session, field)); k++)
            list_item(stream, &label, session->fields[field].initial[k].statement);
    }
    if (session->fields[FIELD_TEMPERATURE].initial->routine || session->fields->initial->routine)
        list_item(stream, &label, "from the user file");
    for (int k = 0; k < session->restart_count; k++)
        list_item(stream, &label, session->restarts[k].text);
    if (*label && session->settings.transient)
        list_item(stream, &label, "from zero");
}

void session_describe(const Session *session, FILE *stream)
{
    Wording wording = find_wording(session);
    describe_equations(&session->settings, &wording, stream);
    describe_parameters(session, stream);
    describe_materials(session, stream);
    describe_discretisation(session, stream);
    for (int field = 0; field < MAX_FIELDS; field++)
        if (session_solves(session, field))
            describe_boundaries(session, field, stream);
    describe_statements(session, &wording, stream);
    string_list_clear(&wording.equations);
    string_list_clear(&wording.forcing);
    if (session->settings.transient)
        describe_stepping(&session->settings, stream);
    EACH_DESCRIPTION (model, session->models)
        if (model->describe && model->wanted(session))
            model->describe(session, stream);
    int integrals = session->integral_count;
    int points = session->probe_count + session->listed_probe_count;
    for (int k = 0; k < session->history_count; k++)
        ++*(session->history[k].kind == HISTORY_INTEGRAL ? &integrals : &points);
    if (points + integrals > 0) {
        describe_label(stream, "History");
        fprintf(stream, "%d point%s", points, plural(points));
        if (integrals > 0)
            fprintf(stream, ", integrals over %d surface%s", integrals, plural(integrals));
        fputc('\n', stream);
    }
}
