/* The keys of a .par file. Sections, keys and keywords may have any letter case. A section whose
 * name begins with an underscore is the user's own.
 *
 * Asking for a key marks it as used, and makes its line the reader's; a missing one has line 0.
 * The first fault clears `ok` and is the one reported, so a series of questions needs one check. */
#ifndef LOBATTO_SESSION_READ_PAR_H
#define LOBATTO_SESSION_READ_PAR_H

#include "session/read/reader.h"

/* A section's heading is an entry with no key. */
typedef struct {
    char *section, *key, *value;
    long line;
    bool used;
} ParEntry;

typedef struct {
    Reader *reader; /* borrowed */
    int count;
    ParEntry *entries; /* [count] */
    bool ok;
} Par;

Par par_read(Reader *reader);
void par_release(Par *par);

/* Reports that at the last line, and returns false. */
bool par_lacks(Par *par, const char *what);

bool par_has_section(const Par *par, const char *section);

/* "velocity", "temperature" or "scalar03". Returns `name`. */
const char *par_field_section(int field, char name[FIELD_NAME_SIZE]);

/* For a missing key these give NULL, or `usual`. */
const char *par_text(Par *par, const char *section, const char *key);
double par_number(Par *par, const char *section, const char *key, double usual);
bool par_flag(Par *par, const char *section, const char *key, bool usual);

/* The value's place among `words`, from 0; -1 for a missing key. Any other word is refused. */
int par_choice(Par *par, const char *section, const char *key, const char *words);

/* If the key is there, notes that it has no effect, and `why`. */
void par_pass_over(Par *par, const char *section, const char *key, const char *why);

/* Refuses the lack of `key`, on the line of the key of the same section that `needs` it. */
void par_require(Par *par, const char *section, const char *key, const char *needs);

/* Notes the unused keys that only tune Nek5000's own solvers, and refuses the others. */
bool par_check_rest(Par *par);

#endif
