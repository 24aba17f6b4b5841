#include "session/read/nek5000_case.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "session/derive.h"
#include "session/notes.h"
#include "session/read/size_file.h"
#include "session/record.h"
#include "session/values.h"

static bool lacks_size(const SizeFile *size, const char *name, Error *error)
{
    if (size->last_line == 0)
        return error_input(error, size->paths.items[0], 1,
                           "the file is empty; copy or write it again");
    return error_input(error, size->paths.items[0], size->last_line,
                       "the file ends without a value for %s; add \"parameter (%s=...)\", unless "
                       "the file is cut off",
                       name, name);
}

/* A SIZE declares its names at the top, and ends by including SIZE.inc or, if it is old, with
 * common blocks. One with neither is whole only if each name has its value. */
static bool check_declarations(const SizeFile *size, Error *error)
{
    bool ended = size->standard, whole = true;
    for (int k = 0; k < size->statement_count; k++)
        ended |= text_starts_with(size->statements[k].text, "common");
    for (int k = 0; !ended && whole && k < size->statement_count; k++) {
        const char *at = size->statements[k].text;
        if (!text_starts_with(at, "integer"))
            continue;
        for (at += size_type_length(at); whole && *at;) {
            const size_t length = text_name_length(at);
            char *name = text_trimmed_copy(at, length);
            whole = length == 0 || size_file_find(size, name) || lacks_size(size, name, error);
            free(name);
            at += length ? length : 1;
        }
    }
    return whole;
}

/* lx2 counts the pressure's points: lx1 for the split scheme, and lx1 - 2 for Uzawa. */
static bool take_sizes(Session *session, const SizeFile *size, Error *error)
{
    const SizeParameter *lx1 = size_file_find(size, "lx1"), *lx2 = size_file_find(size, "lx2");
    if (!lx1 && !size->standard)
        return lacks_size(size, "lx1", error);
    if (!lx1) {
        session_note(session, "%s has no lx1, so it does not give NORDER", size->paths.items[0]);
        return true;
    }
    if (!isfinite(lx1->number))
        return error_input(error, lx1->path, lx1->line,
                           "lx1 gives NORDER, but is not a plain number; write it as one");
    if (lx2 && lx2->number != lx1->number && lx2->number != lx1->number - 2)
        return error_input(error, lx2->path, lx2->line,
                           "lx2 chooses the scheme; make it lx1 or lx1-2");
    record_set_parameter(session->record, parameter_number("NORDER"), lx1->number, LINE_FROM_SIZE);
    if (lx2)
        record_set_switch(session->record, "IFSPLIT", lx2->number == lx1->number, LINE_FROM_SIZE);
    session_derive(session);
    return true;
}

bool session_read_size(Session *session, Error *error)
{
    char *path = path_beside(session->path, "SIZE");
    Record *record = session->record;
    record->sized = !record->ours && path_is_file(path);
    SizeFile *size = record->sized ? size_file_read(path, error) : NULL;
    const bool ok = !record->sized ||
                    (size && check_declarations(size, error) && take_sizes(session, size, error));
    size_file_destroy(size);
    free(path);
    return ok;
}

/* To Nek5000 a group only chooses properties, but in NEKTON and in pre a positive one is solid.
 * `labels` is true if the mesh is known to be made for Nek5000. */
static void choose_solids(Session *session, bool labels)
{
    const Settings *settings = &session->settings;
    int count = 0;
    for (int element = 0; element < session->fluid_element_count; element++)
        count += session_group(session, element) > 0;
    if (count == 0 || session_key_line(session, "IFNELV"))
        return;
    if (labels)
        record_set_switch(session->record, "IFNELV", true, 0);
    if (!settings->flow && !settings->advection)
        return;
    session_remark(
        session, phrase_format(labels ? "as in Nek5000, elements within NELV are fluid, though %d "
                                        "have a positive group; IFNELV=F makes those solid"
                                      : "%d elements within NELV are solid by their positive "
                                        "group; IFNELV=T makes them fluid, as in Nek5000",
                               count));
}

static void choose_stress_form(Session *session)
{
    const Settings *settings = &session->settings;
    const bool varies = settings->user_properties || settings->user_property_switch;
    if (!settings->flow || settings->stress_form ||
        !(settings->rotational_periodicity || (varies && settings->split)))
        return;
    session_note(session, "as in Nek5000, the stress formulation is used with %s",
                 settings->rotational_periodicity ? "cyclic boundaries"
                                                  : "variable properties and lx2 = lx1");
    record_set_switch(session->record, "IFSTRS", true, 0);
}

/* There it is the rate that turns the forcing on, and the axis is x unless another is given. */
static void choose_forcing(Session *session)
{
    const Settings *settings = &session->settings;
    const bool rate = settings->flow_rate != 0;
    if (!settings->flow || rate == (settings->forced_flow_axis != 0) ||
        (!rate && session->user_file)) /* which may yet give one */
        return;
    session_note(session, rate ? "as in Nek5000, FLOWRATE (p55) forces a flow along x"
                               : "as in Nek5000, a flow rate of 0 forces no flow");
    record_set_parameter(session->record, parameter_number("FLOWAXIS"), rate, 0);
}

void session_add_implied(Session *session)
{
    const Record *record = session->record;
    const bool compiled = record->sized || text_equal(path_extension(session->path), ".par");
    const bool usr = session->user_file && text_equal(path_extension(session->user_file), ".usr");
    if (record->foreign || record->sized)
        choose_solids(session, record->foreign && compiled && !record->own_mesh);
    if (record->sized || (record->foreign && (compiled || usr))) {
        choose_stress_form(session);
        choose_forcing(session);
    }
    session_derive(session);
}
