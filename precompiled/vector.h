/* The unit of all field arithmetic: one node of LANES elements at once.
 *
 * A field is stored as [batch][k][j][i] of these. Single and double precision have the same number
 * of lanes, so that they share one layout and one set of indices. */
#ifndef LOBATTO_PRECOMPILED_VECTOR_H
#define LOBATTO_PRECOMPILED_VECTOR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __AVX512F__
#define LANES 8
#else
#define LANES 4
#endif

typedef double Vec __attribute__((vector_size(LANES * sizeof(double))));
typedef float VecF __attribute__((vector_size(LANES * sizeof(float))));
typedef float VecPair __attribute__((vector_size(sizeof(Vec)))); /* of two batches */

/* Integers of the same widths: the results of comparisons, and lane numbers. */
typedef int64_t VecBits __attribute__((vector_size(sizeof(Vec))));
typedef int32_t VecFBits __attribute__((vector_size(sizeof(VecF))));

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Unrolled under the sanitizers, the kernels take minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define UNROLL
#elif defined(__clang__)
#define UNROLL _Pragma("unroll")
#else
#define UNROLL _Pragma("GCC unroll 24")
#endif

#if defined(__AVX__) && !defined(__clang__)
#include <immintrin.h>
#endif

ALWAYS_INLINE Vec vec_widen(VecF v)
{
    /* gcc 12 would convert each half on its own. */
#if defined(__AVX512F__) && !defined(__clang__)
    return _mm512_cvtps_pd(v);
#elif defined(__AVX__) && !defined(__clang__)
    return _mm256_cvtps_pd(v);
#else
    return __builtin_convertvector(v, Vec);
#endif
}

ALWAYS_INLINE VecF vec_narrow(Vec v)
{
    return __builtin_convertvector(v, VecF);
}

ALWAYS_INLINE Vec vec_all(double value)
{
    return value - (Vec){0};
}

ALWAYS_INLINE double vec_sum(Vec v)
{
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += v[lane];
    return sum;
}

ALWAYS_INLINE double vec_largest(Vec v)
{
    double largest = v[0];
    for (int lane = 1; lane < LANES; lane++)
        largest = v[lane] > largest ? v[lane] : largest;
    return largest;
}

ALWAYS_INLINE Vec vec_select(VecBits condition, Vec if_true, Vec if_false)
{
    return (Vec)((condition & (VecBits)if_true) | (~condition & (VecBits)if_false));
}

ALWAYS_INLINE Vec vec_abs(Vec v)
{
    return (Vec)((VecBits)v & INT64_MAX);
}

ALWAYS_INLINE Vec vec_max(Vec a, Vec b)
{
    return vec_select(a > b, a, b);
}

/* 1 / v, but 0 where v is 0, as in the lanes that pad the last batch. */
ALWAYS_INLINE Vec vec_inverse(Vec v)
{
    return (Vec)((v != 0) & (VecBits)(1 / v));
}

ALWAYS_INLINE VecF vec_quotient_single(VecF a, VecF b)
{
    return (VecF)((b != 0) & (VecFBits)(a / b));
}

ALWAYS_INLINE Vec vec_sqrt(Vec v)
{
    for (int lane = 0; lane < LANES; lane++)
        v[lane] = __builtin_sqrt(v[lane]);
    return v;
}

enum { CACHE_LINE = 64, NEAR_AHEAD = 16 * CACHE_LINE };

/* Prefetches into the first-level cache, for what is NEAR_AHEAD bytes on in a stream. */
ALWAYS_INLINE void prefetch_near(const void *address)
{
    __builtin_prefetch(address, 0, 3);
}

/* Prefetches NEAR_AHEAD bytes beyond this place in a stream. A batch's part of a field is too short
 * for the processor to fetch ahead by itself. */
ALWAYS_INLINE void prefetch_onwards(const void *place)
{
    prefetch_near((const char *)place + NEAR_AHEAD);
}

/* Prefetches into the second-level cache. */
ALWAYS_INLINE void prefetch(const void *address)
{
    __builtin_prefetch(address, 0, 2);
}

#endif
