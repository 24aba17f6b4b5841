/* Instantiates convection.inc in double precision. */
#include "precompiled/kernels.h"

#define SINGLE 0
#include "precompiled/convection.inc"
