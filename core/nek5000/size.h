/* The parameters of the include file SIZE. */
#ifndef LOBATTO_NEK5000_SIZE_H
#define LOBATTO_NEK5000_SIZE_H

#include "nek5000/layer.h"

/* NULL on failure. */
char *layer_size_text(const Layer *layer, Error *error);

#endif
