/* Finding what a misspelt word was meant to be. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { LONGEST_WORD = 63 };

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = d[i - 1][j - 1] + (text_upper(a[i - 1]) != text_upper(b[j - 1]));
                best = d[i - 1][j] < best ? d[i - 1][j] + 1 : best;
                best = d[i][j - 1] < best ? d[i][j - 1] + 1 : best;
            }
            if (i > 1 && j > 1 && text_upper(a[i - 1]) == text_upper(b[j - 2]) &&
                text_upper(a[i - 2]) == text_upper(b[j - 1]) && d[i - 2][j - 2] < best)
                best = d[i - 2][j - 2] + 1;
            d[i][j] = best;
        }
    return d[m][n];
}

void suggestion_consider(Suggestion *suggestion, const char *candidate, size_t length)
{
    const size_t typed = strlen(suggestion->word);
    if (typed > LONGEST_WORD || length > LONGEST_WORD)
        return;
    const int distance = edit_distance(suggestion->word, (int)typed, candidate, (int)length);
    const size_t shorter = typed < length ? typed : length, longer = typed + length - shorter;
    const bool abbreviates = shorter >= 4 && (size_t)distance == longer - shorter;
    const bool close = abbreviates || 3 * (size_t)distance <= longer;
    if (close && (!suggestion->best[0] || distance < suggestion->distance)) {
        snprintf(suggestion->best, sizeof suggestion->best, "%.*s", (int)length, candidate);
        suggestion->distance = distance;
    }
}

bool suggestion_append(const Suggestion *suggestion, const char *remedy, Error *error)
{
    if (suggestion->best[0])
        return error_append(error, "; did you mean %s?", suggestion->best);
    return error_append(error, "; %s", remedy);
}
