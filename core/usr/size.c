/* The parameters of the include file SIZE. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "usr/fortran.h"
#include "usr/layer.h"

static const char *const derived_sizes[][2] = {
    {"lelv", "lelt"},         {"lpmin", "1"}, {"maxobj", "31"},         {"ldimt1", "ldimt+1"},
    {"ldimt3", "ldimt+3"},    {"ly1", "lx1"}, {"lz1", "lx1**(ldim-2)"}, {"ly2", "lx2"},
    {"lz2", "lx2**(ldim-2)"}, {"lx3", "lx1"}, {"ly3", "ly1"},           {"lz3", "lz1"},
    {"lxz", "lx1*lz1"}};

/* These yield to the user's SIZE. */
static const char *const usual_sizes[][2] = {
    {"lxd", "(3*lx1)/2"}, {"lyd", "lxd"},   {"lzd", "lxd**(ldim-2)"},
    {"lx1m", "lx1"},      {"ly1m", "lx1m"}, {"lz1m", "lx1m**(ldim-2)"},
    {"lorder", "3"},      {"lhis", "1"},    {"lelx", "1"},
    {"lely", "1"},        {"lelz", "1"}};

static void define(char **size, const char *type, const char *name, const char *value)
{
    if (line_with(*size, "parameter", name))
        return;
    if (type)
        text_add(size, "      %s %s\n", type, name);
    /* This continuation is valid in fixed and in free form. */
    text_add(size, "      parameter (%-55s&\n     & =%s)\n", name, value);
}

/* Defines the parameters of one of the user's statements, from `at`, its opening bracket. */
static void copy_parameters(char **size, const char *statements, const char *at)
{
    static const char *const types[] = {"integer", "real", "logical"};
    while (*at == '(' || *at == ',') {
        const char *sign = at + strcspn(at, "=\n"), *end = sign;
        for (int depth = 0; !strchr(depth ? "\n" : ",)\n", *end); end++)
            depth += (*end == '(') - (*end == ')');
        if (*sign != '=')
            return;
        char *name = text_trimmed_copy(at + 1, (size_t)(sign - at - 1));
        char *value = text_trimmed_copy(sign + 1, (size_t)(end - sign - 1));
        const char *type = NULL;
        for (int k = 0; k < COUNT_OF(types); k++)
            type = line_with(statements, types[k], name) ? types[k] : type;
        define(size, type, name, value);
        free(name);
        free(value);
        at = end;
    }
}

/* The user may keep more fields in t than are solved. */
static int count_fields(const Layer *layer, const char *statements)
{
    const char *line = line_with(statements, "parameter", "ldimt");
    const char *sign = line ? strchr(text_find(line, "ldimt"), '=') : NULL;
    const long asked = sign ? strtol(sign + 1, NULL, 10) : 0;
    const int needed = 1 + layer->user.session->settings.scalar_count;
    return asked > needed && asked <= MAX_FIELDS ? (int)asked : needed;
}

/* The sizes are those of this run. Any others come from the user's own SIZE. */
static char *write_sizes(const Layer *layer, const char *statements)
{
    const struct {
        const char *name;
        int value;
    } sizes[] = {{"ldim", layer->dim},
                 {"lx1", layer->rule.n},
                 {"lx2", layer->pressure_rule.n},
                 {"lelg", layer->user.session->mesh->element_count},
                 {"lelt", layer->room},
                 {"ldimt", count_fields(layer, statements)}};
    char *size = string_copy("");
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        char value[16];
        snprintf(value, sizeof value, "%d", sizes[k].value);
        define(&size, "integer", sizes[k].name, value);
    }
    for (int k = 0; k < COUNT_OF(derived_sizes); k++)
        define(&size, "integer", derived_sizes[k][0], derived_sizes[k][1]);
    for (const char *line = statements; *line; line = next_line(line))
        if (text_starts_with(text_skip_blanks(line), "parameter"))
            copy_parameters(&size, statements, line + strcspn(line, "(\n"));
    for (int k = 0; k < COUNT_OF(usual_sizes); k++)
        define(&size, "integer", usual_sizes[k][0], usual_sizes[k][1]);
    return size;
}

static bool check_statements(const char *path, const char *statements, Error *error)
{
    static const char *const known[] = {"dimn", "ioflag", "lolevels"};
    for (const char *line = statements; *line; line = next_line(line)) {
        const size_t length = strcspn(line, "\n");
        bool fine = !has_word(line, length, "common") &&
                    (!has_word(line, length, "include") || has_word(line, length, "inc"));
        for (int k = 0; k < COUNT_OF(known); k++)
            fine |= has_word(line, length, known[k]);
        if (!fine)
            return error_input(error, path, 0,
                               "only the parameters of SIZE are read; move \"%.*s\" "
                               "to the user file",
                               (int)(line + length - text_skip_blanks(line)),
                               text_skip_blanks(line));
    }
    return true;
}

/* SIZE is beside the user's file, beyond any link to that. */
char *layer_size_text(const Layer *layer, Error *error)
{
    const char *file = layer->user.session->user_file;
    char *real = realpath(file, NULL), *path = path_beside(real ? real : file, "SIZE");
    char *statements = path_is_file(path) ? read_statements(path, error) : string_copy("");
    char *size = statements && check_statements(path, statements, error)
                     ? write_sizes(layer, statements)
                     : NULL;
    free(statements);
    free(path);
    free(real);
    return size;
}
