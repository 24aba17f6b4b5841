/* With nu = VISCOS / DENSITY, alpha = CONDUCT / RHOCP, and D likewise for a scalar:
 *
 *     Re = U L / nu      Pr = nu / alpha      Pe = U L / alpha      Ra = g' H^3 / (nu alpha)
 *                        Sc = nu / D          Pe = U L / D
 *
 * g' is the change in the force per mass over the temperature difference dT: BETAG dT, and that of
 * any body force that is a statement of TEMP. */
#include "prenek/numbers/numbers.h"

#include <string.h>

#include "prenek/boundary.h"
#include "prenek/material_names.h"
#include "prenek/numbers/flow_scales.h"
#include "prenek/numbers/heat_scales.h"
#include "session/read/read.h"

static const VariableSet TEMPERATURE = VARIABLE_BIT(VARIABLE_TEMP);

typedef struct {
    const Draft *draft;
    const Session *session;
    Evaluator evaluator;
    bool user_properties;
    Scale length, speed, height, difference;
    Scale lift;  /* g' */
    double mean; /* of the boundaries' temperatures, or NAN */
    bool flows, carries, heated, buoyant;
    int group;       /* the fluid in hand */
    char suffix[16]; /* of its symbols */
    Numbers *numbers, parts;
} Survey;

/* A factor of a number, under its symbol. */
typedef struct {
    const char *symbol;
    double value;
    int power;
} Factor;

static void add(Numbers *list, const char *symbol, const char *suffix, const Scale *scale,
                bool is_number)
{
    Quantity quantity = {
        .value = scale->value, .meaning = string_copy(scale->source.text), .is_number = is_number};
    snprintf(quantity.symbol, sizeof quantity.symbol, "%.8s%.15s", symbol, suffix);
    list->items = memory_grow(list->items, (size_t)list->count, sizeof quantity);
    list->items[list->count++] = quantity;
}

static void add_part(Survey *survey, const char *symbol, const char *suffix, const char *what,
                     Scale scale)
{
    scale.source = phrase_format("%s: %s", what, scale.source.text);
    add(&survey->parts, symbol, suffix, &scale, false);
}

/* `factors` ends with a zeroed one. */
static void add_number(Survey *survey, const char *symbol, const char *meaning,
                       const Factor *factors)
{
    Scale number = {1, phrase_format("%s", meaning)};
    for (int missing = 0; factors->symbol; factors++) {
        number.value *= pow(factors->value, factors->power);
        if (isnan(factors->value))
            number.source = phrase_format("%s%s %s", number.source.text,
                                          missing++ ? "," : "; it needs", factors->symbol);
    }
    add(survey->numbers, symbol, survey->suffix, &number, true);
}

/* Of one field in the fluid in hand. A property that depends on the temperature alone is taken at
 * the mean of the boundaries'. */
static Scale diffusivity(Survey *survey, int field)
{
    if (survey->user_properties)
        return scale_unknown("user routines give the properties");
    const Material material = session_material(survey->session, field, survey->group);
    const Value *values[] = {&material.diffusivity, &material.capacity};
    const FormulaInput input = {.array[VARIABLE_TEMP] = &survey->mean};
    const VariableSet known = isnan(survey->mean) ? 0 : TEMPERATURE;
    double numbers[2];
    Phrase names[2];
    survey->evaluator.used = 0;
    for (int k = 0; k < 2; k++) {
        names[k] = field < FIELD_SCALAR
                       ? phrase_format("%s", property_name(field, k))
                       : phrase_format("%s%d", property_name(field, k), field - FIELD_TEMPERATURE);
        if (!evaluator_apply(&survey->evaluator, values[k], known, &input, 1, &numbers[k]))
            return (Scale){NAN, phrase_format("%s has no one value", names[k].text)};
        if (numbers[k] <= 0)
            return (Scale){NAN, phrase_format("%s is not positive", names[k].text)};
    }
    Phrase source = phrase_format("%s / %s = %.6g / %.6g", names[0].text, names[1].text, numbers[0],
                                  numbers[1]);
    const char *name = draft_material_name(survey->draft, survey->group);
    if (name || *survey->suffix || survey->session->material_count > 0)
        source = name ? phrase_format("%s, in the material '%.60s'", source.text, name)
                      : phrase_format("%s, in material %d", source.text, survey->group);
    if (survey->evaluator.used & TEMPERATURE)
        source = phrase_format("%s, at the boundaries' mean temperature of %.6g", source.text,
                               survey->mean);
    return (Scale){numbers[0] / numbers[1], source};
}

/* The temperature's numbers, or a scalar's. Returns its diffusivity. */
static double add_carried(Survey *survey, int field, double viscosity)
{
    const bool heat = field == FIELD_TEMPERATURE,
               convected = session_convects(survey->session, field);
    if (!survey->flows && !convected)
        return NAN;
    const Phrase index =
        heat ? phrase_format("%s", "") : phrase_format("%d", field - FIELD_TEMPERATURE);
    const Phrase symbol = phrase_format("%s%s", heat ? "alpha" : "D", index.text);
    const Phrase whose = phrase_format("%s%s", heat ? "" : " of scalar ", index.text);
    const Scale scale = diffusivity(survey, field);
    add_part(survey, symbol.text, survey->suffix,
             phrase_format("%sdiffusivity%s", heat ? "thermal " : "", whose.text).text, scale);
    const Factor divisor = {symbol.text, scale.value, -1};
    if (survey->flows)
        add_number(survey, phrase_format("%s%s", heat ? "Pr" : "Sc", index.text).text,
                   phrase_format("%s number%s, nu / %s", heat ? "Prandtl" : "Schmidt", whose.text,
                                 symbol.text)
                       .text,
                   (Factor[]){{"nu", viscosity, 1}, divisor, {0}});
    if (convected)
        add_number(
            survey, phrase_format("Pe%s", index.text).text,
            phrase_format("Peclet number%s, U L / %s", whose.text, symbol.text).text,
            (Factor[]){
                {"U", survey->speed.value, 1}, {"L", survey->length.value, 1}, divisor, {0}});
    return scale.value;
}

static void add_fluid(Survey *survey)
{
    const Settings *settings = &survey->session->settings;
    const Scale viscosity = survey->flows ? diffusivity(survey, FIELD_VELOCITY) : scale_unknown("");
    const Factor nu = {"nu", viscosity.value, -1};
    if (survey->flows) {
        add_part(survey, "nu", survey->suffix, "kinematic viscosity", viscosity);
        add_number(
            survey, "Re",
            settings->flow_advection ? "Reynolds number, U L / nu"
                                     : "Reynolds number, U L / nu (advection is off, which is "
                                       "right only if Re is small)",
            (Factor[]){{"U", survey->speed.value, 1}, {"L", survey->length.value, 1}, nu, {0}});
    }
    const double alpha = survey->heated ? add_carried(survey, FIELD_TEMPERATURE, nu.value) : NAN;
    if (survey->buoyant)
        add_number(survey, "Ra", survey->lift.source.text,
                   (Factor[]){{scale_is_known(&survey->difference) ? "a force that depends on "
                                                                     "TEMP alone"
                                                                   : "dT",
                               survey->lift.value, 1},
                              {"H", survey->height.value, 3},
                              nu,
                              {"alpha", alpha, -1},
                              {0}});
    /* In a Darcy flow the first scalar is the pore pressure. */
    for (int k = settings->darcy; k < settings->scalar_count; k++)
        add_carried(survey, FIELD_SCALAR + k, nu.value);
}

static bool force_uses_temperature(Survey *survey)
{
    survey->evaluator.used = 0;
    for (int d = 0; d < session_components(survey->session); d++) {
        const Value force = session_source(survey->session, FIELD_VELOCITY, d);
        double unused = 0;
        evaluator_apply(&survey->evaluator, &force, 0, &(FormulaInput){0}, 1, &unused);
    }
    return survey->evaluator.used & TEMPERATURE;
}

static Scale find_lift(Survey *survey)
{
    const Settings *settings = &survey->session->settings;
    const double difference = survey->difference.value;
    if (!force_uses_temperature(survey))
        return (Scale){fabs(settings->buoyancy) * difference,
                       phrase_format("Rayleigh number, BETAG dT H^3 / (nu alpha)")};
    Vector lift =
        vector_scaled(settings->buoyancy * difference, direction_at(90 + settings->gravity_angle));
    const double ends[] = {survey->mean - difference / 2, survey->mean + difference / 2};
    for (int d = 0; d < session_components(survey->session); d++) {
        const Value force = session_source(survey->session, FIELD_VELOCITY, d);
        double values[2];
        survey->evaluator.used = 0;
        if (evaluator_apply(&survey->evaluator, &force, TEMPERATURE,
                            &(FormulaInput){.array[VARIABLE_TEMP] = ends}, 2, values))
            lift.x[d] += values[1] - values[0];
        else if (survey->evaluator.used & TEMPERATURE)
            lift.x[d] = NAN;
    }
    return (Scale){vector_length(lift),
                   phrase_format("Rayleigh number, g' H^3 / (nu alpha), where g' is the change in "
                                 "the body force over dT")};
}

static void find_scales(Survey *survey)
{
    const Session *session = survey->session;
    if (survey->flows || survey->carries) {
        const FlowScales flow = flow_scales(survey->draft);
        survey->length = scale_or_given(session, "REFLENGTH", flow.length);
        survey->speed = scale_or_given(session, "REFSPEED", flow.speed);
        add_part(survey, "L", "", "length", survey->length);
        add_part(survey, "U", "", "speed", survey->speed);
    }
    if (!survey->heated)
        return;
    const HeatScales heat = heat_scales(survey->draft, survey->buoyant);
    survey->mean = heat.mean;
    if (!survey->buoyant)
        return;
    survey->height = scale_or_given(session, "REFLENGTH", heat.distance);
    survey->difference = scale_or_given(session, "REFDELTAT", heat.difference);
    survey->lift = find_lift(survey);
    add_part(survey, "H", "", "length in Ra", survey->height);
    add_part(survey, "dT", "", "temperature difference", survey->difference);
}

/* The groups of the fluid's elements, in order of appearance; with no mesh, group 0. */
static int *fluid_groups(const Draft *draft, int *count)
{
    int *groups = memory_grow(NULL, 0, sizeof *groups);
    groups[0] = 0;
    *count = 0;
    for (int k = 0; k < draft->cells->count; k++) {
        const int group = draft->cells->items[k].element.group;
        int known = *count - 1;
        while (known >= 0 && groups[known] != group)
            known--;
        if (known >= 0 || boundary_is_solid(draft, k))
            continue;
        groups = memory_grow(groups, (size_t)*count, sizeof *groups);
        groups[(*count)++] = group;
    }
    *count += *count == 0;
    return groups;
}

static bool same_value(const Value *a, const Value *b)
{
    return a->statement == b->statement && a->number == b->number;
}

static bool same_fluid(const Draft *draft, int group, int other)
{
    for (int field = 0; field < draft_field_count(draft); field++) {
        const Material a = session_material(draft->session, field, group);
        const Material b = session_material(draft->session, field, other);
        if (!same_value(&a.diffusivity, &b.diffusivity) || !same_value(&a.capacity, &b.capacity))
            return false;
    }
    return true;
}

static void add_fluids(Survey *survey)
{
    int count = 0;
    int *groups = fluid_groups(survey->draft, &count);
    bool alike = true;
    for (int k = 1; k < count; k++)
        alike = alike && same_fluid(survey->draft, groups[0], groups[k]);
    for (int k = 0; k < (alike ? 1 : count); k++) {
        survey->group = groups[k];
        if (!alike)
            snprintf(survey->suffix, sizeof survey->suffix, "[%d]", groups[k]);
        add_fluid(survey);
    }
    free(groups);
}

static void heed_user_file(Survey *survey)
{
    Session looked = *survey->session;
    looked.user_file = NULL;
    looked.notes = (StringList){0};
    Error several;
    session_find_user_file(&looked, &several);
    survey->user_properties = session_has_user_properties(&looked);
    if (looked.user_file)
        survey->numbers->caution =
            string_format("The routines in %s may change what these rest on.", looked.user_file);
    string_list_clear(&looked.notes);
    free(looked.user_file);
}

Numbers *numbers_create(Draft *draft)
{
    links_update(draft->links);
    const Session *session = draft->session;
    const Settings *settings = &session->settings;
    Survey *survey = NEW(Survey);
    Numbers *numbers = survey->numbers = NEW(Numbers);
    survey->draft = draft;
    survey->session = survey->evaluator.session = session;
    survey->mean = NAN;
    survey->flows = settings->flow && !settings->elastic;
    survey->heated = settings->heat && !settings->swirl_as_temperature;
    survey->carries = (survey->heated && settings->heat_advection) ||
                      settings->scalar_advection >> settings->darcy;
    survey->buoyant = survey->flows && survey->heated &&
                      (settings->buoyancy != 0 || force_uses_temperature(survey));
    heed_user_file(survey);
    find_scales(survey);
    add_fluids(survey);
    for (int k = 0; k < survey->parts.count; k++) {
        numbers->items = memory_grow(numbers->items, (size_t)numbers->count, sizeof(Quantity));
        numbers->items[numbers->count++] = survey->parts.items[k];
    }
    evaluator_clear(&survey->evaluator);
    free(survey->parts.items);
    free(survey);
    return numbers;
}

void numbers_destroy(Numbers *numbers)
{
    if (!numbers)
        return;
    for (int k = 0; k < numbers->count; k++)
        free(numbers->items[k].meaning);
    free(numbers->items);
    free(numbers->caution);
    free(numbers);
}

Phrase quantity_text(const Quantity *quantity)
{
    const double value = quantity->value;
    if (isnan(value))
        return phrase_format("unknown");
    return value >= 9999 && value < 999999 ? phrase_format("%.0f", value)
                                           : phrase_format("%.4g", value);
}

Phrase numbers_in_brief(const Numbers *numbers)
{
    Phrase line = {""};
    bool scaled = false;
    for (const Quantity *each = numbers->items; each < numbers->items + numbers->count; each++) {
        const bool scale = strlen(each->symbol) == 1 || strcmp(each->symbol, "dT") == 0;
        if (isnan(each->value) || !(each->is_number || (scale && *line.text)))
            continue;
        line = phrase_format("%s%s%s = %s", line.text,
                             !*line.text        ? ""
                             : scale && !scaled ? ", with "
                                                : ", ",
                             each->symbol, quantity_text(each).text);
        scaled |= scale;
    }
    return line;
}
