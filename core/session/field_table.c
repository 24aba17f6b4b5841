#include "session/field_table.h"

#include <string.h>

#include "base/text.h"

/* A statement's variables are numbered as the places are. */
static int variable_of_place(int place)
{
    if (place >= FIELD_SCALAR)
        return VARIABLE_PS1 + place - FIELD_SCALAR;
    return place == FIELD_VELOCITY      ? VARIABLE_UX
           : place == FIELD_TEMPERATURE ? VARIABLE_TEMP
                                        : FIELD_NONE;
}

static int rank_of(int place)
{
    return place == PLACE_PRESSURE ? 1 : 2 * place;
}

static void insert(FieldTable *table, FieldInfo info)
{
    if (!*info.label)
        memcpy(info.label, info.name, sizeof info.label);
    int at = table->count++;
    for (; at > 0 && rank_of(table->items[at - 1].place) > rank_of(info.place); at--)
        table->items[at] = table->items[at - 1];
    table->items[at] = info;
}

static FieldInfo classic_field(int field, bool solved, bool convected)
{
    return (FieldInfo){.vector = field == FIELD_VELOCITY,
                       .solved = solved,
                       .convected = convected,
                       .rows = field,
                       .place = field,
                       .index = solved ? field : FIELD_NONE,
                       .variable = variable_of_place(field)};
}

static void insert_named(FieldTable *table, FieldInfo info, const char *name, const char *column)
{
    snprintf(info.name, sizeof info.name, "%s", name);
    snprintf(info.column, sizeof info.column, "%s", column);
    insert(table, info);
}

void field_table_open(FieldTable *table, const Settings *settings)
{
    table->count = 0;
    table->next_place = FIELD_SCALAR + settings->scalar_count;
    table->next_index = MAX_FIELDS;
    table->crowded_out = NULL;
    if (settings->flow || settings->heat_advection || settings->scalar_advection)
        insert_named(table, classic_field(FIELD_VELOCITY, settings->flow, settings->flow_advection),
                     "velocity", "u");
    if (settings->flow)
        insert(table,
               (FieldInfo){"pressure", .column = "pressure", .rows = FIELD_NONE,
                           .place = PLACE_PRESSURE, .index = FIELD_NONE, .variable = FIELD_NONE});
    if (settings->heat)
        insert_named(table, classic_field(FIELD_TEMPERATURE, true, settings->heat_advection),
                     "temperature", "temp");
    for (int k = 0; k < settings->scalar_count; k++) {
        FieldInfo info = classic_field(FIELD_SCALAR + k, true, settings->scalar_advection >> k & 1);
        snprintf(info.name, sizeof info.name, "scalar %d", k + 1);
        snprintf(info.column, sizeof info.column, "ps%d", k + 1);
        insert(table, info);
    }
}

static void drop(FieldTable *table, const FieldInfo *info)
{
    if (!info)
        return;
    const ptrdiff_t at = info - table->items;
    memmove(table->items + at, info + 1, (size_t)(--table->count - at) * sizeof *info);
}

void field_table_drop(FieldTable *table, const char *name)
{
    drop(table, field_table_find(table, name));
}

void field_table_add(FieldTable *table, FieldInfo info)
{
    if ((info.place == FIELD_OWN && table->next_place == MAX_FIELDS) ||
        (info.solved && table->next_index == MAX_FIELD_INDICES)) {
        table->crowded_out = info.symbol ? info.symbol : "field";
        return;
    }
    if (info.place == FIELD_OWN)
        info.place = table->next_place++;
    else
        drop(table, field_table_at_place(table, info.place));
    info.index = info.solved ? table->next_index++ : FIELD_NONE;
    if (info.rows == FIELD_OWN || !info.solved)
        info.rows = info.index;
    info.variable = info.about_axis && info.rows == FIELD_VELOCITY ? VARIABLE_UZ
                                                                   : variable_of_place(info.place);
    insert(table, info);
}

const FieldInfo *field_table_find(const FieldTable *table, const char *name)
{
    EACH_FIELD (info, table)
        if (strcmp(info->name, name) == 0)
            return info;
    return NULL;
}

const FieldInfo *field_table_find_word(const FieldTable *table, const char *word)
{
    EACH_FIELD (info, table)
        if (text_equal(word, info->name) || (info->symbol && text_equal(word, info->symbol)))
            return info;
    return NULL;
}

const FieldInfo *field_table_at_place(const FieldTable *table, int place)
{
    EACH_FIELD (info, table)
        if (info->place == place)
            return info;
    return NULL;
}

const FieldInfo *field_table_at_index(const FieldTable *table, int index)
{
    EACH_FIELD (info, table)
        if (info->index == index)
            return info;
    return NULL;
}

const FieldInfo *field_table_reading(const FieldTable *table, int rows)
{
    EACH_FIELD (info, table)
        if (info->solved && info->rows == rows)
            return info;
    return NULL;
}

bool field_is_appended(const FieldInfo *info)
{
    return info->place >= FIELD_SCALAR && info->rows != info->place;
}

bool field_is_chosen(const FieldInfo *info, const FieldChoice *choice)
{
    if (info->place == FIELD_VELOCITY || info->rows == FIELD_VELOCITY)
        return choice->velocity;
    if (info->place >= FIELD_SCALAR)
        return choice->scalars >> (info->place - FIELD_SCALAR) & 1;
    return info->place == PLACE_PRESSURE ? choice->pressure : choice->temperature;
}

VariableSet field_table_scalar_variables(const FieldTable *table)
{
    VariableSet variables = 0;
    EACH_FIELD (info, table)
        if (info->variable >= VARIABLE_TEMP)
            variables |= VARIABLE_BIT(info->variable);
    return variables;
}

int field_table_symbols(const FieldTable *table, FormulaName *names)
{
    int count = 0;
    EACH_FIELD (info, table)
        if (info->symbol && !info->vector && info->variable != FIELD_NONE)
            names[count++] = (FormulaName){info->symbol, info->variable,
                                           .alias = info->rows >= 0 && !field_has_own_rows(info)};
    return count;
}

const char *field_name(int field, char name[FIELD_NAME_SIZE])
{
    if (field >= FIELD_SCALAR)
        snprintf(name, FIELD_NAME_SIZE, "scalar%d", field - FIELD_SCALAR + 1);
    else
        snprintf(name, FIELD_NAME_SIZE, "%s", field == FIELD_VELOCITY ? "velocity" : "temperature");
    return name;
}
