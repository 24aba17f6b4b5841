/* ffmpeg takes a name for an option, a protocol or a pattern if it looks like one. So it is given
 * only names that begin with "file:", and is told each file's format. */
#include "postnek/figure/film.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/child.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "gui/append.h"

/* H.264 with halved chroma, which common players need, takes only even sizes. */
static const char MP4_OPTIONS[] =
    "-vf "
    "pad=ceil(iw/2)*2:ceil(ih/"
    "2)*2:color=white,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p "
    "-c:v libx264 -crf 17 -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 "
    "-color_range tv -movflags +faststart -f mp4";

/* One palette serves all frames. An ordered dither does not flicker from one to the next. */
static const char PALETTE_OPTIONS[] =
    "-vf palettegen=reserve_transparent=0 -frames:v 1 -c:v png -f image2pipe";
static const char GIF_OPTIONS[] = "-lavfi paletteuse=dither=bayer:bayer_scale=5 -loop 0 -f gif";

static bool is_gif(const char *path)
{
    return text_equal(path_extension(path), ".gif");
}

bool film_check_name(const char *path, Error *error)
{
    return is_gif(path) || text_equal(path_extension(path), ".mp4") ||
           error_input(error, path, 0, "is no name for a film; end it in .mp4 or .gif");
}

static char *frame_name(const void *folder, int frame, int dump)
{
    (void)dump;
    return string_format("%s/%d.png", (const char *)folder, frame + 1);
}

/* Only for our own options, which have no blanks in them. */
static void add_options(StringList *words, const char *options)
{
    for (const char *at = options; *at; at = text_skip_blanks(at + strcspn(at, " ")))
        string_list_add(words, string_format("%.*s", (int)strcspn(at, " "), at));
}

/* `palette` is a second input, or NULL. */
static bool encode(const char *folder, double rate, const char *palette, const char *options,
                   const char *output, Error *error)
{
    StringList words = {0};
    char *pattern = string_copy("file:");
    for (const char *at = folder; *at; at++)
        string_append(&pattern, "%c%s", *at, *at == '%' ? "%" : "");
    string_append(&pattern, "/%%d.png");
    add_options(&words, phrase_format("ffmpeg -nostdin -loglevel error -y -f image2 -pattern_type "
                                      "sequence -framerate %.9f -i",
                                      rate)
                            .text);
    string_list_add(&words, pattern);
    if (palette) {
        add_options(&words, "-f png_pipe -i");
        string_list_add(&words, string_format("file:%s", palette));
    }
    add_options(&words, options);
    string_list_add(&words, string_format("file:%s", output));
    string_list_add(&words, NULL);
    const bool ok = child_run(words.items, error);
    string_list_clear(&words);
    return ok;
}

static bool encode_film(const char *folder, double rate, const char *path, const char *temporary,
                        Error *error)
{
    char *palette = string_format("%s/palette", folder);
    Error own = {0};
    const bool ok = is_gif(path) ? encode(folder, rate, NULL, PALETTE_OPTIONS, palette, &own) &&
                                       encode(folder, rate, palette, GIF_OPTIONS, temporary, &own)
                                 : encode(folder, rate, NULL, MP4_OPTIONS, temporary, &own);
    unlink(palette);
    free(palette);
    struct stat made;
    return (ok && stat(temporary, &made) == 0 && made.st_size > 0) ||
           error_failure(error,
                         "%s: ffmpeg could not make this film; 'frames' saves its pictures "
                         "instead. ffmpeg said: %s",
                         path, *own.message ? own.message : "nothing");
}

static bool make_film(Post *post, const char *path, FramePlan plan, double rate, Error *error)
{
    const Post *leader = frames_leader(post, error);
    Error absent = {0};
    if (!leader)
        return false;
    if (!child_run((char *const[]){"ffmpeg", "-version", NULL}, &absent))
        return error_failure(
            error,
            "%s: a film needs the program ffmpeg, which does not run here: %s. Install it (on "
            "Debian and Ubuntu, sudo apt install ffmpeg), or save the pictures with 'frames'",
            path, *absent.message ? absent.message : "it failed");
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    const char *scratch = getenv("TMPDIR");
    char *folder = string_format("%s/lobatto-film-XXXXXX", scratch && *scratch ? scratch : "/tmp");
    const bool made = mkdtemp(folder) != NULL;
    if (!made)
        error_failure(
            error, "%s: there is no room for its frames in %s (%s); set TMPDIR to another folder",
            path, folder, strerror(errno));
    plan.name = frame_name;
    plan.context = folder;
    const bool ok = made && frames_save(post, &plan, error) &&
                    encode_film(folder, rate, path, safe_file_temporary(file), error) &&
                    !*plan.stop;
    for (int frame = frames_count(leader, &plan); made && frame-- > 0;) {
        char *each = frame_name(folder, frame, 0);
        unlink(each);
        free(each);
    }
    if (made)
        rmdir(folder);
    free(folder);
    if (!ok)
        safe_file_discard(file);
    return ok && safe_file_commit(file, error);
}

static volatile sig_atomic_t caught; /* a handler can reach nothing else */

static void catch_signal(int number)
{
    caught = number;
}

/* A signal that would end the program does so only once the frames are removed. */
bool film_save(Post *post, const char *path, FramePlan plan, double rate, Error *error)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction deferral = {.sa_handler = catch_signal, .sa_flags = SA_RESTART};
    struct sigaction before[COUNT_OF(endings)];
    for (int k = 0; k < COUNT_OF(endings); k++)
        if (sigaction(endings[k], NULL, &before[k]) == 0 && before[k].sa_handler == SIG_DFL)
            sigaction(endings[k], &deferral, NULL);
    plan.stop = &caught;
    const bool ok = make_film(post, path, plan, rate, error);
    for (int k = 0; k < COUNT_OF(endings); k++)
        sigaction(endings[k], &before[k], NULL);
    if (caught)
        (void)raise(caught);
    return ok;
}
