/* The .par of Nek5000: sections of "key = value" lines. Each key is turned into the parameters and
 * switches of a .rea, noted as having no effect here, or refused. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "session/par.h"
#include "session/row.h"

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
    const bool varies = par_flag(par, "GENERAL", "variableDT", false);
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
    /* Nek5000 takes these two values for no filter. */
    const bool none = par_text(par, "GENERAL", "filterModes") ? modes == 1 : fabs(1 - ratio) < 0.01;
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
    read_stepping(par);
    read_filter(par,
                (int)fmin(fmax(sized.line == LINE_FROM_SIZE ? sized.value : order, 0), MAX_NORDER));
    read_restarts(par);
    const int axis = par_choice(par, "GENERAL", "constFlowRate", "X Y Z none") + 1;
    const bool mean = par_text(par, "GENERAL", "meanVelocity") != NULL;
    set(par, "FLOWAXIS", axis % 4 * (mean ? -1 : 1));
    copy(par, "GENERAL", mean ? "meanVelocity" : "meanVolumetricFlow", "FLOWRATE", 0);
    for (int k = 0; k < USER_PARAMETERS; k++) {
        char key[32], name[16];
        snprintf(key, sizeof key, "userParam%02d", k + 1);
        snprintf(name, sizeof name, "p%d", FIRST_USER_PARAMETER + k);
        copy(par, "GENERAL", key, name, 0);
    }
}

static void read_problem(Par *par)
{
    enum { STOKES = 1, STEADY_STOKES, STEADY_HEAT, LOW_MACH, LINEAR };
    const int equation =
        par_choice(par, "PROBLEMTYPE", "equation",
                   "incompNS stokes steadyStokes steadyHeat lowMachNS incompLinNS incompLinAdjNS");
    const bool steady = equation == STEADY_STOKES || equation == STEADY_HEAT;
    turn(par, "IFTRAN", !steady);
    turn(par, "IFLOMACH", equation == LOW_MACH);
    turn(par, "IFPERT", equation >= LINEAR);
    turn(par, "IFFLOW", par_has_section(par, "VELOCITY") && equation != STEADY_HEAT);
    turn(par, "IFNAV",
         par_flag(par, "VELOCITY", "advection", true) && !steady && equation != STOKES);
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
}

static const char *section_of(int field, char name[FIELD_NAME_SIZE])
{
    if (field < FIELD_SCALAR)
        return field_name(field, name);
    snprintf(name, FIELD_NAME_SIZE, "scalar%02d", field - FIELD_SCALAR + 1);
    return name;
}

static void read_scalar(Par *par, const char *section, int scalar)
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
    if (par_flag(par, section, "advection", true) && par_has_section(par, "VELOCITY"))
        record->scalar_advection |= bit;
    if (!par_flag(par, section, "conjugateHeatTransfer", false))
        record->whole_mesh &= ~(bit << (1 + FIELD_SCALAR));
    if (par_flag(par, section, "writeToFieldFile", true))
        session->output.scalars |= bit;
    set(par, "NPSCAL", scalar + 1);
}

/* The fields share one tolerance here, so the tightest holds for all. */
static void read_fields(Par *par)
{
    FieldChoice *output = &par->reader->session->output;
    double tolerance = INFINITY;
    for (int field = 0; field < MAX_FIELDS; field++) {
        char name[FIELD_NAME_SIZE];
        const char *section = section_of(field, name);
        if (!par_has_section(par, section) && field >= FIELD_SCALAR)
            break;
        const double own = par_number(par, section, "residualTol", 1e-7);
        if (par_has_section(par, section) && fabs(own) < fabs(tolerance))
            tolerance = own;
        if (field >= FIELD_SCALAR)
            read_scalar(par, section, field - FIELD_SCALAR);
    }
    set(par, "HELMHOLTZ", isfinite(tolerance) ? tolerance : 0);
    copy(par, "PRESSURE", "residualTol", "DIVERGENCE", 1e-5);
    copy(par, "VELOCITY", "density", "DENSITY", 1);
    copy(par, "VELOCITY", "viscosity", "VISCOS", 0);
    copy(par, "TEMPERATURE", "rhoCp", "RHOCP", 1);
    copy(par, "TEMPERATURE", "conductivity", "CONDUCT", 0);
    turn(par, "IFHEAT",
         par_choice(par, "TEMPERATURE", "solver", "helm none") != 1 &&
             par_has_section(par, "TEMPERATURE"));
    turn(par, "IFADVC",
         par_flag(par, "TEMPERATURE", "advection", true) && par_has_section(par, "VELOCITY"));
    output->coordinates = par_flag(par, "MESH", "writeToFieldFile", true);
    output->velocity = par_flag(par, "VELOCITY", "writeToFieldFile", true);
    output->pressure = par_flag(par, "PRESSURE", "writeToFieldFile", true);
    output->temperature = par_flag(par, "TEMPERATURE", "writeToFieldFile", true);
}

/* A word of a boundaryTypeMap is a name, or the letters themselves. */
static Row row_named(const char *word, int field)
{
    static const char *const names[][3] = {{"axis", "A", "A"},
                                           {"convection", NULL, "c"},
                                           {"dirichlet", "v", "t"},
                                           {"flux", NULL, "f"},
                                           {"inlet", "v", "t"},
                                           {"insulated", NULL, "I"},
                                           {"interpolated", "int", "int"},
                                           {"neumann", NULL, "f"},
                                           {"none", "E", "E"},
                                           {"outlet", "O", "I"},
                                           {"periodic", "P", "P"},
                                           {"pressure", "o", NULL},
                                           {"radiation", NULL, "r"},
                                           {"robin", NULL, "c"},
                                           {"symmetry", "SYM", "I"},
                                           {"wall", "W", NULL}};
    const int column = field == FIELD_VELOCITY ? 1 : 2;
    for (int k = 0; k < COUNT_OF(names); k++)
        if (text_equal(word, names[k][0]) && names[k][column])
            word = names[k][column];
    Row row = {.letters = "?"};
    if (*word && strlen(word) < sizeof row.letters)
        memcpy(row.letters, word, strlen(word) + 1);
    return row;
}

/* Gives the faces with a boundary number, which is the last in the first block's rows, a condition.
 */
static void map_boundary(Par *par, int field, const Field *numbered, double id, const char *word)
{
    Session *session = par->reader->session;
    const int sides = 2 * session->mesh->dim;
    Row row = row_named(word, field);
    row.numbers[ROW_NUMBERS - 1] = id;
    FaceRef partner;
    const Condition condition =
        row_to_condition(&row, session->mesh, field, (FaceRef){0}, &partner);
    if (condition.kind == BOUNDARY_OTHER && !same_text(row.letters, "int"))
        par->ok = reader_fail(par->reader,
                              "'%s' is no condition for this field; use a word such "
                              "as inlet, outlet or symmetry, or the letters of a .rea",
                              word);
    for (int k = 0; k < numbered->element_count * sides; k++)
        if (numbered->conditions[numbered->faces[k].condition].spare[ROW_NUMBERS - 1] == id &&
            k / sides < session->fields[field].element_count)
            session_replace_condition(session, field, (FaceRef){k / sides, k % sides}, &condition);
}

static void map_field(Par *par, int field, int first_field)
{
    Session *session = par->reader->session;
    const Field *numbered = &session->fields[first_field];
    const char *ids = par_text(par, "MESH", "boundaryIDMap");
    char name[FIELD_NAME_SIZE];
    const char *list = par_text(par, section_of(field, name), "boundaryTypeMap");
    FreeValues values = {.at = ids ? ids : ""};
    if (list && session->fields[field].element_count == 0) {
        session_open_field(session, field, session->mesh->element_count);
        for (size_t k = 0; k < session_face_index(session, (FaceRef){numbered->element_count, 0});
             k++)
            session->fields[field].faces[k].partner = numbered->faces[k].partner;
    }
    for (int k = 1; list && *list && par->ok; k++) {
        const size_t length = strcspn(list, ",");
        char *word = text_trimmed_copy(list, length);
        double id = k;
        if (ids && !free_number(&values, &id))
            par->ok =
                reader_fail(par->reader, "boundaryIDMap has no number for '%s'; add one", word);
        else
            map_boundary(par, field, numbered, id, word);
        free(word);
        list += length + (list[length] == ',');
    }
}

static void read_mesh_file(Par *par)
{
    Session *session = par->reader->session;
    const double first =
        par_number(par, "MESH", "firstBCFieldIndex", session->settings.flow ? 1 : 2);
    if (par->ok && !(first >= 1 && first <= MAX_FIELDS))
        par->ok = reader_fail(par->reader, "there is no field %g; the velocity is field 1", first);
    const double blocks = par_number(par, "MESH", "numberOfBCFields", 0);
    char *path = string_format("%s.re2", session->stem);
    par->ok = par->ok && read_re2(session, path, (int)first - 1, par->reader->error);
    free(path);
    for (int field = 0; par->ok && blocks > 0 && field < MAX_FIELDS; field++)
        if (field + 1 >= first + blocks)
            session_clear_conditions(session, field);
    /* The block that holds the numbers goes last. */
    for (int field = MAX_FIELDS - 1; par->ok && field >= 0; field--)
        map_field(par, field, (int)first - 1);
    if (!par_flag(par, "TEMPERATURE", "conjugateHeatTransfer", false) && par->ok &&
        session->settings.heat && session_has_solids(session))
        par->ok =
            reader_fail(par->reader, "the mesh has solids, and a temperature that leaves them "
                                     "out is not supported; set conjugateHeatTransfer = yes");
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
    read_problem(&par);
    read_fields(&par);
    session->record->foreign = true;
    session_derive(session);
    par.ok = par.ok && check_whole(&par);
    read_mesh_file(&par);
    const bool ok = par.ok && par_check_rest(&par);
    par_release(&par);
    return ok;
}
