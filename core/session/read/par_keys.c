/* The .par of Nek5000: sections of "key = value" lines. Each key is turned into the parameters and
 * switches of a .rea, noted as having no effect here, or refused. */
#include "session/read/par_keys.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/conditions.h"
#include "session/derive.h"
#include "session/notes.h"
#include "session/read/given_velocity.h"
#include "session/read/par.h"
#include "session/read/par_conditions.h"
#include "session/read/restart.h"

enum { FIRST_USER_PARAMETER = 171, USER_PARAMETERS = 20 };

static void set(Par *par, const char *name, double value)
{
    record_set_parameter(par->reader->session->record, parameter_number(name), value,
                         par->reader->line);
}

static void turn(Par *par, const char *name, bool value)
{
    record_set_switch(par->reader->session->record, name, value, par->reader->line);
}

/* Sets a parameter from a key, or else to `usual`. */
static void copy(Par *par, const char *section, const char *key, const char *name, double usual)
{
    set(par, name, par_number(par, section, key, usual));
}

static void read_stepping(Par *par)
{
    const bool timed = par_choice(par, "GENERAL", "stopAt", "numSteps endTime") == 1;
    const double steps = par_number(par, "GENERAL", "numSteps", 0);
    set(par, "NSTEPS", timed ? 0 : steps);
    const double end = par_number(par, "GENERAL", "endTime", 0);
    set(par, "FINTIME", timed ? end : 0);
    if (timed)
        par_require(par, "GENERAL", "endTime", "stopAt");
    par_pass_over(par, "GENERAL", timed ? "numSteps" : "endTime",
                  timed ? "with stopAt = endTime" : "without stopAt = endTime");
    const bool varies = par_flag(par, "GENERAL", "variableDT", false);
    if (!varies && par_number(par, "GENERAL", "dt", 0) != 0)
        par_pass_over(par, "GENERAL", "initialDT", "without variableDT = yes");
    set(par, "DT", (varies ? 1 : -1) * fabs(par_number(par, "GENERAL", "dt", 0)));
    copy(par, "GENERAL", "initialDT", "DTFIRST", 0);
    copy(par, "GENERAL", "targetCFL", "COURANT", 0.5);
    const int order = par_choice(par, "GENERAL", "timeStepper", "BDF1 BDF2 BDF3") + 1;
    set(par, "TORDER", order > 0 ? order : 2);
    turn(par, "IFCHAR", par_choice(par, "GENERAL", "extrapolation", "standard OIFS") == 1);
    set(par, "DEALIAS", par_flag(par, "GENERAL", "dealiasing", true) ? 0 : -1);
    const bool by_time = par_choice(par, "GENERAL", "writeControl", "timeStep runTime") == 1;
    copy(par, "GENERAL", "writeInterval", by_time ? "IOTIME" : "IOSTEP", 0);
    set(par, "IODOUBLE", par_flag(par, "GENERAL", "writeDoublePrecision", false));
}

static void read_filter(Par *par, int order)
{
    const bool filters = par_choice(par, "GENERAL", "filtering", "none explicit") == 1;
    const double weight = par_number(par, "GENERAL", "filterWeight", 0);
    const double ratio = par_number(par, "GENERAL", "filterCutoffRatio", 1);
    const double modes = par_number(par, "GENERAL", "filterModes", round(order * (1 - ratio)));
    const bool counted = par_text(par, "GENERAL", "filterModes");
    static const char *const keys[] = {"filterWeight", "filterModes", "filterCutoffRatio"};
    for (int k = 0; !filters && k < COUNT_OF(keys); k++)
        par_pass_over(par, "GENERAL", keys[k], "without filtering = explicit");
    if (filters) {
        par_require(par, "GENERAL", "filterWeight", "filtering");
        if (counted)
            par_pass_over(par, "GENERAL", "filterCutoffRatio", "beside filterModes");
        else
            par_require(par, "GENERAL", "filterCutoffRatio", "filtering");
    }
    /* Nek5000 takes these values for no filter. */
    const bool none = counted ? modes < 2 : fabs(1 - ratio) < 0.01;
    if (filters && none)
        session_note(
            par->reader->session,
            "as in Nek5000, there is no filter with filterModes 1, or with filterCutoffRatio 1");
    set(par, "FILTER", filters && !none ? weight : 0);
    set(par, "FILTERMODES", fmax(modes - 1, 0));
}

static void read_restarts(Par *par)
{
    const char *list = par_text(par, "GENERAL", "startFrom");
    while (list && *list && par->ok) {
        const size_t length = strcspn(list, ",");
        char *line = text_trimmed_copy(list, length);
        par->ok = !*line || same_text(line, "0") || read_restart(par->reader, line);
        free(line);
        list += length + (list[length] == ',');
    }
}

static void read_flow_rate(Par *par)
{
    const int axis = (par_choice(par, "GENERAL", "constFlowRate", "X Y Z none") + 1) % 4;
    const bool mean = par_text(par, "GENERAL", "meanVelocity") != NULL;
    const char *key = mean ? "meanVelocity" : "meanVolumetricFlow";
    if (mean)
        par_pass_over(par, "GENERAL", "meanVolumetricFlow", "beside meanVelocity");
    if (axis == 0) {
        par_pass_over(par, "GENERAL", key, "without constFlowRate");
        return;
    }
    par_require(par, "GENERAL", par_text(par, "GENERAL", key) ? key : "meanVelocity",
                "constFlowRate");
    (void)par_text(par, "GENERAL", "constFlowRate"); /* for its line */
    set(par, "FLOWAXIS", mean ? -axis : axis);
    copy(par, "GENERAL", key, "FLOWRATE", 0);
    const Record *record = par->reader->session->record;
    if (mean && record_parameter(record, parameter_number("FILTER")).value > 0 &&
        record_parameter(record, parameter_number("FILTERMODES")).value == 0)
        session_note(par->reader->session,
                     "the filter acts as asked; Nek5000 drops one of a single mode if meanVelocity "
                     "is given");
}

static void read_general(Par *par)
{
    const Record *record = par->reader->session->record;
    const Parameter sized = record_parameter(record, parameter_number("NORDER"));
    const double order = par_number(par, "GENERAL", "polynomialOrder", -1) + 1;
    const bool split = par_flag(par, "GENERAL", "pnpnFormulation", false);
    if (sized.line != LINE_FROM_SIZE) {
        set(par, "NORDER", order);
        turn(par, "IFSPLIT", split);
    }
    if (sized.line == LINE_FROM_SIZE && order != sized.value)
        par_pass_over(par, "GENERAL", "polynomialOrder", "beside lx1 in SIZE");
    if (sized.line == LINE_FROM_SIZE && split != par->reader->session->settings.split)
        par_pass_over(par, "GENERAL", "pnpnFormulation", "beside lx2 in SIZE");
    read_stepping(par);
    read_filter(par,
                (int)fmin(fmax(sized.line == LINE_FROM_SIZE ? sized.value : order, 0), MAX_NORDER));
    read_restarts(par);
    read_flow_rate(par);
    for (int k = 0; k < USER_PARAMETERS; k++) {
        char key[32], name[16];
        snprintf(key, sizeof key, "userParam%02d", k + 1);
        snprintf(name, sizeof name, "p%d", FIRST_USER_PARAMETER + k);
        copy(par, "GENERAL", key, name, 0);
    }
}

/* Returns whether a scalar is advected unless its section says otherwise. */
static bool read_problem(Par *par)
{
    enum { STOKES = 1, STEADY_STOKES, STEADY_HEAT, LOW_MACH, LINEAR };
    const int equation =
        par_choice(par, "PROBLEMTYPE", "equation",
                   "incompNS stokes steadyStokes steadyHeat lowMachNS incompLinNS incompLinAdjNS");
    const bool steady = equation == STEADY_STOKES || equation == STEADY_HEAT;
    turn(par, "IFTRAN", !steady);
    turn(par, "IFLOMACH", equation == LOW_MACH);
    turn(par, "IFPERT", equation >= LINEAR);
    const bool flow = par_has_section(par, "VELOCITY") && equation != STEADY_HEAT;
    turn(par, "IFFLOW", flow);
    /* The keys of a field's own section override the equation. */
    const bool inertia = par_flag(par, "VELOCITY", "advection", !steady && equation != STOKES);
    turn(par, "IFNAV", inertia && !steady);
    if (inertia && equation == STOKES)
        session_note(par->reader->session,
                     "as in Nek5000, advection in [VELOCITY] overrides equation = stokes");
    if (inertia && steady)
        par_pass_over(par, "VELOCITY", "advection", "with a steady equation");
    const bool carried = flow || session_may_be_given_velocity(par->reader->session);
    turn(par, "IFADVC",
         par_flag(par, "TEMPERATURE", "advection", carried && equation != STEADY_HEAT));
    static const char *const switches[][2] = {{"axiSymmetry", "IFAXIS"},
                                              {"swirl", "IFAZIV"},
                                              {"cyclicBoundaries", "IFCYCLIC"},
                                              {"stressFormulation", "IFSTRS"},
                                              {"variableProperties", "IFUSERVP"}};
    for (int k = 0; k < COUNT_OF(switches); k++)
        turn(par, switches[k][1], par_flag(par, "PROBLEMTYPE", switches[k][0], false));
    if (par_flag(par, "PROBLEMTYPE", "dp0dt", false))
        turn(par, "IFLOMACH", true);
    copy(par, "PROBLEMTYPE", "numberOfPerturbations", "NPERT", 0);
    const int motion = par_choice(par, "MESH", "motion", "none elasticity user");
    turn(par, "IFMVBD", motion > 0);
    turn(par, "IFUSERMV", motion == 2);
    copy(par, "MESH", "viscosity", "MESHRATIO", 0);
    return carried;
}

static void read_scalar(Par *par, const char *section, int scalar, bool carried)
{
    Session *session = par->reader->session;
    Record *record = session->record;
    const uint64_t bit = (uint64_t)1 << scalar;
    (void)par_choice(par, section, "solver", "helm");
    for (int k = PROPERTY_DIFFUSIVITY; k <= PROPERTY_CAPACITY; k++) {
        Parameter *property = &record->scalar_properties[k][scalar];
        property->value =
            par_number(par, section, k == PROPERTY_CAPACITY ? "density" : "diffusivity", 1);
        property->line = par->reader->line;
    }
    if (!par_text(par, section, "diffusivity") &&
        !par_flag(par, "PROBLEMTYPE", "variableProperties", false))
        session_note(session, "[%s] has no diffusivity, so that is 1", section);
    if (par_flag(par, section, "advection", carried))
        record->scalar_advection |= bit;
    if (!par_flag(par, section, "conjugateHeatTransfer", false))
        record->whole_mesh &= ~(bit << (1 + FIELD_SCALAR));
    if (par_flag(par, section, "writeToFieldFile", true))
        session->output.scalars |= bit;
    set(par, "NPSCAL", scalar + 1);
}

/* The fields share one tolerance here, so the tightest holds for all. */
static void read_fields(Par *par, bool carried)
{
    FieldChoice *output = &par->reader->session->output;
    double tolerance = INFINITY;
    for (int field = 0; field < MAX_FIELDS; field++) {
        char name[FIELD_NAME_SIZE];
        const char *section = par_field_section(field, name);
        if (!par_has_section(par, section) && field >= FIELD_SCALAR)
            break;
        const double own = par_number(par, section, "residualTol", 1e-7);
        if (par_has_section(par, section) && fabs(own) < fabs(tolerance))
            tolerance = own;
        if (field >= FIELD_SCALAR)
            read_scalar(par, section, field - FIELD_SCALAR, carried);
    }
    set(par, "HELMHOLTZ", isfinite(tolerance) ? tolerance : 0);
    copy(par, "PRESSURE", "residualTol", "DIVERGENCE", 1e-5);
    copy(par, "VELOCITY", "density", "DENSITY", 1);
    copy(par, "VELOCITY", "viscosity", "VISCOS", 0);
    copy(par, "TEMPERATURE", "rhoCp", "RHOCP", 1);
    copy(par, "TEMPERATURE", "conductivity", "CONDUCT", 0);
    const bool flow = par_has_section(par, "VELOCITY"),
               thermal = par_has_section(par, "TEMPERATURE");
    const bool heat = par_choice(par, "TEMPERATURE", "solver", "helm none") != 1 && thermal;
    turn(par, "IFHEAT", heat);
    /* Nek5000 sets a temperature up whenever it solves a scalar. */
    Session *session = par->reader->session;
    const bool frozen = !heat && par_has_section(par, "SCALAR01") && session->user_file &&
                        text_equal(path_extension(session->user_file), ".usr");
    turn(par, "IFFROZEN", frozen);
    if (thermal && !heat)
        session_note(session, frozen
                                  ? "with solver = none, the temperature keeps its initial values"
                                  : "with solver = none, the temperature is left out: it has "
                                    "initial values only beside a scalar and a .usr");
    output->coordinates = par_flag(par, "MESH", "writeToFieldFile", true);
    output->velocity = par_flag(par, "VELOCITY", "writeToFieldFile", flow);
    output->pressure = par_flag(par, "PRESSURE", "writeToFieldFile", flow);
    output->temperature = par_flag(par, "TEMPERATURE", "writeToFieldFile", thermal);
}

/* What a cut takes away. A property may come from --set, so only the last section must have it. */
static bool check_whole(Par *par)
{
    const Session *session = par->reader->session;
    const Settings *settings = &session->settings;
    if (!par_has_section(par, "GENERAL"))
        return par_lacks(par, "a section [GENERAL]");
    if (!par_has_section(par, "VELOCITY") && !par_has_section(par, "TEMPERATURE") &&
        settings->scalar_count == 0)
        return par_lacks(par, "a section for a field, such as [VELOCITY] or [TEMPERATURE]");
    const char *last = par->entries[par->count - 1].section;
    const char *key = text_equal(last, "VELOCITY") && settings->flow      ? "viscosity"
                      : text_equal(last, "TEMPERATURE") && settings->heat ? "conductivity"
                                                                          : NULL;
    if (key && !par_text(par, last, key) && !session_has_user_properties(session))
        return par_lacks(par, phrase_format("the %s in [%s]", key, last).text);
    return par->ok;
}

bool read_par(Reader *reader)
{
    Session *session = reader->session;
    Par par = par_read(reader);
    read_general(&par);
    const bool carried = read_problem(&par);
    read_fields(&par, carried);
    session->record->foreign = true;
    session_derive(session);
    par.ok = par.ok && check_whole(&par);
    par_read_conditions(&par);
    const bool ok = par.ok && par_check_rest(&par);
    par_release(&par);
    return ok;
}
