/* The binary mesh file of Nek5000, versions 1 to 4, in either byte order.
 *
 *   header      80 characters, then the float 6.54321
 *   elements    group, then all x, all y, all z of the corners
 *   curves      a count, then rows of: element, side, five numbers, letters
 *   boundaries  for each field a count, then rows of the same shape
 *
 * Our own header also gives the number of blocks of boundaries, which only version 4 has a place
 * for. A word has 4 bytes in version 1, where integers are int32; later every word is a double. */
#include "session/read/re2.h"

#include <math.h>
#include <string.h>

#include "base/binary_number.h"
#include "base/memory.h"
#include "session/conditions.h"
#include "session/read/reader.h"
#include "session/row.h"

enum { HEADER_TEXT = 80, HEADER_SIZE = 84, ROW_WORDS = 8 };

typedef struct {
    const char *path;
    const char *at, *end;
    size_t word;
    bool swapped;
    bool own;     /* we wrote the file */
    bool damaged; /* a word was no finite number, or no integer where one is needed */
    Error *error;
} Words;

static double take_word(Words *words, char kind)
{
    words->at += words->word;
    return number_from_bytes(words->at - words->word, (int)words->word, kind, words->swapped);
}

static double take_real(Words *words)
{
    const double value = take_word(words, 'f');
    words->damaged |= !isfinite(value);
    return value;
}

static int take_integer(Words *words)
{
    int value = 0;
    words->damaged |= !text_whole_number(take_word(words, words->word == 4 ? 'i' : 'f'), &value);
    return value;
}

static size_t words_left(const Words *words)
{
    return (size_t)(words->end - words->at) / words->word;
}

static bool refuse(const Words *words, const char *part)
{
    return error_input(words->error, words->path, 0,
                       "is cut off or damaged in its %s; copy or generate the file again", part);
}

static bool take_row_count(Words *words, int *count)
{
    if (words_left(words) == 0)
        return false;
    *count = take_integer(words);
    return !words->damaged && *count >= 0 && (size_t)*count <= words_left(words) / ROW_WORDS;
}

/* Unused numbers can hold anything. */
static Row take_row(Words *words, int place[2], bool integer_first)
{
    Row row = {0};
    place[0] = take_integer(words);
    place[1] = take_integer(words);
    const char *letters = words->at + ROW_NUMBERS * words->word;
    for (int k = 0; k < 3 && letters[k] >= ' ' && letters[k] <= '~'; k++)
        row.letters[k] = letters[k];
    for (size_t k = strlen(row.letters); k > 0 && row.letters[k - 1] == ' '; k--)
        row.letters[k - 1] = '\0';
    const bool damaged = words->damaged;
    for (int k = 0; k < ROW_NUMBERS; k++) {
        const bool integer = k == 0 && integer_first && same_text(row.letters, "P");
        const double number = integer ? take_integer(words) : take_real(words);
        row.numbers[k] = isfinite(number) ? number : 0;
    }
    words->damaged = damaged;
    words->at += words->word;
    return row;
}

/* `sizes` receives the numbers of elements, dimensions, fluid elements and boundary blocks; the
 * last is -1 where the header does not give it. */
static bool read_header(Words *words, int sizes[4])
{
    char text[HEADER_TEXT + 1] = "";
    if (words->end - words->at >= HEADER_SIZE)
        memcpy(text, words->at, HEADER_TEXT);
    if (!text_starts_with(text, "#v00") || text[4] < '1' || text[4] > '4')
        return error_input(words->error, words->path, 0,
                           "does not begin as a .re2 of version 1 to 4 does; check the file");
    words->word = text[4] == '1' ? 4 : 8;
    sizes[3] = text[4] == '3' ? 1 : -1;
    static const size_t starts[] = {5, 14, 17, 26};
    FreeValues values = {.at = text + 5};
    for (int k = 0; k < (text[4] == '4' ? 4 : 3); k++) {
        double number = 0;
        if (text[4] == '4' ? !free_number(&values, &number)
                           : !text_fixed_number(text, strlen(text), starts[k],
                                                starts[k + 1] - starts[k], &number))
            return refuse(words, "header");
        words->damaged |= !text_whole_number(fabs(number), &sizes[k]);
    }
    if (sizes[3] == 0) /* Nek5000 then takes what it needs */
        sizes[3] = -1;
    const char *announced = strstr(text, OWN_BLOCKS);
    words->own = announced != NULL;
    if (announced)
        words->damaged |=
            !free_integer(&(FreeValues){.at = announced + strlen(OWN_BLOCKS)}, &sizes[3]);
    const bool marked = byte_order_from_mark(words->at + HEADER_TEXT, &words->swapped);
    words->at += HEADER_SIZE;
    return (marked && !words->damaged && sizes[0] > 0 && (sizes[1] == 2 || sizes[1] == 3) &&
            sizes[2] <= sizes[0]) ||
           refuse(words, "header");
}

static bool read_elements(Words *words, Session *session, int count, int dim)
{
    const int corners = 1 << dim;
    if ((size_t)count > words_left(words) / (size_t)(1 + dim * corners))
        return refuse(words, "elements");
    Mesh *mesh = session->mesh = mesh_create(dim, count);
    mesh->path = string_copy(words->path);
    for (Element *element = mesh->elements; element < mesh->elements + count; element++) {
        element->group = take_integer(words);
        for (int axis = 0; axis < dim; axis++)
            for (int number = 1; number <= corners; number++)
                element->corner[mesh_corner_from_number(number)][axis] = take_real(words);
    }
    return !words->damaged || refuse(words, "elements");
}

static bool read_curves(Words *words, Mesh *mesh)
{
    int count = 0, place[2];
    if (!take_row_count(words, &count))
        return refuse(words, "curved sides");
    for (int k = 0; k < count; k++) {
        const Row row = take_row(words, place, false);
        if (row.letters[0] > ' ' && !row_add_curve(mesh, place[0], place[1], &row, 0, words->error))
            return false;
    }
    return true;
}

static bool read_block(Words *words, Session *session, int field)
{
    const Mesh *mesh = session->mesh;
    int count = 0, place[2];
    if (field == MAX_FIELDS || !take_row_count(words, &count))
        return refuse(words, "boundary conditions");
    session_open_field(session, field, mesh->element_count);
    bool covers_solids = session->record->whole_mesh >> (1 + field) & 1;
    for (int k = 0; k < count; k++) {
        const Row row = take_row(words, place, words->word == 4 && mesh->element_count >= 1000000);
        if (place[0] < 1 || place[0] > mesh->element_count || place[1] < 1 ||
            place[1] > 2 * mesh->dim)
            return refuse(words, "boundary conditions");
        const FaceRef face = {place[0] - 1, mesh_face_from_number(place[1])};
        FieldFace *entry = &session->fields[field].faces[session_face_index(session, face)];
        const Condition condition =
            row_to_condition(&row, session->models, mesh, field, face, &entry->partner);
        entry->condition = session_share_condition(session, field, &condition);
        covers_solids |= field != FIELD_VELOCITY && place[0] > session->fluid_element_count;
    }
    if (!covers_solids)
        session->fields[field].element_count = session->fluid_element_count;
    return true;
}

/* A copy as text may have added line ends. */
static bool has_more(const Words *words)
{
    return words_left(words) > 0 && words->at + strspn(words->at, " \r\n") < words->end;
}

static bool read_words(Words *words, Session *session, int first_field)
{
    int sizes[4] = {0};
    if (!read_header(words, sizes) || !read_elements(words, session, sizes[0], sizes[1]) ||
        !read_curves(words, session->mesh))
        return false;
    session->fluid_element_count = sizes[2];
    session->record->own_mesh = words->own;
    int field = first_field;
    for (; field < first_field + abs(sizes[3]); field++)
        if (!read_block(words, session, field))
            return false;
    /* Whatever the header says, Nek5000 reads the temperature's block of a mesh with solids. */
    const bool owed = field == FIELD_TEMPERATURE && sizes[2] < sizes[0] && !words->own;
    const int end = sizes[3] < 0 ? MAX_FIELDS + 1 : field + owed;
    for (; field < end && has_more(words); field++)
        if (!read_block(words, session, field))
            return false;
    if (field < end && field < MAX_FIELDS)
        session->record->absent_blocks = ~(uint64_t)0 << field;
    return true;
}

bool read_re2(Session *session, const char *path, int first_field, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    if (!bytes)
        return false;
    Words words = {.path = path, .at = bytes, .end = bytes + size, .word = 4, .error = error};
    const bool read = read_words(&words, session, first_field);
    free(bytes);
    return read;
}
