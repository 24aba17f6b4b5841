/* NAME.json, the summary of a run, as a file: replacing it, removing it and reading its verdict.
 * docs/reference/verdict.md gives the format. For one rank. */
#ifndef LOBATTO_RESULTS_SUMMARY_FILE_H
#define LOBATTO_RESULTS_SUMMARY_FILE_H

#include <cjson/cJSON.h>

#include "base/error.h"
#include "base/string_list.h"

#define SUMMARY_ENDING ".json"

typedef enum { OUTCOME_OK, OUTCOME_DOUBTFUL, OUTCOME_STOPPED, OUTCOME_FAILED, OUTCOMES } Outcome;

const char *outcome_name(Outcome outcome);

/* An object that holds the first members, by which a summary is known. */
cJSON *summary_begin(Outcome outcome);

/* These make any bytes valid UTF-8. A number that is not finite becomes null. */
cJSON *summary_text(const char *text);
void summary_put(cJSON *object, const char *name, cJSON *item);
void summary_put_number(cJSON *object, const char *name, double number);

/* True if nek wrote the file. */
bool summary_is_ours(const char *path);

/* Replaces NAME.json atomically. A file of the user's own first gets a name that is free, as does
 * one of ours if `keep`; `kept`, to be freed, is then that name, and otherwise NULL. */
bool summary_write(const char *stem, const cJSON *summary, bool keep, char **kept, Error *error);

/* Removes NAME.json if nek wrote it. */
bool summary_remove(const char *stem, Error *error);

/* Adds to `warnings`. */
bool summary_read(const char *stem, Outcome *outcome, StringList *warnings, Error *error);

#endif
