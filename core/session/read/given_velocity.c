#include "session/read/given_velocity.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"

/* Of the words in a "#std" header, only the list of fields can have a U. Another layout may hold
 * anything. */
static bool restart_gives_velocity(const Restart *restart)
{
    enum { THROUGH_FIELDS = 93 };
    FILE *stream = restart->path && restart->fields.velocity && path_is_file(restart->path)
                       ? fopen(restart->path, "rb")
                       : NULL;
    if (!stream)
        return false;
    char header[THROUGH_FIELDS + 1] = "";
    const bool whole = fread(header, THROUGH_FIELDS, 1, stream) == 1;
    (void)fclose(stream);
    return !whole || !text_starts_with(header, "#std") || strchr(header, 'U');
}

static bool includes_own_file(const char *user_file, const char *line)
{
    const char *first = text_skip_blanks(line), *quote = first + strcspn(first, "'\"");
    if (!*quote || !text_starts_with(first + (*first == '#'), "include"))
        return false;
    char *name = text_trimmed_copy(quote + 1, strcspn(quote + 1, "'\""));
    char *path = path_beside(user_file, name);
    const bool own = strcmp(name, "SIZE") != 0 && path_is_file(path);
    free(path);
    free(name);
    return own;
}

/* True if it names ux, vx or their like, but to set them to 0 or to write them out. */
static bool touches_velocity(const char *line)
{
    char *code = text_trimmed_copy(line, strcspn(line, "!"));
    bool touches = false;
    for (const char *at = code; *at && !touches;) {
        const size_t length = text_name_length(at);
        const char *sign = text_skip_blanks(at + length);
        if (text_span_equal(at, length, "outpost"))
            break;
        const bool zero = *sign == '=' && sign[1] && !sign[1 + strspn(sign + 1, " \t0.")];
        touches = length == 2 && strchr("UuVv", *at) && strchr("XxYyZz", at[1]) && !zero;
        at += length ? length : 1;
    }
    free(code);
    return touches;
}

bool session_may_be_given_velocity(const Session *session)
{
    bool given = false;
    for (int k = 0; k < session->restart_count; k++)
        given |= restart_gives_velocity(&session->restarts[k]);
    if (given || !session->user_file)
        return given;
    Error unread;
    Text *text = text_read(session->user_file, &unread);
    const bool in_c = text_equal(path_extension(session->user_file), ".c");
    for (long k = 0; text && k < text->line_count; k++) {
        const char *line = text->lines[k];
        if (in_c)
            given |= strstr(line, "user_initial") != NULL;
        else if (!strchr("Cc*", *line))
            given |= touches_velocity(line) || includes_own_file(session->user_file, line);
    }
    text_destroy(text);
    return given;
}
