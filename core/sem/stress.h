/* The viscous term in stress form: the integral of mu (grad u + grad u') : grad v, without the hoop
 * stress, which is a diagonal. */
#ifndef LOBATTO_SEM_STRESS_H
#define LOBATTO_SEM_STRESS_H

#include "sem/space.h"

typedef struct Stress Stress;

/* mu is a factor times `viscosity`, a borrowed field that may change at any time, or NULL for 1. */
Stress *stress_create(const Space *space, const Vec *viscosity);

/* The same with another viscosity. It borrows the geometry, and follows the other's refreshes. */
Stress *stress_create_beside(const Stress *other, const Vec *viscosity);
void stress_destroy(Stress *stress);

/* Follows a change in a batch's geometry. */
void stress_refresh(Stress *stress, int batch);

/* u and out are [component][point] of one batch; u is continuous, and out local. Single precision
 * is in the domain's units. */
void stress_batch(const Stress *stress, int batch, double factor, Vec *const *u, Vec *const *out);
void stress_batch_single(const Stress *stress, int batch, float factor, VecF *const *u,
                         VecF *const *out);

#endif
