#include "driving.h"

#include <cjson/cJSON.h>
#include <stdlib.h>
#include <string.h>

void driving_expect(const Lobatto *run, LobattoStatus found, LobattoStatus wanted,
                    const char *words, const char *file, int line)
{
    if (found == wanted && strstr(lobatto_message(run), words))
        return;
    print_error("status %d, not %d with \"%s\": %s\n", found, wanted, words, lobatto_message(run));
    _fail(file, line);
}

static LobattoBuilder *build(const char *commands)
{
    LobattoBuilder *builder = lobatto_builder_create();
    if (lobatto_builder_run(builder, commands) != LOBATTO_OK)
        fail_msg("%s", lobatto_builder_message(builder));
    return builder;
}

Lobatto *driving_build(const char *commands, const MPI_Comm *ranks)
{
    LobattoBuilder *builder = build(commands);
    const char *text = NULL;
    assert_int_equal(lobatto_builder_text(builder, &text), LOBATTO_OK);
    Lobatto *run = lobatto_create();
    if (ranks)
        DO(run, lobatto_use_communicator(run, *ranks));
    DO(run, lobatto_open_text(run, "case", text));
    lobatto_builder_destroy(builder);
    return run;
}

void driving_save(const char *commands, const char *name)
{
    LobattoBuilder *builder = build(commands);
    assert_int_equal(lobatto_builder_run_words(builder, 2, (const char *[]){"save", name}),
                     LOBATTO_OK);
    lobatto_builder_destroy(builder);
}

Lobatto *driving_open(const char *name)
{
    Lobatto *run = lobatto_create();
    DO(run, lobatto_open(run, name));
    return run;
}

double driving_probe(Lobatto *run, const char *field, double x, double y, double z)
{
    const LobattoLayout *layout = NULL;
    double values[16];
    DO(run, lobatto_probe(run, 1, (double[]){x, y, z}, values));
    DO(run, lobatto_layout(run, &layout));
    int k = 0;
    while (k < layout->field_count && strcmp(layout->fields[k], field) != 0)
        k++;
    assert_true(k < layout->field_count);
    return values[k];
}

double driving_integral(Lobatto *run, const char *formula, const char *boundary)
{
    double value = 0;
    DO(run, lobatto_integrate(run, formula, boundary, &value));
    return value;
}

double driving_measure(Lobatto *run, const char *column)
{
    double value = 0;
    DO(run, lobatto_measure(run, column, &value));
    return value;
}

double *driving_read(Lobatto *run, const char *field, size_t *count)
{
    const LobattoLayout *layout = NULL;
    DO(run, lobatto_layout(run, &layout));
    *count = layout->node_count;
    double *values = calloc(*count + 1, sizeof *values);
    DO(run, lobatto_read_field(run, field, values));
    return values;
}

double driving_summary(Lobatto *run, const char *first, const char *second, const char *third)
{
    const char *json = NULL, *const keys[] = {first, second, third};
    DO(run, lobatto_summary(run, &json));
    cJSON *summary = cJSON_Parse(json);
    const cJSON *item = summary;
    for (int k = 0; k < 3 && keys[k]; k++)
        item = cJSON_GetObjectItem(item, keys[k]);
    assert_true(cJSON_IsNumber(item));
    const double value = cJSON_GetNumberValue(item);
    cJSON_Delete(summary);
    return value;
}
