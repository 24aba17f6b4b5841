/* Whether the processor has all the instructions that the compiler was allowed to use. */
#include "api/lobatto.h"

#ifdef __x86_64__

/* The compiler defines a macro as 1 if it may use the feature. Any other name stays as it is. */
#define TEXT_OF(macro) #macro
#define LACKS(macro, feature) (TEXT_OF(macro)[0] == '1' && !__builtin_cpu_supports(feature))
#define FAULT(feature)                                                                             \
    "This Lobatto was built for a processor with " feature                                         \
    ", which this one lacks; build it on this machine, or with make ARCH=x86-64-v2"
#define NEED(macro, feature) (fault = !fault && LACKS(macro, feature) ? FAULT(feature) : fault)

/* This function alone is compiled for the oldest processor. */
__attribute__((target("arch=x86-64"))) const char *lobatto_processor_fault(void)
{
    const char *fault = NULL;
    __builtin_cpu_init();
    NEED(__SSSE3__, "ssse3");
    NEED(__SSE4_2__, "sse4.2");
    NEED(__AVX__, "avx");
    NEED(__AVX2__, "avx2");
    NEED(__FMA__, "fma");
    NEED(__FMA4__, "fma4");
    NEED(__BMI2__, "bmi2");
    NEED(__AVX512F__, "avx512f");
    NEED(__AVX512VL__, "avx512vl");
    NEED(__AVX512BW__, "avx512bw");
    NEED(__AVX512DQ__, "avx512dq");
    NEED(__AVX512VBMI__, "avx512vbmi");
    NEED(__AVX512VBMI2__, "avx512vbmi2");
    return fault;
}

#else

const char *lobatto_processor_fault(void)
{
    return NULL;
}

#endif
