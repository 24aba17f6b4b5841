#include "results/summary_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

#define FORMAT "lobatto-summary"
#define OPENING "{\n\t\"format\":\t\"" FORMAT "\"," /* as cJSON prints it */

enum { FORMAT_VERSION = 1, REPLACEMENT_CHARACTER = 0xFFFD };

const char *outcome_name(Outcome outcome)
{
    static const char *const names[OUTCOMES] = {"ok", "doubtful", "stopped", "failed"};
    return names[outcome];
}

cJSON *summary_begin(Outcome outcome)
{
    cJSON *summary = cJSON_CreateObject();
    summary_put(summary, "format", summary_text(FORMAT));
    summary_put_number(summary, "format_version", FORMAT_VERSION);
    summary_put(summary, "status", summary_text(outcome_name(outcome)));
    return summary;
}

/* The caller frees it. */
static char *as_utf8(const char *text)
{
    char *clean = NEW_ARRAY(char, 4 * strlen(text) + 1), *to = clean;
    while (*text) {
        uint32_t c = text_next_character(&text);
        if (c == 0 || c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF))
            c = REPLACEMENT_CHARACTER;
        const int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
        *to++ = (char)((more ? 0xFF80U >> more : 0) | c >> 6 * more);
        for (int k = more - 1; k >= 0; k--)
            *to++ = (char)(0x80 | (c >> 6 * k & 0x3F));
    }
    return clean;
}

cJSON *summary_text(const char *text)
{
    char *clean = as_utf8(text);
    cJSON *item = cJSON_CreateString(clean);
    free(clean);
    return item;
}

void summary_put(cJSON *object, const char *name, cJSON *item)
{
    char *clean = as_utf8(name);
    if (!cJSON_AddItemToObject(object, clean, item))
        cJSON_Delete(item);
    free(clean);
}

void summary_put_number(cJSON *object, const char *name, double number)
{
    summary_put(object, name, cJSON_CreateNumber(number));
}

bool summary_is_ours(const char *path)
{
    Error unreadable;
    char opening[sizeof OPENING - 1];
    FILE *stream = path_open(path, NULL, &unreadable);
    const bool ours = stream && fread(opening, 1, sizeof opening, stream) == sizeof opening &&
                      memcmp(opening, OPENING, sizeof opening) == 0;
    if (stream)
        fclose(stream);
    return ours;
}

static bool move_away(const char *path, char **kept, Error *error)
{
    struct stat status;
    *kept = string_format("%s~", path);
    for (int k = 2; lstat(*kept, &status) == 0; k++) {
        free(*kept);
        *kept = string_format("%s~%d", path, k);
    }
    if (rename(path, *kept) == 0)
        return true;
    safe_file_failure(error, *kept, errno);
    free(*kept);
    *kept = NULL;
    return false;
}

bool summary_write(const char *stem, const cJSON *summary, bool keep, char **kept, Error *error)
{
    char *path = string_format("%s" SUMMARY_ENDING, stem), *text = cJSON_Print(summary);
    *kept = NULL;
    bool ok = text || safe_file_failure(error, path, ENOMEM);
    if (ok && path_exists(path) && (keep || !summary_is_ours(path)))
        ok = move_away(path, kept, error);
    SafeFile *file = ok ? safe_file_create(path, error) : NULL;
    if (file)
        fprintf(safe_file_stream(file), "%s\n", text);
    cJSON_free(text);
    free(path);
    return file && safe_file_commit(file, error);
}

/* A link stays, for the next summary to follow. */
bool summary_remove(const char *stem, Error *error)
{
    char *path = string_format("%s" SUMMARY_ENDING, stem);
    char *target = summary_is_ours(path) ? realpath(path, NULL) : NULL;
    const bool ok = !target || unlink(target) == 0 || safe_file_failure(error, path, errno);
    free(target);
    free(path);
    return ok;
}

static const char *text_named(const cJSON *object, const char *name)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, name));
    return text ? text : "";
}

static bool take_verdict(const cJSON *summary, Outcome *outcome, StringList *warnings)
{
    int found = 0;
    while (found < OUTCOMES && strcmp(text_named(summary, "status"), outcome_name(found)) != 0)
        found++;
    if (found == OUTCOMES || strcmp(text_named(summary, "format"), FORMAT) != 0)
        return false;
    *outcome = found;
    const cJSON *list = cJSON_GetObjectItemCaseSensitive(summary, "warnings");
    for (const cJSON *item = list ? list->child : NULL; item; item = item->next)
        if (cJSON_IsString(item))
            string_list_add(warnings, string_copy(item->valuestring));
    return true;
}

bool summary_read(const char *stem, Outcome *outcome, StringList *warnings, Error *error)
{
    char *path = string_format("%s" SUMMARY_ENDING, stem);
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    const char *end = bytes;
    cJSON *summary = bytes ? cJSON_ParseWithLengthOpts(bytes, size + 1, &end, false) : NULL;
    long line = 1;
    for (const char *at = bytes; bytes && !summary && at < end; at++)
        line += *at == '\n';
    const bool ok = bytes && (take_verdict(summary, outcome, warnings) ||
                              error_input(error, path, line,
                                          "is not the summary of a run; run the session again"));
    cJSON_Delete(summary);
    free(bytes);
    free(path);
    return ok;
}
