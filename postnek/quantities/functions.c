#include "postnek/quantities/functions.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/append.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/other_run.h"
#include "postnek/quantities/space_mean.h"
#include "postnek/quantities/time_mean.h"
#include "postnek/quantities/wall_distance.h"

static const FieldFunction functions[] = {
    {"mean", "mean(f [, FROM, TO])", "The mean over time", 1, 3, time_mean_create},
    {"rms", "rms(f [, FROM, TO])", "The RMS of the departure from that", 1, 3, time_mean_create},
    {"planemean", "planemean(f, x|y|z [, WEIGHT])", "The mean over the plane through each point", 2,
     3, plane_mean_create},
    {"linemean", "linemean(f, x|y|z)", "The mean along the line through each point", 2, 2,
     line_mean_create},
    {"walldistance", "walldistance(NAME)", "The distance to a named boundary", 0, 1,
     wall_distance_create},
    {"other", "other(f [, RUN] [, dump=N|time=T] [, level=keep|match])", "f in another run or dump",
     2, 4, other_run_create},
    {"diff", "diff(f, ...)", "f less other(f, ...)", 2, 4, NULL},
    {0},
};

const FieldFunction *function_all(void)
{
    return functions;
}

static const FieldFunction *find(const char *name)
{
    const FieldFunction *function = functions;
    while (function->name && !text_equal(function->name, name))
        function++;
    return function;
}

bool function_exists(const char *name)
{
    return find(name)->create != NULL;
}

size_t function_argument_length(const char *text)
{
    size_t length = 0;
    for (int depth = 0; text[length] && (depth > 0 || !strchr(",)", text[length])); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}

bool function_create(const char *name, const char *argument, Dataset *dataset,
                     const FormulaScope *constants, QuantityMaker *make, Source *source,
                     Error *error)
{
    const FieldFunction *function = find(name);
    StringList arguments = {0};
    bool whole = true;
    for (bool more = *argument; more; more = *argument++) {
        const size_t length = function_argument_length(argument);
        string_list_add(&arguments, text_trimmed_copy(argument, length));
        whole = whole && *arguments.items[arguments.count - 1];
        argument += length;
    }
    const SourceCall call = {function->name, arguments.count, arguments.items,
                             dataset,        constants,       make};
    const bool ok =
        whole && call.count >= function->fewest && call.count <= function->most
            ? function->create(&call, source, error)
            : error_input(error, NULL, 0, "%s has the wrong arguments; write %s",
                          function->create == other_run_create ? "diff or other" : function->name,
                          function->usage);
    string_list_clear(&arguments);
    return ok;
}

/* That of a vector is the length of the difference, not the difference of the lengths. */
char *function_define_difference(const char *argument, int dim)
{
    const size_t length = function_argument_length(argument);
    char *first = text_trimmed_copy(argument, length), *definition = NULL;
    const NamedQuantity *named = catalogue_find(first);
    if (named && named->components && (dim == 3 || !named->in_plane))
        for (int c = 0; c < 3; c++)
            string_append(&definition, "%sdiff(%s%c%s)**2%s", c ? " + " : "sqrt(",
                          named->components, "xyz"[c], argument + length, c == 2 ? ")" : "");
    else
        definition = string_format("(%s) - other(%s)", first, argument);
    free(first);
    return definition;
}
