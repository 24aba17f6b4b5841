#include "models/descriptions.h"

#include "base/memory.h"

#define MODEL(name) extern const ModelDescription name##_description;
#include "models/table.inc"
#undef MODEL

static const ModelDescription *const items[] = {
#define MODEL(name) &name##_description,
#include "models/table.inc"
#undef MODEL
};

const ModelDescriptions *model_descriptions(void)
{
    static const ModelDescriptions all = {COUNT_OF(items), items};
    return &all;
}
