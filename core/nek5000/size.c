#include "nek5000/size.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "nek5000/fortran.h"
#include "session/read/size_file.h"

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

/* The rest of what routines may expect from SIZE.inc. */
static const char *const standard_sizes[][2] = {
    {"ax1", "lx1"},        {"ay1", "ly1"},       {"az1", "lz1"},
    {"ax2", "lx2"},        {"ay2", "ly2"},       {"az2", "lz2"},
    {"lzl", "2*ldim-3"},   {"maxmbr", "6*lelt"}, {"lctmp0", "2*lx1**ldim*lelt"},
    {"lctmp1", "2*lctmp0"}};

/* This continuation, with its marks in columns 73 and 6, is valid in fixed and in free form. */
static void define(char **size, const char *type, const char *name, const char *value)
{
    enum { WIDTH = 66 };
    if (line_with(*size, "parameter", name))
        return;
    if (type)
        text_add(size, "      %.*s %s\n", (int)size_type_length(type), type, name);
    text_add(size, "      parameter (%-55s&\n", name);
    char *rest = string_format("=%s)", value);
    const char *at = rest;
    for (; strlen(at) > WIDTH; at += WIDTH)
        text_add(size, "     &%.*s&\n", WIDTH, at);
    text_add(size, "     &%s\n", at);
    free(rest);
}

/* The statement that gives a name its type, or NULL. */
static const char *declaration_of(const SizeFile *own, const char *name)
{
    for (int k = 0; k < own->statement_count; k++) {
        const char *text = own->statements[k].text, *names = text + size_type_length(text);
        if (names > text && has_word(names, strlen(names), name))
            return text;
    }
    return NULL;
}

/* The user may keep more fields in t than are solved. */
static int count_fields(const Layer *layer, const SizeFile *own)
{
    const SizeParameter *asked = size_file_find(own, "ldimt");
    const int needed = 1 + layer->user.session->settings.scalar_count;
    return asked && asked->number > needed ? (int)asked->number : needed;
}

/* The sizes are those of this run. Any others come from the user's own SIZE. */
static char *write_sizes(const Layer *layer, const SizeFile *own)
{
    const struct {
        const char *name;
        int value;
    } sizes[] = {{"ldim", layer->dim},
                 {"lx1", layer->rule.n},
                 {"lx2", layer->pressure_rule.n},
                 {"lelg", layer->user.session->mesh->element_count},
                 {"lelt", layer->room},
                 {"ldimt", count_fields(layer, own)}};
    char *size = string_copy("");
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        char value[16];
        snprintf(value, sizeof value, "%d", sizes[k].value);
        define(&size, "integer", sizes[k].name, value);
    }
    for (int k = 0; k < COUNT_OF(derived_sizes); k++)
        define(&size, "integer", derived_sizes[k][0], derived_sizes[k][1]);
    for (int k = 0; own->standard && k < COUNT_OF(standard_sizes); k++)
        if (!size_file_find(own, standard_sizes[k][0]))
            define(&size, "integer", standard_sizes[k][0], standard_sizes[k][1]);
    for (int k = 0; k < own->parameter_count; k++) {
        const SizeParameter *parameter = &own->parameters[k];
        define(&size, declaration_of(own, parameter->name), parameter->name, parameter->value);
    }
    for (int k = 0; k < COUNT_OF(usual_sizes); k++)
        define(&size, "integer", usual_sizes[k][0], usual_sizes[k][1]);
    return size;
}

/* True if nothing but its parameters matters to the routines. */
static bool may_leave_out(const char *statement)
{
    static const char *const known[] = {"common/dimn/",          "common/ioflag/",
                                        "common/lolevels/",      "implicitnone",
                                        "implicitreal(a-h,o-z)", "implicitreal*8(a-h,o-z)"};
    bool fine = size_type_length(statement) > 0 && !strpbrk(statement, "(=/");
    for (int k = 0; k < COUNT_OF(known); k++)
        fine |= text_starts_with(statement, known[k]);
    return fine;
}

static bool check_statements(const SizeFile *own, Error *error)
{
    enum { MOST_FIELDS = 1000 };
    for (int k = 0; k < own->statement_count; k++)
        if (!may_leave_out(own->statements[k].text))
            return error_input(error, own->statements[k].path, own->statements[k].line,
                               "only the parameters of SIZE are read; move this statement to the "
                               "user file");
    const SizeParameter *fields = size_file_find(own, "ldimt");
    return !fields || fields->number <= MOST_FIELDS ||
           error_input(error, fields->path, fields->line,
                       "ldimt is not a plain number up to %d; write it as one", MOST_FIELDS);
}

/* SIZE is beside the user's file, beyond any link to that. */
char *layer_size_text(const Layer *layer, Error *error)
{
    const char *file = layer->user.session->user_file;
    char *real = realpath(file, NULL), *path = path_beside(real ? real : file, "SIZE");
    SizeFile *own = path_is_file(path) ? size_file_read(path, error) : NEW(SizeFile);
    char *size = own && check_statements(own, error) ? write_sizes(layer, own) : NULL;
    size_file_destroy(own);
    free(path);
    free(real);
    return size;
}
