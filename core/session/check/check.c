/* The checks that need no connectivity: their order, and those of ranges, restarts and history. */
#include "session/check/check.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/check/column_names.h"
#include "session/check/combination.h"
#include "session/check/fields.h"
#include "session/check/forms.h"
#include "session/check/traits.h"
#include "session/check/unsupported.h"
#include "session/derive.h"
#include "session/forms.h"
#include "session/materials.h"
#include "session/model_description.h"
#include "session/notes.h"
#include "session/own_rows.h"
#include "session/pairs.h"
#include "session/record.h"
#include "session/traits.h"
#include "session/turn_over.h"
#include "session/values.h"

static Parameter given(const Session *session, const char *name)
{
    return record_parameter(session->record, parameter_named(name)->number);
}

static bool refuse_value(const Session *session, const ParameterInfo *info, const char *remedy,
                         Error *error)
{
    const Parameter parameter = record_given(session->record, info);
    error_input(error, session_origin(session, parameter.line), parameter.line, "%s", info->name);
    if (info->number)
        error_append(error, " (p%d)", info->number);
    return error_append(error, " is %.15g; %s", parameter.value, remedy);
}

static bool refuse_parameter(const Session *session, const char *name, const char *remedy,
                             Error *error)
{
    return refuse_value(session, parameter_named(name), remedy, error);
}

static bool check_range(const Session *session, const ParameterInfo *info, Error *error)
{
    const Parameter parameter = record_given(session->record, info);
    const double value = parameter.value;
    /* Most Nek5000 files leave NORDER at 0. */
    const bool unset = value == 0 && info->minimum > 0 && parameter.line >= 0;
    if (info->range == RANGE_BETWEEN && !unset &&
        (value < info->minimum || (value > info->maximum && info->maximum < INT_MAX) ||
         value != floor(value))) {
        refuse_value(session, info, "", error);
        error_append(error, "make it a whole number from %d", info->minimum);
        return info->maximum < INT_MAX ? error_append(error, " to %d", info->maximum)
                                       : error_append(error, " up");
    }
    if ((info->range == RANGE_POSITIVE && value <= 0) ||
        (info->range == RANGE_NONZERO && !isnormal(value)))
        return refuse_value(session, info, "give it a positive value", error);
    if (info->range == RANGE_NOT_NEGATIVE && value < 0)
        return refuse_value(session, info, "make it 0 or positive", error);
    return true;
}

static bool check_parameters(const Session *session, Error *error)
{
    const Settings *settings = &session->settings;
    const Switch *switches = session->record->switches;
    if (!settings->flow && !settings->heat && settings->scalar_count == 0)
        return error_input(error, session_origin(session, switches->line), switches->line,
                           "IFFLOW and IFHEAT are both false, which leaves nothing to solve; set "
                           "one to T");
    for (int k = 0; k < parameter_count(); k++)
        if (parameter_matters(parameter_info(k), settings) &&
            !check_range(session, parameter_info(k), error))
            return false;
    for (int k = 0; k < session->record->option_count; k++)
        if (!check_range(session, session->record->options[k].info, error))
            return false;
    if (session->field_table->crowded_out)
        return refuse_parameter(
            session, "NPSCAL",
            phrase_format("that leaves no place for %s, which counts as a scalar; use fewer",
                          session->field_table->crowded_out)
                .text,
            error);
    if (settings->flow && settings->norder < MIN_FLOW_NORDER)
        return refuse_parameter(session, "NORDER", "flow needs 4 or more", error);
    if (!settings->transient)
        return true;
    if (settings->end_time == 0 && settings->step_count == 0)
        return refuse_parameter(session, "NSTEPS",
                                "so is FINTIME, and an unsteady run needs an end: set one of them",
                                error);
    if (settings->filter_weight > 1)
        return refuse_parameter(session, "FILTER", "use at most 1; 0.05 is usual", error);
    if (settings->filter_weight > 0 && settings->filter_modes > settings->norder - 2)
        return refuse_parameter(session, "FILTERMODES",
                                "the filter must leave the linear modes: keep it below NORDER - 2",
                                error);
    return true;
}

static void note_parameters(Session *session)
{
    const Settings *settings = &session->settings;
    const bool advected = settings->advection;
    if (given(session, "NORDER").value == 0)
        session_note(session, "NORDER is %d by default; choose it with p20 or --set NORDER=N",
                     settings->norder);
    if (given(session, "NORDER").line == LINE_FROM_SIZE)
        session_note(session, "NORDER is %d, from lx1 in the file SIZE", settings->norder);
    if (settings->heat && settings->heat_source != 0 &&
        session->fields[FIELD_TEMPERATURE].source->statement)
        session_note(session, "the statement for QVOL takes the place of the parameter");
    if (!settings->transient)
        return;
    if (given(session, "TORDER").value == 0)
        session_note(session, "TORDER is %d by default", settings->time_order);
    if (given(session, "COURANT").value == 0 && advected && !settings->fixed_step)
        session_note(session, "COURANT is %g by default", settings->target_cfl);
    if (given(session, "DT").value == 0 && !advected && !settings->controlled_step)
        session_note(session, "DT is %g by default, as no Courant number limits the step",
                     settings->time_step);
    if (settings->end_time > 0 && settings->step_count > 0)
        session_note(session,
                     "FINTIME ends the run and NSTEPS is ignored; set FINTIME=0 to use it");
}

static bool check_unknown_lines(const Session *session, Error *error)
{
    const Record *record = session->record;
    for (int k = 0; k < record->unknown_switch_count; k++) {
        const KeptLine *kept = &record->unknown_switches[k];
        bool on = false;
        if (free_logical(&(FreeValues){.at = kept->text}, &on) && on)
            return error_input(error, session->path, kept->line,
                               "the switch \"%s\" is unknown; check its spelling, or set it to F",
                               text_skip_blanks(kept->text));
    }
    for (int k = 0; k < record->unknown_line_count; k++) {
        const char *heading = text_skip_blanks(record->unknown_lines[k].text);
        if (*heading == '[' && !text_starts_with(text_skip_blanks(heading + 1), "notes"))
            return error_input(error, session->path, record->unknown_lines[k].line,
                               "the block %s is unknown to this version of Lobatto; use "
                               "[options], [constants], [material GROUP], [boundary NAME], "
                               "[table NAME], [inflow NAME], [outlet NAME], "
                               "[probes], [particles], [integrals] or [notes]",
                               heading);
    }
    return true;
}

static bool check_history(Session *session, Error *error)
{
    const int last = session->settings.norder - 1;
    for (int k = 0; k < session->history_count; k++) {
        HistoryPoint *point = &session->history[k];
        if (point->kind == HISTORY_INTEGRAL)
            continue;
        if (point->element < 0 || point->element >= session->mesh->element_count)
            return error_input(error, session->path, point->line,
                               "a history point is in element %d; use one from 1 to %d",
                               point->element + 1, session->mesh->element_count);
        if (session->mesh->dim == 2)
            point->node[2] = 0;
        for (int axis = 0; axis < 3; axis++) {
            if (point->node[axis] < 0)
                return error_input(error, session->path, point->line,
                                   "a history point is at node %d; nodes count from 1",
                                   point->node[axis] + 1);
            if (point->node[axis] <= last)
                continue;
            point->node[axis] = last;
            session_note(session,
                         "%s:%ld: the history point is beyond NORDER, and moves to node "
                         "%d; a probe stays in place at any NORDER",
                         session->path, point->line, last + 1);
        }
    }
    Objects *objects = objects_create(session, error);
    const bool found = objects && session_check_column_names(session, objects, error);
    objects_destroy(objects);
    return found;
}

static bool check_restarts(const Session *session, Error *error)
{
    for (int k = 0; k < session->restart_count; k++) {
        const Restart *restart = &session->restarts[k];
        if (restart->path && !path_is_file(restart->path))
            return error_input(error, session->path, restart->line,
                               "the restart file %s does not exist; correct its name, or run the "
                               "session that writes it",
                               restart->path);
    }
    return true;
}

static bool check_models(Session *session, Error *error)
{
    EACH_DESCRIPTION (model, session->models)
        if (model->check && !model->check(session, error))
            return false;
    EACH_FIELD (info, session->field_table)
        if (info->symbol && session_find_constant(session, info->symbol) >= 0)
            session_note(session, "in statements, %s is the constant of that name, and not the %s",
                         info->symbol, info->name);
    return true;
}

bool session_check(Session *session, Error *error)
{
    session_notice(session);
    if (!check_unknown_lines(session, error) || !session_refuse_unsupported(session, error) ||
        !session_check_turning(session, error) || !check_parameters(session, error))
        return false;
    if (session->user_file && !session->routines_loaded)
        return true;
    if (!session_check_combination(session, error) || !session_check_forms(session, error) ||
        !check_models(session, error) || !session_check_traits(session, error) ||
        !session_check_fields(session, error) || !session_link_periodic(session, error) ||
        !session_close_fluid(session, error) || !check_history(session, error) ||
        !check_restarts(session, error) || !session_make_rows(session, error))
        return false;
    note_parameters(session);
    return true;
}
