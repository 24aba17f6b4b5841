/* nekconvert: between mesh formats, and between field formats. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"
#include "base/text.h"
#include "nek/command.h"
#include "sem/basis/rule.h"
#include "tools/convert/convert.h"

static const char HELP[] =
    "usage: nekconvert IN OUT\n"
    "       nekconvert IN... OUT [--layout std|text|binary] [--norder N] [--dump K] [--bytes 4|8]\n"
    "\n"
    "Meshes, by the names' endings:\n"
    "  A.rea B.re2       the mesh as B.re2, and the rest as B.rea unless that exists\n"
    "  A.re2 B.rea       one file, with the parameters of A.rea if that uses A.re2\n"
    "\n"
    "Field files. IN may have any layout; several are taken as a series of dumps. OUT is\n"
    "  B.fld, B0.f00001  the last dump, in the #std layout\n"
    "  B.fld01, B.txt    all dumps, in one text file\n"
    "  B.nek5000         all dumps, as B0.f00001... with this index\n"
    "\n"
    "  --layout WORD     std, text, or binary for the old binary layout, whatever OUT is called\n"
    "  --norder N        interpolate to N points per direction\n"
    "  --dump K          only the K-th of the dumps\n"
    "  --bytes 4|8       bytes per value: 4 in a series, otherwise as in IN. Text has 7 digits\n"
    "                    unless this is 8\n"
    "  --help, --version\n"
    "\n"
    "Exit status: 0 done, 1 a file could not be written, 2 bad usage or input.\n";

static bool read_layout(const char *word, Target *target, Error *error)
{
    static const char *const words[] = {
        [TO_STD] = "std", [TO_TEXT] = "text", [TO_OLD_BINARY] = "binary"};
    for (int k = TO_STD; k < COUNT_OF(words); k++)
        if (text_equal(word, words[k])) {
            *target = (Target)k;
            return true;
        }
    return error_input(error, "--layout", 0, "'%s' is not a layout; use std, text or binary", word);
}

static bool read_argument(Conversion *conversion, int count, char **arguments, int *at,
                          Error *error)
{
    const char *value = NULL;
    if (program_option(count, arguments, at, "--layout", &value))
        return read_layout(value, &conversion->target, error);
    if (program_option(count, arguments, at, "--norder", &value))
        return program_count("--norder", value, 2, MAX_RULE_POINTS, &conversion->norder, error);
    if (program_option(count, arguments, at, "--dump", &value))
        return program_count("--dump", value, 1, 999999, &conversion->dump, error);
    if (program_option(count, arguments, at, "--bytes", &value)) {
        conversion->word_size = strcmp(value, "4") == 0 ? 4 : 8;
        return strcmp(value, "4") == 0 || strcmp(value, "8") == 0 ||
               error_input(error, "--bytes", 0, "'%s' will not do; give 4 or 8", value);
    }
    if (*arguments[*at] == '-')
        return error_input(error, "nekconvert", 0, "there is no option %s; see nekconvert --help",
                           arguments[*at]);
    conversion->inputs[conversion->input_count++] = arguments[*at];
    return true;
}

static bool is_mesh(const char *path)
{
    return text_equal(path_extension(path), ".rea") || text_equal(path_extension(path), ".re2");
}

static bool convert(Conversion *conversion, int count, char **arguments, Error *error)
{
    for (int at = 1; at < count; at++)
        if (!read_argument(conversion, count, arguments, &at, error))
            return false;
    if (conversion->input_count < 2)
        return error_input(error, "nekconvert", 0,
                           "two files are needed; use nekconvert IN OUT, or see nekconvert --help");
    const char *input = conversion->inputs[0];
    const char *output = conversion->output = conversion->inputs[--conversion->input_count];
    if (!is_mesh(input) && !is_mesh(output))
        return convert_fields(conversion, error);
    if (!is_mesh(input) || !is_mesh(output))
        return error_input(error, is_mesh(input) ? output : input, 0,
                           "is not named as a mesh; use .rea or .re2 for both files, or read other "
                           "meshes with pre --import");
    if (count != 3)
        return error_input(error, "nekconvert", 0,
                           "a mesh takes no options and no third file; use nekconvert IN OUT");
    return convert_mesh(input, output, error);
}

int main(int count, char **arguments)
{
    Error error = {0};
    Conversion conversion = {.inputs = NEW_ARRAY(const char *, count)};
    bool ok = true;
    command_begin();
    if (!program_describe(count, arguments, "nekconvert", HELP))
        ok = convert(&conversion, count, arguments, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    free(conversion.inputs);
    return command_end("nekconvert", ok ? STATUS_OK : (int)error.status);
}
