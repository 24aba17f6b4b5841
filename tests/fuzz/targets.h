/* Every parser behind one interface, for the fuzzer and for the tests that replay its inputs.
 *
 * A target works in a scratch copy of one folder of tests/fuzz/samples, where the input takes the
 * place of one file. */
#ifndef LOBATTO_TESTS_FUZZ_TARGETS_H
#define LOBATTO_TESTS_FUZZ_TARGETS_H

#include <stdio.h>

#include "gui/interpreter.h"

/* Reads `path`, and prints to `result` what it has understood. */
typedef bool FuzzReader(const char *path, FILE *result, Error *error);

/* The ways in which cutting a file short may leave a whole one (docs/reference/input.md). */
enum {
    CUT_AT_LINE = 1, /* it reads as if cut at the end of this line or of the one before */
    CUT_NOTED = 2,   /* a note names the file and the line */
    CUT_IN_WORDS = 4 /* the rest of the last line makes sense by itself */
};
enum { NEVER_CUT = -1 }; /* in place of those: it is no format of ours */

typedef struct {
    const char *name, *folder, *file;
    FuzzReader *read;
    int cuts;
    int whole_parts;      /* how many other files a cut between its parts may leave */
    const char *samples;  /* a pattern for those in the folder, if not just `file` */
    const char *examples; /* some for further seeds, from the repository's root; or NULL */
} FuzzTarget;

/* The last has a NULL name. */
extern const FuzzTarget fuzz_targets[];

/* Goes from the repository's root into a new scratch folder, and back. */
void *fuzz_enter(const FuzzTarget *target);
void fuzz_leave(void *place);

/* Aborts if the input is refused without a message, or not as bad input. */
bool fuzz_feed(const FuzzTarget *target, const void *bytes, size_t size, FILE *result,
               Error *error);

/* Prints to `result` the commands that are run, and what they say. */
void fuzz_listen(Interpreter *interpreter, FILE *result);

/* confine.c: lets the next input do a little work. */
void confine_renew(void);

FuzzReader read_text, read_formulas, read_table, read_session, read_nek5000_case, read_mesh_file,
    read_user_file, read_fields, read_checkpoint;
FuzzReader read_arrays;
FuzzReader read_import, read_boundary_faces, read_pre_script, read_journal, read_run_log;
FuzzReader read_post_script, read_history, read_tracks, read_streamlines, read_index, read_summary,
    read_provenance;
FuzzReader read_measurements, read_labels, read_form;
FuzzReader read_arguments, read_sweep_state, read_sweep_inputs, read_verdict;

#endif
