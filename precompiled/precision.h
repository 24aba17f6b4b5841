/* Names for code that is written once and compiled in both precisions. There is no include guard:
 * define SINGLE as 0 or 1, then include a template (.inc), which begins by including this file. */
#undef REAL
#undef VEC
#undef VEC_BITS
#undef TYPED
#undef FROM_DOUBLE

#if SINGLE
#define REAL float
#define VEC VecF
#define VEC_BITS VecFBits
#define TYPED(name) name##_single
#define FROM_DOUBLE(v) vec_narrow(v)
#else
#define REAL double
#define VEC Vec
#define VEC_BITS VecBits
#define TYPED(name) name
#define FROM_DOUBLE(v) (v)
#endif
