/* The balances follow every step. The other tests cost a part of a step, and so are
 * made in a survey every few steps, and at the end. */
#include "verdict/verdict.h"

#include "base/memory.h"
#include "solve/bounds.h"
#include "verdict/cold_start.h"
#include "verdict/excursions.h"

enum { FIRST_SURVEY = 5, SURVEY_STEPS = 20, EARLY_STEPS = 80 }; /* after those, half as often */

Verdict *verdict_create(Simulation *simulation)
{
    Verdict *verdict = NEW(Verdict);
    *verdict = (Verdict){simulation, balances_create(simulation), estimate_create(simulation),
                         ports_create(simulation), .surveyed = simulation->time};
    EACH_TRANSPORT (transport, simulation) {
        if (bounds_apply_to(transport))
            verdict->leaks[transport->field] = leaks_create(simulation, transport);
        sampling_start(&verdict->samplings[transport->field], simulation, transport);
    }
    return verdict;
}

void verdict_destroy(Verdict *verdict)
{
    if (!verdict)
        return;
    balances_destroy(verdict->balances);
    estimate_destroy(verdict->estimate);
    ports_destroy(verdict->ports);
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        leaks_destroy(verdict->leaks[field]);
    string_list_clear(&verdict->warnings);
    string_list_clear(&verdict->notes);
    free(verdict);
}

/* The time since the last survey, weighed by its age to this power. */
static Moment moment_of(const Verdict *verdict, double power)
{
    const Simulation *simulation = verdict->simulation;
    const double now = simulation->time - simulation->start_time,
                 before = verdict->surveyed - simulation->start_time;
    return (Moment){simulation->time, simulation->session->settings.transient
                                          ? pow(now, 1 + power) - pow(before, 1 + power)
                                          : 1};
}

static bool survey(Verdict *verdict, Error *error)
{
    const Simulation *simulation = verdict->simulation;
    /* An impulsive start is soon forgotten, so for errors the later times count for more. */
    const Moment moment = moment_of(verdict, 0), later = moment_of(verdict, 0.5);
    const FlowSizes *sizes = &verdict->estimate->flow;
    verdict->surveyed = simulation->time;
    estimate_survey(verdict->estimate, later);
    ports_survey(verdict->ports, sizes, moment);
    EACH_TRANSPORT (transport, simulation) {
        const int field = transport->field;
        const Content *content = verdict->balances->contents[field];
        sampling_survey(&verdict->samplings[field], transport,
                        content ? content_throughput(content) : 0, moment);
        leaks_survey(verdict->leaks[field], content, sizes->rest, moment);
        if (content &&
            !excursions_survey(simulation, transport, &verdict->excursions[field], later, error))
            return false;
    }
    return true;
}

/* A run to a set time may need few steps, so it is also surveyed whenever its age has doubled. */
static bool is_due(const Verdict *verdict)
{
    const Simulation *simulation = verdict->simulation;
    const int step = simulation->step;
    return step % (step <= EARLY_STEPS ? SURVEY_STEPS : 2 * SURVEY_STEPS) == 0 ||
           (simulation->session->settings.end_time != 0 && step >= FIRST_SURVEY &&
            simulation->time - verdict->surveyed >
                1.01 * (verdict->surveyed - simulation->start_time));
}

bool verdict_follow(Verdict *verdict, Error *error)
{
    balances_follow(verdict->balances);
    verdict->concluded = false;
    verdict->current = is_due(verdict);
    return !verdict->current || survey(verdict, error);
}

void verdict_before_jump(Verdict *verdict)
{
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        if (verdict->balances->contents[field])
            content_before_jump(verdict->balances->contents[field]);
}

void verdict_after_jump(Verdict *verdict)
{
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        if (verdict->balances->contents[field])
            content_after_jump(verdict->balances->contents[field]);
}

/* Causes come before their symptoms. */
bool verdict_conclude(Verdict *verdict, Error *error)
{
    const Content *heat = verdict->balances->contents[FIELD_TEMPERATURE];
    StringList *warnings = &verdict->warnings;
    string_list_clear(warnings);
    string_list_clear(&verdict->notes);
    if (!verdict->balances->measured)
        balances_measure(verdict->balances);
    if (!verdict->current && !survey(verdict, error))
        return false;
    balances_close(verdict->balances, verdict->estimate->flow.rest);
    verdict->concluded = verdict->current = true;
    ports_warn(verdict->ports, &verdict->estimate->flow, heat ? content_datum(heat) : 0, warnings,
               &verdict->notes);
    cold_start_warn(verdict->simulation, warnings);
    EACH_MODEL (model, verdict->simulation->models, warn)
        model->row->warn(model->state, warnings);
    EACH_TRANSPORT (transport, verdict->simulation) {
        leaks_warn(verdict->leaks[transport->field], warnings);
        sampling_warn(&verdict->samplings[transport->field], transport, warnings);
        excursions_warn(verdict->simulation, transport, &verdict->excursions[transport->field],
                        warnings);
    }
    estimate_warn(verdict->estimate, warnings);
    balances_warn(verdict->balances, verdict->estimate, warnings);
    return true;
}

void verdict_abandon(Verdict *verdict)
{
    string_list_clear(&verdict->warnings);
    verdict->concluded = false;
    if (verdict->simulation->session->settings.transient)
        balances_close(verdict->balances, verdict->estimate->flow.rest);
    ports_explain(verdict->ports, &verdict->warnings);
}

void verdict_checkpoint(Verdict *verdict, Checkpoint *checkpoint)
{
    if (!verdict->simulation->session->settings.transient)
        return;
    checkpoint_numbers(checkpoint, "survey.time", 1, &verdict->surveyed);
    balances_checkpoint(verdict->balances, checkpoint);
    estimate_checkpoint(verdict->estimate, checkpoint);
    ports_checkpoint(verdict->ports, checkpoint);
    EACH_TRANSPORT (transport, verdict->simulation) {
        leaks_checkpoint(verdict->leaks[transport->field], checkpoint);
        sampling_checkpoint(&verdict->samplings[transport->field], transport, checkpoint);
        if (bounds_apply_to(transport))
            tally_checkpoint(&verdict->excursions[transport->field], checkpoint,
                             phrase_format("excursion.%s", transport->name).text);
    }
}

void verdict_print(const Verdict *verdict, FILE *stream)
{
    estimate_print(verdict->estimate, stream);
    balances_print(verdict->balances, stream);
    for (int k = 0; k < verdict->notes.count; k++)
        fprintf(stream, "Note: %s\n", verdict->notes.items[k]);
}
