#include "session/releases.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "session/record.h"

/* Up to `maximum` numbers between commas, and at least `minimum`. Returns what follows, or NULL. */
static const char *scan_numbers(const char *at, int minimum, int maximum, double *numbers)
{
    for (int k = 0; k < maximum; k++) {
        at = text_scan_fraction(text_skip_blanks(at), &numbers[k]);
        if (!at || !isfinite(numbers[k]) || !strchr(" \t,#!", *at))
            return NULL;
        at = text_skip_blanks(at);
        if (*at != ',')
            return k + 1 >= minimum ? at : NULL;
        at++;
    }
    return NULL;
}

static bool parse(Release *release, const char *at)
{
    const struct {
        const char *key;
        bool vector;
        double *numbers;
    } options[] = {{"to", true, release->to},
                   {"count", false, &release->count},
                   {"start", false, &release->start},
                   {"tau", false, &release->tau},
                   {"gravity", true, release->gravity}};
    at = scan_numbers(at, 2, 3, release->from);
    memcpy(release->to, release->from, sizeof release->to);
    while (at && !strchr("#!", *at)) {
        const size_t length = text_name_length(at);
        const char *sign = text_skip_blanks(at + length);
        int k = 0;
        while (k < COUNT_OF(options) && !text_span_equal(at, length, options[k].key))
            k++;
        if (k == COUNT_OF(options) || *sign != '=')
            return false;
        const bool vector = options[k].vector;
        at = scan_numbers(sign + 1, vector ? 2 : 1, vector ? 3 : 1, options[k].numbers);
    }
    return at != NULL;
}

bool session_drop_release(Session *session, const char *name)
{
    Record *record = session->record;
    for (int k = 0; k < record->release_count; k++) {
        Release *release = &record->releases[k];
        if (!text_equal(name, release->name))
            continue;
        free(release->name);
        free(release->text);
        memmove(release, release + 1, (size_t)(--record->release_count - k) * sizeof *release);
        return true;
    }
    return false;
}

bool session_add_release(Session *session, const char *name, const char *text, long line,
                         Error *error)
{
    Release release = {.count = 1, .start = -INFINITY, .line = line};
    if (!*name || name[text_name_length(name)] || !parse(&release, text))
        return error_input(
            error, NULL, 0,
            "this is not a release of particles; give a name of one word, a point "
            "X,Y[,Z], and any of to=POINT count=N start=TIME tau=TIME gravity=VECTOR");
    if (release.count < 1 || release.count > MOST_PARTICLES ||
        release.count != floor(release.count))
        return error_input(error, NULL, 0, "count cannot be %g; give a whole number from 1 to %d",
                           release.count, MOST_PARTICLES);
    const bool falls =
        release.gravity[0] != 0 || release.gravity[1] != 0 || release.gravity[2] != 0;
    if (release.tau < 0 || (falls && release.tau == 0))
        return error_input(error, NULL, 0,
                           "tau cannot be %g; a particle with inertia or weight needs it positive",
                           release.tau);
    session_drop_release(session, name);
    release.name = string_copy(name);
    release.text = string_copy(text);
    Record *record = session->record;
    record->releases =
        memory_resize(record->releases, (size_t)record->release_count + 1, sizeof release);
    record->releases[record->release_count++] = release;
    return true;
}

const Release *session_releases(const Session *session, int *count)
{
    *count = session->record->release_count;
    return session->record->releases;
}
