#include "mesh/motion.h"

#include <lapacke.h>

void motion_fit_add(MotionFit *fit, Vector point, Vector image)
{
    if (fit->count++ == 0) {
        fit->first[0] = point;
        fit->first[1] = image;
    }
    const Vector p = vector_minus(point, fit->first[0]), q = vector_minus(image, fit->first[1]);
    fit->sum[0] = vector_step(fit->sum[0], 1, p);
    fit->sum[1] = vector_step(fit->sum[1], 1, q);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            fit->products[i][j] += p.x[i] * q.x[j];
}

/* The turn's quaternion is the leading eigenvector of a matrix made from the covariance s. */
Motion motion_fit_solve(const MotionFit *fit)
{
    enum { WORK = 64 };
    double s[3][3], matrix[4][4], eigenvalues[4], work[WORK];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            s[i][j] = fit->products[i][j] - fit->sum[0].x[i] * fit->sum[1].x[j] / fit->count;
    matrix[0][0] = s[0][0] + s[1][1] + s[2][2];
    for (int i = 0; i < 3; i++) {
        const int next = (i + 1) % 3, last = (i + 2) % 3;
        matrix[0][1 + i] = matrix[1 + i][0] = s[next][last] - s[last][next];
        for (int j = 0; j < 3; j++)
            matrix[1 + i][1 + j] = s[i][j] + s[j][i] - (i == j ? matrix[0][0] : 0);
    }
    LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', 4, *matrix, 4, eigenvalues, work, WORK);
    const double *quaternion = matrix[3];
    const Vector along = vector_scaled(quaternion[0] < 0 ? -1 : 1, vector_from(quaternion + 1));
    const double sine = vector_length(along);
    return (Motion){vector_step(fit->first[0], 1.0 / fit->count, fit->sum[0]),
                    vector_step(fit->first[1], 1.0 / fit->count, fit->sum[1]),
                    sine > 0 ? vector_unit(along) : (Vector){{0, 0, 1}},
                    2 * atan2(sine, fabs(quaternion[0]))};
}

Vector motion_turn(const Motion *motion, Vector direction)
{
    const Vector sideways = vector_cross(motion->axis, direction);
    return vector_step(vector_step(direction, sin(motion->angle), sideways), 1 - cos(motion->angle),
                       vector_cross(motion->axis, sideways));
}

Vector motion_apply(const Motion *motion, Vector point)
{
    return vector_step(motion->to, 1, motion_turn(motion, vector_minus(point, motion->from)));
}

Vector motion_centre(const Motion *motion)
{
    const Vector chord = vector_minus(motion->to, motion->from);
    const Vector centre =
        vector_step(vector_step(motion->from, 0.5, chord), 0.5 / tan(motion->angle / 2),
                    vector_cross(motion->axis, chord));
    return vector_step(centre, -vector_dot(centre, motion->axis), motion->axis);
}
