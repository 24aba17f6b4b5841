#include "targets.h"

#include <glob.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "tests/unit/fixture.h"

enum { LINES = CUT_AT_LINE | CUT_NOTED, SCRIPT = LINES | CUT_IN_WORDS };

const FuzzTarget fuzz_targets[] = {
    {"text", "session", "case.pre", read_text, NEVER_CUT, 0, NULL, "tests/fuzz/samples/*/*"},
    {"formula", "session", "statements.txt", read_formulas, NEVER_CUT, 0, NULL, NULL},
    {"table", "session", "inflow.csv", read_table, LINES, 0, NULL, "examples/*/*.flow"},
    {"rea", "session", "case.rea", read_session, 0, 0, NULL, "examples/*/*.rea"},
    {"classic", "session", "classic.rea", read_session, CUT_NOTED, 0, NULL, NULL},
    {"par", "nek5000", "case.par", read_nek5000_case, LINES, 0, NULL, NULL},
    {"size", "nek5000", "SIZE", read_nek5000_case, 0, 0, NULL, NULL},
    {"probes", "nek5000", "case.his", read_nek5000_case, CUT_NOTED, 1, NULL, NULL},
    {"re2", "nek5000", "case.re2", read_mesh_file, 0, 1, NULL, NULL},
    {"own-re2", "nek5000", "own.re2", read_mesh_file, 0, 0, NULL, NULL},
    {"usr", "nek5000", "routines.f", read_user_file, NEVER_CUT, 0, NULL, "examples/*/*.us*r"},
    {"field", "session", "case.fld", read_fields, 0, 0, "*.fld*", NULL},
    {"dumps", "session", "dumps.txt", read_fields, 0, 1, NULL, NULL},
    {"checkpoint", "session", "case.chk", read_checkpoint, 0, 0, NULL, NULL},
    {"gmsh", "meshes", "mesh.msh", read_import, 0, 1, "*.msh", NULL},
    {"universal", "meshes", "mesh.unv", read_import, 0, 1, NULL, NULL},
    {"genbox", "meshes", "mesh.box", read_import, 0, 0, NULL, NULL},
    {"plot3d", "meshes", "mesh.xyz", read_import, CUT_NOTED, 0, "*.xyz", NULL},
    {"vtu", "meshes", "mesh.vtu", read_import, 0, 0, "*.vtu", NULL},
    {"vtp", "meshes", "inlet.vtp", read_boundary_faces, 0, 0, NULL, NULL},
    {"arrays", "meshes", "mesh.cells", read_arrays, NEVER_CUT, 0, "*.cells", NULL},
    {"pre", "session", "case.pre", read_pre_script, SCRIPT, 0, "*.pre",
     "examples/*/*.pre tests/fuzz/samples/*/each.pre"},
    {"journal", "session", "lost.journal", read_journal, 0, 0, NULL, NULL},
    {"log", "session", "run.txt", read_run_log, NEVER_CUT, 0, NULL, "tests/fuzz/samples/*/*.his"},
    {"post", "session", "case.post", read_post_script, SCRIPT, 0, "*.post",
     "examples/*/*.post tests/fuzz/samples/*/each.post"},
    {"view", "session", "case.post", read_post_script, 0, 0, "saved.view", NULL},
    {"history", "session", "case.his", read_history, LINES, 0, NULL, "tests/fuzz/samples/*/*.his"},
    {"tracks", "session", "case.trk", read_tracks, CUT_AT_LINE, 0, NULL, NULL},
    {"streamlines", "session", "case.str", read_streamlines, SCRIPT, 0, NULL, NULL},
    {"index", "session", "case.nek5000", read_index, 0, 0, NULL, NULL},
    {"used", "session", "earlier.used", read_provenance, 0, 0, NULL, NULL},
    {"summary", "session", "summary.csv", read_summary, CUT_AT_LINE, 0, NULL, NULL},
    {"measured", "session", "measured.csv", read_measurements, LINES, 0, NULL, NULL},
    {"label", "session", "labels.txt", read_labels, NEVER_CUT, 0, NULL, NULL},
    {"form", "session", "form.txt", read_form, NEVER_CUT, 0, NULL, NULL},
    {"arguments", "session", "arguments", read_arguments, NEVER_CUT, 0, "*.arguments", NULL},
    {"sweep", "session", "case.his", read_sweep_state, CUT_AT_LINE, 0, NULL, NULL},
    {"inputs", "session", "earlier.inputs", read_sweep_inputs, CUT_AT_LINE, 0, NULL, NULL},
    {"verdict", "session", "case.json", read_verdict, 0, 0, NULL, NULL},
    {0},
};

static void say(void *result, const char *line)
{
    fprintf(result, "%s\n", line);
}

static void echo(void *result, const Command *command, const char *line)
{
    (void)command;
    say(result, line);
}

void fuzz_listen(Interpreter *interpreter, FILE *result)
{
    *interpreter_hooks(interpreter) = (InterpreterHooks){result, say, echo, NULL};
}

void *fuzz_enter(const FuzzTarget *target)
{
    char *samples = realpath("tests/fuzz/samples", NULL);
    char *pattern = string_format("tests/fuzz/samples/%s/*", target->folder);
    glob_t files;
    void *place = NULL;
    if (!samples || glob(pattern, 0, NULL, &files) != 0 || fixture_enter_folder(&place) != 0)
        abort();
    for (size_t k = 0; k < files.gl_pathc; k++) {
        const char *name = path_name(files.gl_pathv[k]);
        char *source = string_format("%s/%s/%s", samples, target->folder, name);
        size_t size = 0;
        char *bytes = fixture_load(source, &size);
        fixture_save(name, bytes, size);
        free(bytes);
        free(source);
    }
    globfree(&files);
    free(pattern);
    free(samples);
    setenv("LOBATTO_CACHE", "cache", 1);
    return place;
}

void fuzz_leave(void *place)
{
    fixture_leave_folder(&place);
}

bool fuzz_feed(const FuzzTarget *target, const void *bytes, size_t size, FILE *result, Error *error)
{
    remove(target->file); /* some file systems wait for the disk when one is overwritten */
    fixture_save(target->file, bytes, size);
    confine_renew();
    *error = (Error){0};
    if (target->read(target->file, result, error))
        return true;
    if (error->status != STATUS_BAD_INPUT || !*error->message) {
        fprintf(stderr, "status %d, with the message \"%s\"\n", error->status, error->message);
        abort();
    }
    return false;
}
