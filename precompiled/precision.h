/* Names for code that is written once and compiled in both precisions. There is no include guard:
 * define SINGLE as 0 or 1, then include a template (.inc), which begins by including this file. A
 * kernel may also take 2, for single precision on two batches at once. */
#undef REAL
#undef VEC
#undef VEC_BITS
#undef TYPED
#undef IN_PRECISION
#undef FROM_DOUBLE

#if SINGLE == 2
#define REAL float
#define VEC VecPair
#define TYPED(name) name##_paired
#define IN_PRECISION(name) name##_single
#elif SINGLE
#define REAL float
#define VEC VecF
#define VEC_BITS VecFBits
#define TYPED(name) name##_single
#define IN_PRECISION(name) name##_single
#define FROM_DOUBLE(v) vec_narrow(v)
#else
#define REAL double
#define VEC Vec
#define VEC_BITS VecBits
#define TYPED(name) name
#define IN_PRECISION(name) name
#define FROM_DOUBLE(v) (v)
#endif
