#include "nek5000/sources.h"

#include <dlfcn.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "nek5000/fortran.h"
#include "nek5000/size.h"
#include "session/conditions.h"

EMBED_TEXT(variables_text, "core/nek5000/variables.txt");
EMBED_TEXT(library_text, "core/nek5000/library.f90");

/* Common blocks through which a user file can reach into Nek5000 itself. */
#define FOREIGN_BLOCKS "nekmpi_; nekcb_; cvflow_r_; cvflow_i_; cforce_; c_is1_; ivrtx_;"

/* Only what these reach is linked, so a routine that is never called may use anything. */
static const char exports[] =
    "{ global: lob_*; useric_; userbc_; userf_; userq_; uservp_; userchk_;"
    "usrdat_; usrdat0_; usrdat2_; usrdat3_; usrsetvert_;" FOREIGN_BLOCKS " local: *; };";

/* Turns a line of variables.txt into Fortran. */
static void declare(char **text, const char *line)
{
    const int type = (int)strcspn(line, "( "), shape = (int)strcspn(line + type, " ");
    if (*line == ':') {
        text_add(text, "      %.*s\n", (int)strcspn(line + 1, "\n"), line + 1);
        return;
    }
    for (const char *name = line + type + shape; *name == ' ';) {
        const int length = (int)text_name_length(++name);
        if (text_starts_with(line, "lacking"))
            text_add(text, "      external %.*s\n", length, name);
        else
            text_add(text, "      %.*s %.*s%.*s\n      common /lob_%.*s/ %.*s\n", type, line,
                     length, name, shape, line + type, length, name, length, name);
        name += length;
    }
}

/* Takes over `size`. The library gets the variables of TOTAL without those we lack. */
static void add_includes(Recipe *recipe, char *size)
{
    char *total = NULL, *provided = NULL;
    bool in_total = false;
    for (const char *line = strstr(variables_text, "\n[") + 1; *line;) {
        char *name = text_trimmed_copy(line + 1, strcspn(line + 1, "]"));
        char *text = same_text(name, "SIZE") ? size : string_copy("");
        in_total |= same_text(name, "DXYZ");
        for (line = next_line(line); *line && *line != '['; line = next_line(line)) {
            if (*line != '\n')
                declare(&text, line);
            if (in_total && *line != '\n' && !text_starts_with(line, "lacking"))
                declare(&provided, line);
        }
        if (in_total)
            text_add(&total, "      include '%s'\n", name);
        in_total &= !same_text(name, "WZF");
        recipe_add(recipe, name, text);
        free(name);
    }
    recipe_add(recipe, "TOTAL", total);
    recipe_add(recipe, "provided", provided);
}

static void list_name(char **names, const char *at, size_t length)
{
    char *name = text_trimmed_copy(at, length);
    if (!*names || !has_word(*names, strlen(*names), name))
        text_add(names, "%s%s", *names ? ", " : "", name);
    free(name);
}

static bool refuse(const char *path, const char *names, Error *error)
{
    return error_input(error, path, 0,
                       "uses what Lobatto does not provide: %s; see "
                       "docs/reference/nek5000-files.md for what it does",
                       names);
}

/* The compiler quotes the lines that it rejects after a bar, and the linker names what it misses.
 */
bool layer_explain(const char *path, const char *complaint, Error *error)
{
    static const char missing[] = "undefined reference to `";
    if (strstr(complaint, "included file 'NEKNEK'"))
        return refuse(path, "overlapping meshes (NEKNEK)", error);
    char *names = NULL;
    for (const char *at = complaint; (at = strstr(at, missing));) {
        at += strlen(missing);
        const size_t length = strcspn(at, "'");
        list_name(&names, at, length - (at[length - 1] == '_'));
    }
    const bool linked = names != NULL;
    for (const char *at = complaint; !linked && (at = strstr(at, " | "));)
        for (size_t length = 0; *at && *at != '\n' && *at != '!'; at += length ? length : 1) {
            char *word = text_trimmed_copy(at, length = text_name_length(at));
            if (length > 0 && line_with(variables_text, "lacking", word))
                list_name(&names, at, length);
            free(word);
        }
    if (!names)
        return true;
    refuse(path, names, error);
    if (!linked)
        error_append(error, "\n%s", complaint);
    free(names);
    return false;
}

static bool check_foreign_blocks(const Layer *layer, Error *error)
{
    for (const char *at = FOREIGN_BLOCKS; *at; at += strspn(at, "; ")) {
        const int length = (int)text_name_length(at);
        char *name = text_trimmed_copy(at, (size_t)length);
        const bool present = dlsym(layer->user.library, name) != NULL;
        name[length - 1] = '\0';
        if (present)
            refuse(layer->user.session->user_file, name, error);
        free(name);
        if (present)
            return false;
        at += length;
    }
    return true;
}

static bool includes_own_file(const char *line)
{
    const char *quote = line + strcspn(line, "'\"\n");
    if (!text_starts_with(line + strspn(line, " \t#"), "include") || !*quote)
        return false;
    char *heading = string_format("[%.*s]", (int)strcspn(quote + 1, "'\""), quote + 1);
    const bool ours = strstr(variables_text, heading) || same_text(heading, "[TOTAL]");
    free(heading);
    return !ours;
}

/* True for a statement that declares, returns, or gives a source the value 0. */
static bool does_nothing(const char *line)
{
    static const char *const inert[] = {"include", "integer", "return"};
    static const char *const sources[] = {"ffx", "ffy", "ffz", "qvol", "source"};
    line = text_skip_blanks(line);
    const size_t length = text_name_length(line), whole = strcspn(line, "\n");
    const char *sign = text_skip_blanks(line + length);
    bool nothing = whole == 0;
    for (int k = 0; k < COUNT_OF(inert); k++)
        nothing |= text_span_equal(line, length, inert[k]) && strcspn(line, "=;") >= whole &&
                   !includes_own_file(line);
    for (int k = 0; k < COUNT_OF(sources); k++)
        nothing |= text_span_equal(line, length, sources[k]) && *sign == '=' &&
                   sign + 1 + strspn(sign + 1, " \t0.") == line + whole;
    return nothing;
}

static bool is_idle(const char *statements, const char *routine)
{
    const char *line = line_with(statements, "subroutine", routine);
    if (!line || line_with(next_line(line), "subroutine", routine))
        return false;
    do
        line = next_line(line);
    while (*line && does_nothing(line));
    line = text_skip_blanks(line);
    return text_span_equal(line, text_name_length(line), "end") &&
           !memchr(line, '=', strcspn(line, "\n"));
}

/* Most cases have a userf and a userq that give 0, and no use for theta. To leave those out saves a
 * good part of a step. Many also have a usrsetvert, which we can accept only if it is empty. */
bool layer_survey(Layer *layer, Error *error)
{
    const Session *session = layer->user.session;
    char *statements = read_statements(session->user_file, error);
    for (const char *line = statements; line && *line; line = next_line(line))
        layer->uses_angle |=
            has_word(line, strcspn(line, "\n"), "theta") || includes_own_file(line);
    layer->idle_force = statements && layer->nek5000_case && is_idle(statements, "userf");
    layer->idle_heat = statements && layer->nek5000_case && is_idle(statements, "userq");
    const bool ok = statements && (!dlsym(layer->user.library, "usrsetvert_") ||
                                   is_idle(statements, "usrsetvert") ||
                                   refuse(session->user_file, "usrsetvert", error));
    free(statements);
    return comm_agree(&layer->user.comm, ok, error);
}

bool layer_load(Layer *layer, BuildMode mode, Error *error)
{
    static const char *const flags[] = {"{}/library.f90",
                                        "-J{}",
                                        "-O2",
                                        "-w",
                                        "-std=legacy",
                                        "-fdefault-real-8",
                                        "-fdefault-double-8",
#ifdef __x86_64__
                                        "-mcmodel=medium",
#endif
                                        "-fmax-errors=4",
                                        "-ffunction-sections",
                                        "-Wl,--gc-sections,-z,defs,--allow-multiple-definition",
                                        "-Xlinker",
                                        "--version-script={}/exports",
                                        NULL};
    User *user = &layer->user;
    char *size = layer_size_text(layer, error);
    if (!comm_agree(&user->comm, size != NULL, error) || !size) {
        free(size);
        return false;
    }
    Recipe recipe = {user->session->user_file, "user.F", "gfortran", "LOBATTO_FC", flags,
                     .explain = layer_explain};
    add_includes(&recipe, size);
    recipe_add(&recipe, "library.f90", string_copy(library_text));
    recipe_add(&recipe, "exports", string_copy(exports));
    recipe.compiled = &user->compiled;
    user->library = library_load(&user->comm, &recipe, mode, error);
    recipe_release(&recipe);
    return user->library && check_foreign_blocks(layer, error) && layer_survey(layer, error);
}
