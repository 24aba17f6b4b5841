#include "prenek/affine.h"

Affine affine_translation(Vector shift)
{
    return (Affine){{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}, shift};
}

Vector affine_apply(const Affine *motion, Vector point)
{
    Vector image = motion->shift;
    for (int i = 0; i < 3; i++)
        image.x[i] += vector_dot(motion->row[i], point);
    return image;
}

/* Gives a motion that has no shift yet the one that takes `origin` to `image`. */
static Affine anchored(Affine motion, Vector origin, Vector image)
{
    motion.shift = vector_minus(image, affine_apply(&motion, origin));
    return motion;
}

Affine affine_scaling(Vector centre, Vector factors)
{
    Affine motion = {0};
    for (int i = 0; i < 3; i++)
        motion.row[i].x[i] = factors.x[i];
    return anchored(motion, centre, centre);
}

Affine affine_rotation(Vector centre, Vector axis, double degrees)
{
    const Vector turn = direction_at(degrees);
    Affine motion = affine_translation((Vector){{0}});
    for (int i = 0; i < 3; i++) {
        /* Rodrigues' formula, with the part along the axis kept exact. */
        const Vector along = vector_scaled(axis.x[i], axis);
        const Vector across = vector_minus(motion.row[i], along);
        motion.row[i] = vector_step(vector_step(along, turn.x[0], across), turn.x[1],
                                    vector_cross(across, axis));
    }
    return anchored(motion, centre, centre);
}

Affine affine_between(Vector origin, const Vector from[3], Vector image, const Vector to[3])
{
    Affine motion = {0};
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            motion.row[i] = vector_step(motion.row[i], to[k].x[i], from[k]);
    return anchored(motion, origin, image);
}

Affine affine_then(const Affine *first, const Affine *second)
{
    Affine both = {.shift = affine_apply(second, first->shift)};
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            both.row[i] = vector_step(both.row[i], second->row[i].x[k], first->row[k]);
    return both;
}

double affine_determinant(const Affine *motion)
{
    return vector_dot(vector_cross(motion->row[0], motion->row[1]), motion->row[2]);
}

Affine affine_inverse(const Affine *motion)
{
    const double determinant = affine_determinant(motion);
    Affine inverse = {0};
    for (int j = 0; j < 3; j++) {
        const Vector column = vector_cross(motion->row[(j + 1) % 3], motion->row[(j + 2) % 3]);
        for (int i = 0; i < 3; i++)
            inverse.row[i].x[j] = column.x[i] / determinant;
    }
    return anchored(inverse, motion->shift, (Vector){{0}});
}

double affine_turning(const Affine *motion)
{
    return 3 - motion->row[0].x[0] - motion->row[1].x[1] - motion->row[2].x[2];
}

Vector direction_at(double degrees)
{
    const double quarters = round(degrees / 90), rest = (degrees - 90 * quarters) * M_PI / 180;
    Vector direction = {{cos(rest), sin(rest), 0}};
    for (int k = 0; k < ((int)fmod(quarters, 4) + 4) % 4; k++)
        direction = (Vector){{0 - direction.x[1], direction.x[0], 0}};
    return direction;
}

Vector point_between(Vector from, Vector to, double fraction)
{
    const Vector span = vector_minus(to, from);
    return fraction < 0.5 ? vector_step(from, fraction, span) : vector_step(to, fraction - 1, span);
}
