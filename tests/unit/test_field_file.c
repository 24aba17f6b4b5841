/* Field files: every layout as its description gives it, damaged files, and writing on many ranks.
 */
#include "box_mesh.h"
#include "fixture.h"
#include "ranks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "results/field_file.h"

/* Different everywhere, and exact in single precision and in seven digits for small files. */
static double value_at(int quantity, int component, int element, int node)
{
    return (node % 2 ? -1 : 1) * (1 + quantity + 8 * (component + 3 * (node + 125.0 * element)));
}

static int *shuffled(int count, uint64_t *random)
{
    int *list = NEW_ARRAY(int, count);
    for (int k = 0; k < count; k++) {
        const int place = box_random_below(random, k + 1);
        list[k] = list[place];
        list[place] = k;
    }
    return list;
}

/* Reads all that the file has on the first `count` of its elements, once they are shuffled. */
static void assert_values(const FieldFile *file, int count, uint64_t seed)
{
    const FieldHeader *header = field_file_header(file);
    const int nodes = field_header_nodes(header);
    int *elements = shuffled(header->element_count, &seed);
    double *values = NEW_ARRAY(double, count *nodes);
    for (int quantity = 0; quantity < MAX_STORED; quantity++)
        for (int c = 0; c < field_header_components(header, quantity); c++) {
            Error error;
            ASSERT_OK(field_file_read(file, quantity, c, count, elements, values, &error), &error);
            for (int k = 0; k < count * nodes; k++)
                ASSERT_NEAR(values[k], value_at(quantity, c, elements[k / nodes], k % nodes), 0);
        }
    free(values);
    free(elements);
}

static void assert_reads_as(const char *path, int dump, const FieldHeader *expected)
{
    Error error;
    FieldFile *file = field_file_open(path, dump, &error);
    ASSERT_OK(file, &error);
    const FieldHeader *header = field_file_header(file);
    assert_int_equal(header->dim, expected->dim);
    assert_int_equal(header->n, expected->n);
    assert_int_equal(header->element_count, expected->element_count);
    assert_int_equal(header->step, expected->step);
    ASSERT_NEAR(header->time, expected->time, 1e-12 * fabs(expected->time));
    assert_memory_equal(header->has, expected->has, sizeof header->has);
    assert_values(file, header->element_count, 1);
    assert_values(file, header->element_count / 10, 2);
    field_file_close(file);
}

static void assert_refused(const char *path, int dump, const char *words)
{
    Error error;
    assert_null(field_file_open(path, dump, &error));
    assert_int_equal(error.status, STATUS_BAD_INPUT);
    ASSERT_SAYS(&error, words);
}

typedef struct {
    const int *elements;
    int nodes;
    int spoilt_element; /* gets a NaN, unless -1 */
} Pattern;

static void fill(void *context, int quantity, int component, int index, double *values)
{
    const Pattern *pattern = context;
    for (int node = 0; node < pattern->nodes; node++)
        values[node] = value_at(quantity, component, pattern->elements[index], node);
    if (pattern->elements[index] == pattern->spoilt_element)
        values[1] = NAN;
}

/* Shares are scattered and unequal, and with three ranks or more the first has none. */
static bool write_pattern(const Comm *comm, const char *path, const FieldHeader *header,
                          int spoilt_element, Error *error)
{
    uint64_t random = (uint64_t)comm->size;
    int *elements = shuffled(header->element_count, &random);
    const int idle = comm->size > 2;
    int bound[2];
    for (int k = 0; k < 2; k++) {
        const double share = fmax(0, comm->rank + k - idle) / (comm->size - idle);
        bound[k] = (int)(share * share * header->element_count);
    }
    Pattern pattern = {elements + bound[0], field_header_nodes(header), spoilt_element};
    const FieldSource source = {bound[1] - bound[0], pattern.elements, fill, &pattern};
    const bool ok = field_file_write(comm, path, header, &source, error);
    free(elements);
    return ok;
}

static void save_pattern(const char *path, const FieldHeader *header)
{
    Error error;
    ASSERT_OK(write_pattern(&COMM_SERIAL, path, header, -1, &error), &error);
}

static void what_is_written_reads_back(void **state)
{
    (void)state;
    uint64_t random = 4;
    for (int k = 0; k < 40; k++) {
        FieldHeader header = {.dim = 2 + k % 2,
                              .n = 2 + box_random_below(&random, 4),
                              .element_count = 1 + box_random_below(&random, 300),
                              .time = (k % 3 - 1) * pow(10, 300 * box_random(&random) - 150),
                              .step = box_random_below(&random, 1000000000),
                              .word_size = k / 2 % 2 ? 4 : 8};
        const int choice = 1 + box_random_below(&random, 15);
        for (int quantity = 0; quantity < STORED_SCALAR + k % 13; quantity++)
            header.has[quantity] = quantity >= STORED_SCALAR || choice >> quantity & 1;
        save_pattern("a.fld", &header);
        assert_reads_as("a.fld", 0, &header);
    }
}

static void the_written_layout_is_the_documented_one(void **state)
{
    (void)state;
    const FieldHeader header = {3, 2, 3, 0.25, 70, {false, true, true, false, true}, false, 8, 0};
    save_pattern("a.fld", &header);
    size_t size = 0;
    char *bytes = fixture_load("a.fld", &size);
    const struct {
        char text[132];
        float mark;
        int32_t numbers[3];
    } front = {"#std 8  2  2  2          3          3  2.5000000000000E-01        70      0      1 "
               "UPS01       1.0000000E+00 F                     ",
               6.54321F,
               {1, 2, 3}};
    assert_memory_equal(bytes, front.text, 131);
    assert_memory_equal(bytes + 132, &front.mark, 16);
    assert_int_equal(size, 148 + 3 * 5 * (8 * 8 + 2 * 4));
    const double value = value_at(STORED_VELOCITY, 2, 1, 5);
    assert_memory_equal(bytes + 148 + 8 * ((1 * 3 + 2) * 8 + 5), &value, sizeof value);
    const float bounds[2] = {(float)value_at(STORED_PRESSURE, 0, 1, 7),
                             (float)value_at(STORED_PRESSURE, 0, 1, 6)};
    assert_memory_equal(bytes + 148 + 3 * 5 * 64 + (3 * 3 + 1) * 8, bounds, sizeof bounds);
    free(bytes);
}

/* The dump that the files made by hand below all hold. */
static const FieldHeader small = {2,     2, 4, 501.01, 50101, {true, true, false, true, true},
                                  false, 4, 0};
static const int small_columns[][2] = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {3, 0}, {4, 0}};
static const char *const classic_headers[] = {
    "   4   2   2   1 5.0101000E+0250101 X Y   U   T 1                  NELT,NX,NY,N",
    "         4   2   2   1   5.010100000E+02    50101 X Y   U   T 1",
    "         4  2  2  1    5.010100000E+02     50101 XUTS01",
    "4\t2\t2\t1\t5.0101d2\t50101\tx y u t 1 NELT,NX,NY,N"};

static void put_text_dump(FILE *stream, const char *header, const char *newline)
{
    fprintf(stream, "%s%s  0.000      0.000      0.1000E-03  0.000    %s", header, newline,
            newline);
    for (int row = 0; row < 16; row++) {
        for (int k = 0; k < COUNT_OF(small_columns); k++)
            fprintf(stream, "%14.6E",
                    value_at(small_columns[k][0], small_columns[k][1], row / 4, row % 4));
        fputs(newline, stream);
    }
}

static char *text_dumps(int count, const char *const *headers, const char *newline, size_t *size)
{
    char *text = NULL;
    FILE *stream = open_memstream(&text, size);
    for (int k = 0; k < count; k++)
        put_text_dump(stream, headers[k], newline);
    fclose(stream);
    return text;
}

static void text_reads_however_it_was_saved(void **state)
{
    (void)state;
    const char *const newlines[] = {"\n", "\r\n", "\r", " \n\n"};
    for (int k = 0; k < 16; k++) {
        size_t size = 0;
        char *text = text_dumps(1, &classic_headers[k / 4], newlines[k % 4], &size);
        for (size_t at = 90; at < size && k % 3 > 0; at++)
            if (text[at] == 'E')
                text[at] = k % 3 == 1 ? 'D' : 'd';
        fixture_save("a.fld", text, size - (k % 4 == 0)); /* without the last newline */
        assert_reads_as("a.fld", 0, &small);

        char *marked = string_format("\xef\xbb\xbf%s", text);
        fixture_save("a.fld", marked, size + 3);
        assert_reads_as("a.fld", 1, &small);
        unsigned char *wide = NEW_ARRAY(unsigned char, 2 * size + 2);
        wide[k % 2] = 0xff;
        wide[1 - k % 2] = 0xfe;
        for (size_t at = 0; at < size; at++)
            wide[2 * at + 2 + k % 2] = (unsigned char)text[at];
        fixture_save("a.fld", wide, 2 * size + 2);
        assert_reads_as("a.fld", 0, &small);
        free(wide);
        free(marked);
        free(text);
    }
}

static void a_text_file_can_hold_many_dumps(void **state)
{
    (void)state;
    const char *const headers[] = {"   4   2   2   1 1.0000000E+00   10 X Y   U   T 1",
                                   classic_headers[0],
                                   "   4   2   2   1 9.0000000E+02***** X Y   U   T 1"};
    size_t size = 0;
    char *text = text_dumps(3, headers, "\n", &size);
    fixture_save("a.fld", text, size);
    assert_reads_as("a.fld", 2, &small);
    FieldHeader last = small;
    last.time = 900;
    last.step = 0;
    assert_reads_as("a.fld", 0, &last);
    assert_refused("a.fld", 4, "ends with dump 3");
    fixture_save("a.fld", text, size - 100);
    assert_refused("a.fld", 0, "a.fld:53: the file is cut off in element 4 of 4");
    assert_refused("a.fld", 0, "dump 2 in this file is whole");
    assert_reads_as("a.fld", 2, &small);
    free(text);
}

static void put_word(FILE *stream, const void *word, int size, bool swapped)
{
    for (int k = 0; k < size; k++)
        fputc(((const char *)word)[swapped ? size - 1 - k : k], stream);
}

static void put_column(FILE *stream, int column, int element, int word_size, bool swapped)
{
    for (int node = 0; node < 4; node++) {
        const double value =
            value_at(small_columns[column][0], small_columns[column][1], element, node);
        const float single = (float)value;
        put_word(stream, word_size == 8 ? (const void *)&value : &single, word_size, swapped);
    }
}

static FILE *begin_binary(const char *path, const char *text, int width, bool swapped)
{
    FILE *stream = fopen(path, "wb");
    if (!stream)
        abort();
    fprintf(stream, "%-*s", width, text);
    put_word(stream, &(float){6.54321F}, 4, swapped);
    return stream;
}

static void save_old_binary(const char *path, const char *header, bool swapped)
{
    FILE *stream = begin_binary(path, header, 80, swapped);
    for (int k = 0; k < 4 * COUNT_OF(small_columns); k++)
        put_column(stream, k % COUNT_OF(small_columns), k / COUNT_OF(small_columns), 4, swapped);
    fclose(stream);
}

static void old_binary_reads_in_either_byte_order(void **state)
{
    (void)state;
    for (int k = 0; k < 6; k++) {
        save_old_binary("a.fld", classic_headers[k / 2], k % 2);
        assert_reads_as("a.fld", 0, &small);
    }
    assert_refused("a.fld", 2, "holds one dump");
}

/* File `id` of two. */
static void save_part(const char *path, int id, int count, const int32_t *numbers, int form)
{
    const int word_size = form % 2 ? 8 : 4;
    const bool swapped = form / 2 % 2;
    char *text = string_format(
        form / 4
            ? "#std %d  2  2  1%10d         4 0.5010100000000E+03    50101%6d     2X U T 1"
            : "#std %d  2  2  1 %10d          4   .5010100000000E+03     50101 %6d      2 XUTS01",
        word_size, count, id);
    FILE *stream = begin_binary(path, text, 132, swapped);
    for (int k = 0; k < count; k++)
        put_word(stream, &numbers[k], 4, swapped);
    const int first_column[] = {0, 2, 4, 5, 6};
    for (int quantity = 0; quantity < 4; quantity++)
        for (int k = 0; k < count; k++)
            for (int column = first_column[quantity]; column < first_column[quantity + 1]; column++)
                put_column(stream, column, numbers[k] - 1, word_size, swapped);
    fclose(stream);
    free(text);
}

static void a_dump_can_be_spread_over_files_and_folders(void **state)
{
    (void)state;
    assert_int_equal(mkdir("A0", 0777) || mkdir("A1", 0777), 0);
    const char *const names[][2] = {{"re100.f00001", "re101.f00001"},
                                    {"A0/b0.f00007", "A1/b1.f00007"}};
    for (int form = 0; form < 16; form++) {
        const char *const *name = names[form / 8];
        save_part(name[0], 0, 3, (int32_t[]){4, 1, 3}, form % 8);
        save_part(name[1], 1, 1, (int32_t[]){2}, form % 8);
        assert_reads_as(name[0], 0, &small);
        assert_reads_as(name[1], 0, &small);
    }
    save_part("c0.f00001", 0, 3, (int32_t[]){4, 1, 3}, 0);
    assert_refused("c0.f00001", 0, "c1.f00001 is missing");
    save_part("c1.f00001", 1, 1, (int32_t[]){2}, 1);
    assert_refused("c0.f00001", 0, "c1.f00001: is not part of the same dump");
    save_part("c1.f00001", 1, 1, (int32_t[]){3}, 0);
    assert_refused("c0.f00001", 0, "element 3 twice");
    save_part("c1.f00001", 1, 1, (int32_t[]){5}, 0);
    assert_refused("c0.f00001", 0, "no such element");
    save_part("c1.f00001", 1, 0, NULL, 0);
    assert_refused("c0.f00001", 0, "holds 3 of the 4 elements");
    assert_int_equal(rename("c0.f00001", "c.fld"), 0);
    assert_refused("c.fld", 0, "its name does not show where the others are");
}

static void raw_pressure_is_flagged_and_padded(void **state)
{
    (void)state;
    Error error;
    save_pattern("a.fld", &(FieldHeader){2, 4, 1, 0, 0, {false, false, true}, true, 8, 0});
    FieldFile *file = field_file_open("a.fld", 0, &error);
    assert_true(field_file_header(file)->raw_pressure);
    double values[16];
    ASSERT_OK(field_file_read(file, STORED_PRESSURE, 0, 1, (int[]){0}, values, &error), &error);
    for (int k = 0; k < 16; k++)
        ASSERT_NEAR(values[k], k < 4 ? value_at(STORED_PRESSURE, 0, 0, k) : 0, 0);
    assert_false(field_file_read(file, STORED_VELOCITY, 0, 1, (int[]){0}, values, &error));
    ASSERT_SAYS(&error, "has no velocity");
    assert_false(field_file_read(file, STORED_PRESSURE, 0, 1, (int[]){1}, values, &error));
    ASSERT_SAYS(&error, "no element 2");
    field_file_close(file);
}

/* Opens a file and reads all of it. */
static bool is_readable(const char *path, Error *error)
{
    FieldFile *file = field_file_open(path, 0, error);
    if (!file)
        return false;
    const FieldHeader *header = field_file_header(file);
    const int count = header->element_count;
    int *elements = shuffled(count, &(uint64_t){1});
    double *values = NEW_ARRAY(double, count *field_header_nodes(header));
    bool ok = true;
    for (int quantity = 0; quantity < MAX_STORED; quantity++)
        for (int c = 0; c < field_header_components(header, quantity); c++)
            ok = ok && field_file_read(file, quantity, c, count, elements, values, error);
    free(values);
    free(elements);
    field_file_close(file);
    return ok;
}

static void cut_and_damaged_files_are_refused(void **state)
{
    (void)state;
    size_t size = 0;
    char *text = text_dumps(1, classic_headers, "\n", &size);
    fixture_save("0", text, size - 1);
    free(text);
    save_old_binary("1", classic_headers[0], true);
    save_pattern("2", &small);
    uint64_t random = 5;
    for (int layout = 0; layout < 3; layout++) {
        char *bytes = fixture_load((char[]){(char)('0' + layout), '\0'}, &size);
        for (size_t length = 0; length < size; length++) {
            fixture_save("cut", bytes, length);
            assert_refused("cut", 0, length < 140 ? "cut" : "cut off");
            assert_int_equal(remove("cut"), 0);
        }
        int refusals = 0;
        for (int k = 0; k < 500; k++) {
            char *byte = bytes + box_random_below(&random, 160);
            const char kept = *byte;
            *byte = "0199 -S\n\xff"[box_random_below(&random, 10)];
            fixture_save("bad", bytes, size);
            *byte = kept;
            Error error = {.status = STATUS_BAD_INPUT};
            refusals += !is_readable("bad", &error);
            assert_int_equal(error.status, STATUS_BAD_INPUT);
            assert_int_equal(remove("bad"), 0);
        }
        assert_in_range(refusals, 20, 499);
        free(bytes);
    }
}

static void foreign_files_and_wild_values_are_named(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {" ****** PARAMETERS *****\n 2.6 NEKTON VERSION\n",
         "a:1: this is not a field file's header"},
        {"#v002       32  2       32 hdr", "is a mesh"},
        {"2000000000 99 99 99 0 0 U\n0 0 0\n", "too short for the 2000000000 elements"},
        {"1 2 2 1 0 0 T\n0\n1\n2\nNaN\n4\n", "the temperature in element 1 is not finite"},
        {"1 2 2 1 0 0 2\n0\n1\n2\n*****\n4\n", "the scalar 2 in element 1 is not finite"},
        {"1 2 2 1 0 0 T\n0\n1\n2\n1.0+999\n4\n", "is not finite"},
        {"1 2 2 1 0 0 T\n0\n1\n2\n3x\n4\n", "a:5: '3x' is not a number"},
        {"1 2 2 1 0 0 T\n0\n1\n2\n3\n4 5\n", "a:6: the dump that starts at line 1 does not have"},
        {"1 2 2 1 0 0 T\n0\n1\n2\n3\n4\n5\n", "a:7: the dump has ended"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Error error;
        fixture_save("a", cases[k][0], strlen(cases[k][0]));
        assert_false(is_readable("a", &error));
        ASSERT_SAYS(&error, cases[k][1]);
    }
    assert_refused("missing", 0, "missing: cannot be read");
    assert_refused(".", 0, "is not an ordinary file");
}

/* Large enough for several batches of a collective write. */
static const FieldHeader large = {3, 5, 3000, 1.5, 3, {false, true, true}, false, 8, 0};

/* One write that succeeds, and then three that must fail on every rank and change nothing. */
static bool write_and_fail(const Comm *comm, const char *path)
{
    Error error;
    FieldHeader later = large;
    later.step++;
    bool ok = write_pattern(comm, path, &large, -1, &error);
    ok &= !write_pattern(comm, path, &later, 1234, &error) && strstr(error.message, "element 1235");
    ok &=
        !write_pattern(comm, "no/a", &later, -1, &error) && strstr(error.message, "folder exists");
    fixture_limit_file_size(1 << 20);
    ok &= !write_pattern(comm, path, &later, -1, &error) &&
          strstr(error.message, "cannot be written");
    fixture_limit_file_size(0);
    return ok && error.status == STATUS_FAILED;
}

static void any_number_of_ranks_writes_the_same_bytes(void **state)
{
    char *program = realpath(*state, NULL);
    void *folder = NULL;
    assert_int_equal(fixture_enter_folder(&folder), 0);
    assert_true(write_and_fail(&COMM_SERIAL, "alone"));
    assert_reads_as("alone", 0, &large);
    size_t size = 0;
    char *expected = fixture_load("alone", &size);
    for (int k = 0; k < 2; k++) {
        run_on_ranks(program, k == 0 ? "2" : "4", "together");
        size_t found = 0;
        char *bytes = fixture_load("together", &found);
        assert_true(found == size && memcmp(bytes, expected, size) == 0);
        assert_int_equal(fixture_file_count(), 2);
        assert_int_equal(remove("together"), 0);
        free(bytes);
    }
    free(expected);
    free(program);
    fixture_leave_folder(&folder);
}

static void the_index_names_the_series(void **state)
{
    (void)state;
    Error error;
    char *path = field_series_path("runs/50%", 12);
    assert_string_equal(path, "runs/50%0.f00012");
    ASSERT_OK(field_series_write_index("./50%", 12, &error), &error);
    size_t size = 0;
    char *text = fixture_load("50%.nek5000", &size);
    assert_string_equal(text, "filetemplate: 50%%%01d.f%05d\nfirsttimestep: 1\nnumtimesteps: 12\n");
    free(text);
    free(path);
}

/* Nek5000 wrote one state in all its layouts, to test its own readers. */
static void nek5000s_samples_agree_with_each_other(void **state)
{
    (void)state;
    const char *const folder = "../shared/corpus/Nek5000/short_tests/io_test/";
    if (!path_exists(folder))
        skip();
    const char *const names[] = {"m22io_test1.f00003", "m22io_test0.f00002", "m12io_test0.f00001",
                                 "fa2io_test.fld01", "fb2io_test.fld01"};
    enum { ELEMENTS = 36, VALUES = ELEMENTS * 216, COLUMNS = 10 };
    int *elements = shuffled(ELEMENTS, &(uint64_t){6});
    double(*values)[COLUMNS][VALUES] = memory_zeroed(2, sizeof *values);
    for (int k = 0; k < COUNT_OF(names); k++) {
        Error error;
        char *path = path_beside(folder, names[k]);
        FieldFile *file = field_file_open(path, 0, &error);
        ASSERT_OK(file, &error);
        ASSERT_NEAR(field_file_header(file)->time, M_PI, 1e-7);
        for (int c = 0; c < COLUMNS; c++) {
            ASSERT_OK(field_file_read(file, c < 6 ? c / 3 : c - 4, c < 6 ? c % 3 : 0, ELEMENTS,
                                      elements, values[k > 0][c], &error),
                      &error);
            for (int at = 0; k > 0 && at < VALUES; at++)
                ASSERT_NEAR(values[1][c][at], values[0][c][at], 1e-6);
        }
        field_file_close(file);
        free(path);
    }
    free(values);
    free(elements);
    Error error;
    ASSERT_OK(is_readable("../shared/corpus/NekExamples/vortex/r1492_n08.fld27", &error), &error);
}

/* With a file name, this is one of the ranks that run_on_ranks starts. */
int main(int argc, char **argv)
{
    if (argc > 1) {
        MPI_Init(NULL, NULL);
        Comm comm = comm_create(MPI_COMM_WORLD);
        const bool ok = write_and_fail(&comm, argv[1]);
        comm_destroy(&comm);
        MPI_Finalize();
        return ok ? 0 : 1;
    }
    const struct CMUnitTest tests[] = {
        TEST_IN_FOLDER(what_is_written_reads_back),
        TEST_IN_FOLDER(the_written_layout_is_the_documented_one),
        TEST_IN_FOLDER(text_reads_however_it_was_saved),
        TEST_IN_FOLDER(a_text_file_can_hold_many_dumps),
        TEST_IN_FOLDER(old_binary_reads_in_either_byte_order),
        TEST_IN_FOLDER(a_dump_can_be_spread_over_files_and_folders),
        TEST_IN_FOLDER(raw_pressure_is_flagged_and_padded),
        TEST_IN_FOLDER(cut_and_damaged_files_are_refused),
        TEST_IN_FOLDER(foreign_files_and_wild_values_are_named),
        TEST_IN_FOLDER(the_index_names_the_series),
        cmocka_unit_test(nek5000s_samples_agree_with_each_other),
        cmocka_unit_test_prestate(any_number_of_ranks_writes_the_same_bytes, argv[0])};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
