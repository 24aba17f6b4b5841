/* Instantiates convection.inc in single precision, for two batches at once. */
#include "precompiled/kernels.h"

#define SINGLE 2
#include "precompiled/convection.inc"
