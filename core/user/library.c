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
#include "base/process_guard.h"
#include "base/read_list.h"
#include "base/safe_file.h"
#include "user/clashes.h"
#include "user/includes.h"

extern char **environ;

EMBED_TEXT(watch_text, "core/user/watch.inc");

enum { PATH_SIZE = 4096 };

/* -Bsymbolic makes the user's globals their own, whatever names the loaded libraries have. */
static const char *const shared_flags[] = {"-shared",
                                           "-fPIC",
                                           "-I{}",
                                           "-o",
                                           "{}/library",
                                           "-Wl,-Bsymbolic",
                                           "-Wl,--wrap=fopen,--wrap=fopen64,--wrap=open",
                                           "-Wl,--wrap=_gfortran_st_open,--wrap=_gfortran_st_read",
                                           "{}/watch.c"};

typedef struct {
    const Recipe *recipe;
    const Text *source;
    const char *compiler;
    char *home;    /* the folder of the user's file, beyond any link to it */
    char *folder;  /* in which it is compiled */
    char *prelude; /* goes before the user's text; may be NULL */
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

/* NULL stands for a file that is not there. */
static uint64_t hash_text(uint64_t hash, const Text *text)
{
    for (long k = 0; text && k < text->line_count; k++)
        hash = hash_string(hash, text->lines[k]);
    return hash_string(hash, text ? "\n" : "\n\n");
}

static uint64_t hash_sources(uint64_t hash, const Build *build)
{
    StringList places = includes_find(build->source, build->home);
    for (int k = 0; k < places.count; k++) {
        Error unread; /* the compiler will say so, if it matters */
        Text *text = text_read(places.items[k], &unread);
        hash = hash_text(hash, text);
        text_destroy(text);
    }
    string_list_clear(&places);
    return hash_text(hash, build->source);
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
    for (int k = 0; k < COUNT_OF(shared_flags); k++)
        hash = hash_string(hash, shared_flags[k]);
    return hash_sources(hash_string(hash, watch_text), build);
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
    fprintf(stream, "%s# 1 \"", build->prelude ? build->prelude : "");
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
    const Recipe *recipe = build->recipe;
    int flags = 0, count = 0;
    while (recipe->flags[flags])
        flags++;
    char **words = NEW_ARRAY(char *, COUNT_OF(shared_flags) + flags + 5);
    words[count++] = string_copy(build->compiler);
    for (int k = 0; k < COUNT_OF(shared_flags); k++)
        words[count++] = expand(build, shared_flags[k]);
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
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     S_IRUSR | S_IWUSR);
    pid_t child = 0;
    int cause = posix_spawnp(&child, words[0], &actions, NULL, words, environment);
    while (cause == 0 && waitpid(child, status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    posix_spawn_file_actions_destroy(&actions);
    free(environment);
    return cause;
}

/* Leaves what the compiler said in `complaint`, if it ran and failed. */
static bool run_compiler(const Build *build, char **complaint, Error *error)
{
    char **words = make_command(build), *log = expand(build, "{}/log");
    int status = 0;
    size_t size = 0;
    const int cause = run_command(words, log, &status);
    if (cause)
        error_input(error, build->recipe->path, 0,
                    "needs the compiler %s, which could not be started (%s); "
                    "install it, or name another in %s",
                    build->compiler, strerror(cause), build->recipe->compiler_variable);
    else if (status != 0)
        *complaint = text_read_bytes(log, &size, error);
    for (char **word = words; *word; word++)
        free(*word);
    free(words);
    free(log);
    return cause == 0 && status == 0;
}

/* Tries again for as long as the compiler finds more names that clash. */
static bool compile_copy(Build *build, Error *error)
{
    const Recipe *recipe = build->recipe;
    StringList clashes = {0};
    char *complaint = NULL;
    bool ok = false;
    do {
        free(complaint);
        complaint = NULL;
        ok = write_file(build, recipe->copy_name, NULL, error) &&
             run_compiler(build, &complaint, error);
        free(build->prelude);
        build->prelude = complaint && recipe->in_c ? clashes_prelude(complaint, &clashes) : NULL;
    } while (build->prelude);
    if (complaint && (!recipe->explain || recipe->explain(recipe->path, complaint, error)))
        error_input(error, recipe->path, 0,
                    "does not compile; correct what the compiler reports:\n%s", complaint);
    free(complaint);
    string_list_clear(&clashes);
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
    bool ok = write_file(build, "watch.c", watch_text, error);
    for (int k = 0; ok && k < recipe->file_count; k++)
        ok = write_file(build, recipe->files[k].name, recipe->files[k].text, error);
    char *product = expand(build, "{}/library");
    ok = ok && compile_copy(build, error) &&
         (rename(product, library) == 0 || safe_file_failure(error, library, errno));
    (void)nftw(build->folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
    free(product);
    if (recipe->compiled)
        *recipe->compiled = ok;
    return ok;
}

static bool provide(const Recipe *recipe, BuildMode mode, char library[PATH_SIZE], Error *error)
{
    Text *source = text_read(recipe->path, error);
    if (!source)
        return false;
    const char *named = setting(recipe->compiler_variable);
    char *real = realpath(recipe->path, NULL), *cache = cache_folder();
    Build build = {
        recipe, source, named ? named : recipe->compiler, path_folder(real ? real : recipe->path),
        NULL,   NULL};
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

/* A file in the working directory goes by the relative name that the routine most likely gave. */
static void note_reading(const char *path, int descriptor)
{
    const int cause = errno;
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    char *place = path ? NULL : realpath(link, NULL), *here = place ? realpath(".", NULL) : NULL;
    const size_t length = here ? strlen(here) : 0;
    if (here && strncmp(place, here, length) == 0 && place[length] == '/')
        read_list_add(place + length + 1);
    else if (path || place)
        read_list_add(path ? path : place);
    free(here);
    free(place);
    errno = cause;
}

/* The loader knows a library by its file, so a second user of one gets a copy. */
static void *open_copy(const char *library)
{
    Error unread;
    size_t size = 0;
    char *bytes = text_read_bytes(library, &size, &unread);
    char *copy = string_format("%s.XXXXXX", library);
    const int descriptor = bytes ? mkstemp(copy) : -1;
    void *handle = NULL;
    if (descriptor >= 0) {
        const bool written = write(descriptor, bytes, size) == (ssize_t)size;
        handle = close(descriptor) == 0 && written ? dlopen(copy, RTLD_NOW) : NULL;
        unlink(copy);
    }
    free(copy);
    free(bytes);
    return handle;
}

static void *open_afresh(const char *library)
{
    ProcessGuard *guard = process_guard_begin(); /* or another thread might come between */
    void *loaded = dlopen(library, RTLD_NOW | RTLD_NOLOAD);
    if (loaded)
        dlclose(loaded);
    void *handle = loaded ? open_copy(library) : dlopen(library, RTLD_NOW);
    process_guard_end(guard);
    return handle;
}

void *library_load(const Comm *comm, const Recipe *recipe, BuildMode mode, Error *error)
{
    char library[PATH_SIZE] = "";
    if (!comm_agree(comm, comm->rank > 0 || provide(recipe, mode, library, error), error))
        return NULL;
    comm_broadcast(comm, 0, library, sizeof library);
    void *handle = open_afresh(library);
    const char *cause = handle ? NULL : dlerror();
    if (!handle)
        error_input(error, recipe->path, 0,
                    "its library cannot be loaded (%s); add the word compile, or set LOBATTO_CACHE "
                    "to a folder that all ranks see",
                    cause ? cause : "no second copy of it can be written");
    void (**reading)(const char *, int) = handle ? dlsym(handle, "lob_reading") : NULL;
    if (reading && getenv(READ_LIST_VARIABLE))
        *reading = note_reading;
    if (comm_agree(comm, handle != NULL, error))
        return handle;
    if (handle)
        dlclose(handle);
    return NULL;
}
