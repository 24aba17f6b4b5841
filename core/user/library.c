/* A library's name is a hash of all that goes into it. It is built in a folder of its own and then
 * renamed, so runs that start together do not disturb each other. */
#include "user/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <spawn.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

extern char **environ;

enum { MAX_INCLUDE_DEPTH = 8, PATH_SIZE = 4096 };

typedef struct {
    const Recipe *recipe;
    const Text *source;
    const char *compiler;
    char *home;   /* the folder of the user's file, beyond any link to it */
    char *folder; /* in which it is compiled */
} Build;

void recipe_add(Recipe *recipe, const char *name, char *text)
{
    recipe->files = memory_grow(recipe->files, (size_t)recipe->file_count, sizeof(SourceFile));
    recipe->files[recipe->file_count].name = string_copy(name);
    recipe->files[recipe->file_count++].text = text;
}

void recipe_release(Recipe *recipe)
{
    for (int k = 0; k < recipe->file_count; k++) {
        free(recipe->files[k].name);
        free(recipe->files[k].text);
    }
    free(recipe->files);
}

/* FNV-1a, with the final NUL. */
static uint64_t hash_string(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (unsigned char)*text) * 0x100000001B3U;
    while (*text++);
    return hash;
}

/* The file that a line of C or Fortran includes, or NULL. */
static char *included_name(const char *line)
{
    line += strspn(line, " \t#");
    if (!text_starts_with(line, "include"))
        return NULL;
    line = text_skip_blanks(line + strlen("include"));
    return *line && strchr("'\"<", *line) ? text_trimmed_copy(line + 1, strcspn(line + 1, "'\">"))
                                          : NULL;
}

static uint64_t hash_text(uint64_t hash, const Text *text, const char *home, int depth);

static uint64_t hash_included(uint64_t hash, char *path, const char *home, int depth)
{
    Error unread; /* the compiler will say so */
    Text *text = path_is_file(path) ? text_read(path, &unread) : NULL;
    if (text)
        hash = hash_text(hash, text, home, depth + 1);
    text_destroy(text);
    free(path);
    return hash;
}

/* With the user's own files that it includes, from beside itself or beside the user's file. */
static uint64_t hash_text(uint64_t hash, const Text *text, const char *home, int depth)
{
    for (long k = 0; k < text->line_count; k++) {
        hash = hash_string(hash, text->lines[k]);
        char *name = depth < MAX_INCLUDE_DEPTH ? included_name(text->lines[k]) : NULL;
        if (!name)
            continue;
        char *path = path_beside(text->path, name);
        if (!path_is_file(path)) {
            free(path);
            path = string_format("%s/%s", home, name);
        }
        hash = hash_included(hash, path, home, depth);
        free(name);
    }
    return hash;
}

static uint64_t hash_build(const Build *build)
{
    const Recipe *recipe = build->recipe;
    struct utsname system = {0};
    (void)uname(&system);
    uint64_t hash = hash_string(hash_string(0xCBF29CE484222325U, system.machine), build->compiler);
    for (const char *const *flag = recipe->flags; *flag; flag++)
        hash = hash_string(hash, *flag);
    for (int k = 0; k < recipe->file_count; k++)
        hash = hash_string(hash, recipe->files[k].text);
    return hash_text(hash, build->source, build->home, 0);
}

static const char *setting(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value ? value : NULL;
}

static char *cache_folder(void)
{
    const char *own = setting("LOBATTO_CACHE"), *all = setting("XDG_CACHE_HOME");
    const char *home = setting("HOME");
    if (own)
        return string_copy(own);
    return all ? string_format("%s/lobatto", all)
               : string_format("%s/.cache/lobatto", home ? home : ".");
}

static bool make_folder(Build *build, const char *library, Error *error)
{
    char *path = build->folder = string_format("%s.XXXXXX", library);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, S_IRWXU); /* mkdtemp reports what matters */
        *slash = '/';
    }
    return mkdtemp(path) ||
           error_failure(error,
                         "%s: cannot be written (%s); set LOBATTO_CACHE to a folder of yours",
                         library, strerror(errno));
}

/* The copy begins with a mark that makes the compiler name the user's own file and line. */
static void print_copy(const Build *build, FILE *stream)
{
    fputs("# 1 \"", stream);
    for (const char *at = build->recipe->path; *at; at++) {
        if (*at == '"' || *at == '\\')
            fputc('\\', stream);
        fputc((unsigned char)*at < ' ' ? '?' : *at, stream);
    }
    fputs("\"\n", stream);
    for (long k = 0; k < build->source->line_count; k++)
        fprintf(stream, "%s\n", build->source->lines[k]);
}

/* With NULL for `text`, writes the copy. */
static bool write_file(const Build *build, const char *name, const char *text, Error *error)
{
    char *path = string_format("%s/%s", build->folder, name);
    FILE *stream = fopen(path, "w");
    if (stream && text)
        fputs(text, stream);
    else if (stream)
        print_copy(build, stream);
    const bool damaged = !stream || ferror(stream);
    const bool ok =
        (stream && fclose(stream) == 0 && !damaged) || safe_file_failure(error, path, errno);
    free(path);
    return ok;
}

static char *expand(const Build *build, const char *flag)
{
    const char *mark = strstr(flag, "{}");
    return mark ? string_format("%.*s%s%s", (int)(mark - flag), flag, build->folder, mark + 2)
                : string_copy(flag);
}

/* NULL ends it. */
static char **make_command(const Build *build)
{
    static const char *const shared[] = {"-shared", "-fPIC", "-I{}", "-o", "{}/library"};
    const Recipe *recipe = build->recipe;
    int flags = 0, count = 0;
    while (recipe->flags[flags])
        flags++;
    char **words = NEW_ARRAY(char *, COUNT_OF(shared) + flags + 5);
    words[count++] = string_copy(build->compiler);
    for (int k = 0; k < COUNT_OF(shared); k++)
        words[count++] = expand(build, shared[k]);
    words[count++] = string_format("-I%s", build->home);
    words[count++] = string_format("%s/%s", build->folder, recipe->copy_name);
    for (int k = 0; k < flags; k++)
        words[count++] = expand(build, recipe->flags[k]);
    return words;
}

/* Returns an errno value, and the command's exit in `status`. It speaks English, to be understood.
 */
static int run_command(char *const *words, const char *log, int *status)
{
    int count = 0;
    while (environ[count])
        count++;
    char english[] = "LC_ALL=C", **environment = NEW_ARRAY(char *, count + 2);
    environment[0] = english;
    memcpy(environment + 1, environ, (size_t)count * sizeof *environment);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log, O_WRONLY | O_CREAT,
                                     S_IRUSR | S_IWUSR);
    pid_t child = 0;
    int cause = posix_spawnp(&child, words[0], &actions, NULL, words, environment);
    while (cause == 0 && waitpid(child, status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    posix_spawn_file_actions_destroy(&actions);
    free(environment);
    return cause;
}

static bool report_complaint(const Recipe *recipe, const char *log, Error *error)
{
    size_t size = 0;
    char *complaint = text_read_bytes(log, &size, error);
    if (complaint && (!recipe->explain || recipe->explain(recipe->path, complaint, error)))
        error_input(error, recipe->path, 0,
                    "does not compile; correct what the compiler reports:\n%s", complaint);
    free(complaint);
    return false;
}

static bool run_compiler(const Build *build, Error *error)
{
    char **words = make_command(build), *log = expand(build, "{}/log");
    int status = 0;
    const int cause = run_command(words, log, &status);
    const bool ok =
        cause ? error_input(error, build->recipe->path, 0,
                            "needs the compiler %s, which could not be started (%s); "
                            "install it, or name another in %s",
                            build->compiler, strerror(cause), build->recipe->compiler_variable)
              : status == 0 || report_complaint(build->recipe, log, error);
    for (char **word = words; *word; word++)
        free(*word);
    free(words);
    free(log);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static bool compile(Build *build, const char *library, Error *error)
{
    const Recipe *recipe = build->recipe;
    if (!make_folder(build, library, error))
        return false;
    bool ok = write_file(build, recipe->copy_name, NULL, error);
    for (int k = 0; ok && k < recipe->file_count; k++)
        ok = write_file(build, recipe->files[k].name, recipe->files[k].text, error);
    char *product = expand(build, "{}/library");
    ok = ok && run_compiler(build, error) &&
         (rename(product, library) == 0 || safe_file_failure(error, library, errno));
    (void)nftw(build->folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
    free(product);
    if (ok)
        printf("Compiled %s\n", recipe->path);
    return ok;
}

static bool provide(const Recipe *recipe, BuildMode mode, char library[PATH_SIZE], Error *error)
{
    Text *source = text_read(recipe->path, error);
    if (!source)
        return false;
    const char *named = setting(recipe->compiler_variable);
    char *real = realpath(recipe->path, NULL), *cache = cache_folder();
    Build build = {recipe, source, named ? named : recipe->compiler,
                   path_folder(real ? real : recipe->path), NULL};
    snprintf(library, PATH_SIZE, "%s%s/%016" PRIx64 ".so", *cache == '/' ? "" : "./", cache,
             hash_build(&build));
    bool ok = mode != BUILD_ALWAYS && path_is_file(library);
    if (!ok && mode == BUILD_NEVER)
        error_input(error, recipe->path, 0,
                    "has not been compiled as it now stands, and the word run never compiles; "
                    "leave that word out");
    else if (!ok)
        ok = compile(&build, library, error);
    text_destroy(source);
    free(build.home);
    free(build.folder);
    free(real);
    free(cache);
    return ok;
}

void *library_load(const Comm *comm, const Recipe *recipe, BuildMode mode, Error *error)
{
    char library[PATH_SIZE] = "";
    if (!comm_agree(comm, comm->rank > 0 || provide(recipe, mode, library, error), error))
        return NULL;
    comm_broadcast(comm, 0, library, sizeof library);
    void *handle = dlopen(library, RTLD_NOW);
    if (!handle)
        error_input(error, recipe->path, 0,
                    "its library cannot be loaded (%s); add the word compile, or set LOBATTO_CACHE "
                    "to a folder that all ranks see",
                    dlerror());
    if (comm_agree(comm, handle != NULL, error))
        return handle;
    if (handle)
        dlclose(handle);
    return NULL;
}
