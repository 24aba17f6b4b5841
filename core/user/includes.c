/* The compiler is not asked, because a library that is in the cache must load without one. */
#include "user/includes.h"

#include <dirent.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/program.h"

typedef struct {
    StringList folders, places;
    StringList macros; /* the quoted text of each #define */
    bool computed;     /* a macro names an included file */
} Search;

static void add_folders(Search *search, const char *variable)
{
    for (const char *at = getenv(variable); at && *at; at += *at == ':') {
        const int length = (int)strcspn(at, ":");
        string_list_add(&search->folders,
                        length > 0 ? string_format("%.*s", length, at) : string_copy("."));
        at += length;
    }
}

/* Takes over `path`. */
static void add_place(Search *search, char *path)
{
    for (int k = 0; k < search->places.count; k++)
        if (strcmp(search->places.items[k], path) == 0 ||
            program_same_file(search->places.items[k], path)) {
            free(path);
            return;
        }
    string_list_add(&search->places, path);
}

/* `includer` may be NULL. */
static void add_name(Search *search, const char *name, const char *includer)
{
    if (includer || *name == '/')
        add_place(search, path_beside(includer ? includer : "", name));
    for (int k = 0; *name != '/' && k < search->folders.count; k++)
        add_place(search, string_format("%s/%s", search->folders.items[k], name));
}

/* NULL unless a name in quotes or angle brackets begins here. */
static char *quoted_name(const char *at)
{
    const char *end = *at && strchr("'\"<", *at) ? strchr(at + 1, *at == '<' ? '>' : *at) : NULL;
    return end && end > at + 1 ? text_trimmed_copy(at + 1, (size_t)(end - at - 1)) : NULL;
}

static void scan_line(Search *search, const char *line, const char *includer)
{
    const char *first = text_skip_blanks(line);
    const char *directive = *first == '#' ? text_skip_blanks(first + 1) : "";
    char *macro =
        text_starts_with(directive, "define") ? quoted_name(line + strcspn(line, "\"<")) : NULL;
    if (macro)
        string_list_add(&search->macros, macro);
    for (const char *at = line; (at = text_find(at, "include"));) {
        const bool directed = at == directive;
        at += text_name_length(at);
        char *name = quoted_name(at + strspn(at, " \t("));
        if (name)
            add_name(search, name, includer);
        search->computed |= directed && !name;
        free(name);
    }
}

static void scan(Search *search, const Text *text, const char *includer)
{
    for (long k = 0; k < text->line_count; k++)
        scan_line(search, text->lines[k], includer);
}

static int is_header(const struct dirent *entry)
{
    const char *extension = path_extension(entry->d_name);
    return text_equal(extension, ".h") || text_equal(extension, ".inc");
}

/* Without the preprocessor, any macro's text and any header at home may be the one. */
static void add_guesses(Search *search)
{
    for (int k = 0; k < search->macros.count; k++)
        add_name(search, search->macros.items[k], NULL);
    struct dirent **entries = NULL;
    const int count = scandir(search->folders.items[0], &entries, is_header, alphasort);
    for (int k = 0; k < count; k++) {
        add_name(search, entries[k]->d_name, NULL);
        free(entries[k]);
    }
    free(entries);
}

StringList includes_find(const Text *source, const char *home)
{
    Search search = {0};
    string_list_add(&search.folders, string_copy(home));
    add_folders(&search, "CPATH");
    add_folders(&search, "C_INCLUDE_PATH");
    scan(&search, source, NULL);
    for (int k = 0;; k++) {
        if (k == search.places.count && search.computed)
            add_guesses(&search);
        if (k == search.places.count)
            break;
        Error unread; /* the compiler will say so, if it matters */
        Text *text = text_read(search.places.items[k], &unread);
        if (text)
            scan(&search, text, text->path);
        text_destroy(text);
    }
    string_list_clear(&search.folders);
    string_list_clear(&search.macros);
    return search.places;
}
