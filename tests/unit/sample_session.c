#include "sample_session.h"

#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "models/descriptions.h"
#include "session/read/read.h"

const char sample_text[] =
    " ****** PARAMETERS *****\n"
    "   2.610000     NEKTON VERSION\n"
    "   2 DIMENSIONAL RUN\n"
    "  27 PARAMETERS FOLLOW\n"
    " 2. DENSITY\n -40. VISCOS\n 3 BETAG\n 90 GTHETA\n 0.125 mine\n 0\n 1.5 RHOCP\n 1/8 CONDUCT\n"
    " 7 QVOL\n 0 FINTIME\n 1.0D1 NSTEPS\n -0.01 DT\n 0\n 0\n 5 IOSTEP\n 0\n 0\n 0\n 0\n 6 NORDER\n"
    " -1E-4 DIVERGENCE\n 1E-9 HELMHOLTZ\n 0 NPSCAL\n 0.01\n 0.02\n 0.5 COURANT\n -2 TORDER\n"
    "   0 Lines of passive scalar data follows\n"
    "   6 LOGICAL SWITCHES FOLLOW\n"
    " T IFFLOW\n T IFHEAT\n T IFTRAN\n 2*T, 9*F IFNAV & IFADVC\n F IFAXIS\n F IFSTRS\n"
    " 4. 4. -1. -1. XFAC,YFAC,XZERO,YZERO\n"
    " **MESH DATA**\n"
    " 2 2 2 NEL,NDIM,NELV\n"
    " ELEMENT 1 [ 1a] GROUP 0\n 0 1 1 0\n 0 0 1 1\n"
    " ELEMENT 2 [ 1b] GROUP 0\n 1 2 2 1\n 0 0 1 1\n"
    " ***** CURVED SIDE DATA *****\n"
    " 1 Curved sides follow\n"
    "  3  2   5.00000       0.00000       0.00000       0.00000       0.00000     C\n"
    " ***** BOUNDARY CONDITIONS *****\n"
    " ***** FLUID BOUNDARY CONDITIONS *****\n"
    " W    1  1\n"
    " E    1  2   2.00000       4.00000\n"
    " V    1  3 0.1500000E+01-0.2500000E+00\n"
    " v    1  4\n"
    " W    2  1\n"
    " O    2  2\n"
    " SYM  2  3\n"
    " E    2  4   1.00000       2.00000\n"
    " ***** THERMAL BOUNDARY CONDITIONS *****\n"
    " T    1  1   100.000\n"
    " E    1  2\n"
    " C    1  3   20.0000       3.00000\n"
    " t    1  4   1.00000       7.00000\n"
    "TEMP = 4*Y\n"
    " T    2  1   100.000\n"
    " O    2  2\n"
    " I    2  3\n"
    " E    2  4\n"
    " 0 PRESOLVE/RESTART OPTIONS *****\n"
    " 7 INITIAL CONDITIONS *****\n"
    "       UX = SPEED*Y\nC Default\nC Default\nC\n       TEMP = X\nC\nC\n"
    " ***** DRIVE FORCE DATA *****\n"
    " 4 Lines of Drive force data follow\n"
    "C\n       FFY = -VISCOS*TEMP - 1\nC\nC\n"
    " ***** Variable Property Data *****\n"
    " 1 Lines follow.\n 0 PACKETS OF DATA FOLLOW\n"
    " ***** HISTORY AND INTEGRAL DATA *****\n"
    " 1 POINTS.\n"
    " UV  T    H      6    2    1    2\n"
    " ***** OUTPUT FIELD SPECIFICATION *****\n"
    " 6 SPECIFICATIONS FOLLOW\n"
    " F COORDINATES\n T VELOCITY\n F PRESSURE\n T TEMPERATURE\n F GRADIENT\n 0 PASSIVE SCALARS\n"
    " ***** OBJECT SPECIFICATION *****\n"
    "       1 Surface Objects\n"
    "       2 Members in the surface object     floor\n 1 1\n 2 1\n"
    " 0 Volume Objects\n 0 Edge Objects\n 0 Point Objects\n"
    " ***** LOBATTO DATA ***** VERSION 1\n"
    "# A channel\n"
    "[constants]\nRE = 1/VISCOS\nSPEED = RE/10 # at the top\n"
    "[boundary the inlet]\nfaces = 1:4\nUX = SPEED*Y*(1 - Y)\n"
    "[probes]\nwake = 1.5, 1/4\n"
    "[notes]\nAny text.\n"
    "[end]\n";

Session *sample_read(Edits edits, Error *error)
{
    char *text = string_copy(sample_text);
    for (int k = 0; k < COUNT_OF(edits.pieces) && edits.pieces[k]; k += 2) {
        const char *at = strstr(text, edits.pieces[k]);
        assert_non_null(at);
        char *edited = string_format("%.*s%s%s", (int)(at - text), text, edits.pieces[k + 1],
                                     at + strlen(edits.pieces[k]));
        free(text);
        text = edited;
    }
    fixture_save("case.rea", text, strlen(text));
    free(text);
    return session_read("case", model_descriptions(), error);
}

Session *sample_open(Edits edits)
{
    Error error;
    Session *session = sample_read(edits, &error);
    ASSERT_OK(session, &error);
    return session;
}

double sample_evaluate(const Session *session, const Value *value)
{
    Error error;
    Formula *formula = session_formula(session, value, &error);
    ASSERT_OK(formula, &error);
    const double x = 2, y = 0.25;
    double result = 0;
    formula_evaluate(formula, &(FormulaInput){.array = {&x, &y}}, 1, &result);
    formula_destroy(formula);
    return result;
}

const Condition *sample_condition(const Session *session, int field, int element, int face)
{
    return session_condition(session, field, element - 1, mesh_face_from_number(face));
}
