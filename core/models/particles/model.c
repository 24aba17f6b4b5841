#include "models/model.h"
#include "models/particles/description.h"

const Model particles_model = {.description = &particles_description};
