/* How a curve is taken from a quantity: what runs along x, what is averaged over, and how a wall is
 * followed. Plain data; zeroed, it holds the usual choices. */
#ifndef LOBATTO_POSTNEK_PLOTS_COURSE_H
#define LOBATTO_POSTNEK_PLOTS_COURSE_H

#include <stdbool.h>

#include "mesh/vector.h"

enum { COURSE_TEXT_SIZE = 512 };

typedef enum {
    AVERAGE_OFF,
    AVERAGE_PLANES,          /* against the position along `normal` */
    AVERAGE_CYLINDERS,       /* against the radius */
    AVERAGE_RINGS_IN_PLANE,  /* against the radius, at the axial position `station` */
    AVERAGE_RINGS_OF_RADIUS, /* against the axial position, at the radius `station` */
} AverageKind;

typedef enum { WITHIN_LOCATION, WITHIN_ALL, WITHIN_FLUID, WITHIN_SOLID } Within;
#define WITHIN_WORDS "auto|all|fluid|solid"

typedef enum { TAKE_MEAN, TAKE_RMS, TAKE_INTEGRAL } Take;
#define TAKE_WORDS "mean|rms|integral"

typedef struct {
    AverageKind kind;
    Vector normal; /* of unit length */
    double station;
    Within within;
    Take take;
    char weight[COURSE_TEXT_SIZE]; /* a quantity, or empty */
} Averaging;

/* After these come +x, -x, +y and so on. */
typedef enum { WAY_AUTO, WAY_REVERSED, WAY_CLOCKWISE, WAY_ANTICLOCKWISE, WAY_ALONG_X } Way;
#define WAY_WORDS "auto|reversed|clockwise|anticlockwise|x|-x|y|-y|z|-z"

typedef struct {
    char against[COURSE_TEXT_SIZE]; /* a formula; or empty for the distance, the time or a key */
    Averaging average;

    bool has_centre; /* else angles and radii are about the natural one */
    Vector centre;
    Vector axis; /* of unit length; or 0 for the natural one */

    bool has_start;
    Vector start;
    Way way;
    Vector cut_normal; /* of unit length; or 0 if no plane cuts the walls */
    double cut_level;  /* the plane is cut_normal . x = cut_level */
} Course;

#endif
