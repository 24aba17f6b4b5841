/* The tables that describe each parameter and each switch, for files, checks, --set and menus. */
#ifndef LOBATTO_SESSION_PARAMETERS_H
#define LOBATTO_SESSION_PARAMETERS_H

#include <stdbool.h>
#include <stddef.h>

#include "session/settings.h"

#define DEFAULT_CFL 0.25
#define DEFAULT_CFL_CHARACTERISTICS 1.0
#define DEFAULT_MIXING_FACTOR 0.14
#define DEFAULT_TIME_STEP 0.001 /* the manual's, where nothing else limits the step */

/* How the number in the file becomes the setting. */
typedef enum {
    RULE_REAL,       /* double */
    RULE_RECIPROCAL, /* double; -40 stands for 1/40 */
    RULE_SIZE,       /* double; the sign is a setting of its own */
    RULE_OPTIONAL,   /* double; negative is 0 */
    RULE_TOLERANCE,  /* Tolerance; negative is relative */
    RULE_WHOLE,      /* int */
    RULE_COUNT,      /* int; negative is 0 */
    RULE_POSITIVE,   /* bool */
    RULE_NOT_NEGATIVE,
    RULE_SWITCH, /* bool; an option that is T or F */
    RULE_WORD    /* int; an option that is one of `words` */
} ParameterRule;

typedef enum {
    RANGE_ANY,
    RANGE_POSITIVE,
    RANGE_NONZERO,
    RANGE_NOT_NEGATIVE,
    RANGE_BETWEEN /* a whole number from `minimum` to `maximum` */
} ParameterRange;

/* What a session must solve for a parameter to matter: all of these that are given. */
enum { NEEDS_FLOW = 1, NEEDS_HEAT = 2, NEEDS_TIME = 4, NEEDS_ADVECTION = 8 };

/* Where pre lists a parameter. */
typedef enum {
    GROUP_MODEL, /* under the name of the model that brings it */
    GROUP_FLUID,
    GROUP_HEAT,
    GROUP_FORCING,
    GROUP_TIME,
    GROUP_SPACE,
    GROUP_OUTPUT,
    GROUP_SCALES,
    GROUP_SOLVERS,
    GROUP_OTHER,
    GROUP_UNUSED /* nowhere: it is accepted and kept, but has no effect */
} ParameterGroup;

/* For the row of a parameter that is not a pure number. */
#define MEASURED(words, si) .dimension = (words), .unit = (si)
#define IS_TIME MEASURED("time", "s")
#define IS_TEMPERATURE MEASURED("temperature", "K")
#define IS_DIFFUSIVITY MEASURED("area / time", "m²/s")

typedef struct {
    int number; /* its position in a .rea, from 1; 0 for an option */
    const char *name;
    const char *help;
    size_t setting; /* its SETTINGS_MEMBER; 0 for an option that is only asked for by name */
    ParameterRule rule;
    ParameterRange range;
    int needs;
    double initial; /* in a new session */
    int minimum, maximum;
    const char *goes_with; /* a switch without which menus leave it out while it is 0; or NULL */
    const char *words;     /* as "none|mixing" */
    bool always_kept; /* an option that is written whenever it was given: a .usr changes its default
                       */
    ParameterGroup group;
    const char *dimension; /* in words, as "mass / volume"; NULL for a pure number */
    const char *unit;      /* of that dimension in SI, as an example: any consistent set will do */
} ParameterInfo;

#define SETTINGS_MEMBER(member) offsetof(Settings, member)

int parameter_count(void);
const ParameterInfo *parameter_info(int index);

/* NULL if there is none. */
const ParameterInfo *parameter_named(const char *name);
const ParameterInfo *parameter_numbered(int number);

bool parameter_matters(const ParameterInfo *parameter, const Settings *settings);

/* The setting as a number: what the parameter's name stands for in a statement. */
double parameter_meaning(const ParameterInfo *parameter, const Settings *settings);

/* The first CLASSIC_SWITCHES are in the order of a .rea's lines. IFADVC shares IFNAV's line. */
enum { SWITCH_NAV = 3, SWITCH_TMSH = 4, CLASSIC_SWITCHES = 13, SWITCH_ADVC = 13 };
/* Those that Nek5000 would reject are options; see session/options.h. */
enum { SWITCH_COUNT = 30 };

typedef struct {
    const char *name;
    const char *help;
    ptrdiff_t setting; /* its offset in Settings, or -1 if it has no effect */
} SwitchInfo;

const SwitchInfo *switch_info(int index);

/* An index, or -1. */
int switch_named(const char *name, size_t length);

#endif
