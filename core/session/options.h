/* The settings that have a name but no place in the classic sections of a .rea: switches, numbers
 * and words. They go in its [options] block. A session has the core's, and then each model's. */
#ifndef LOBATTO_SESSION_OPTIONS_H
#define LOBATTO_SESSION_OPTIONS_H

#include "session/record.h"

/* Gives the record all the options, with their initial values. */
void record_open_options(Record *record, const ModelDescriptions *models);

/* The value of an option, which must exist. A word is given by its position among the choices. */
double session_number(const Session *session, const char *name);
int session_word(const Session *session, const char *name);

/* The same for any switch, be it an option or a classic one. */
bool session_switch(const Session *session, const char *name);

/* Walks the switches of both kinds. False after the last. */
bool session_switch_info(const Session *session, int index, SwitchInfo *info);
bool session_has_switch(const Session *session, const char *name);

/* Reads a switch, a word or a plain number. False if the text is none of the option's values. */
bool option_from_text(const ParameterInfo *info, const char *text, double *value);

/* "T or F", "a number" or "one of none, mixing". */
Phrase option_choices(const ParameterInfo *info);

/* A value as it is written in the file. */
Phrase option_text(const ParameterInfo *info, double value);

/* T, F, 1, 0, yes, no, on or off. */
bool switch_from_text(const char *text, bool *value);

#endif
