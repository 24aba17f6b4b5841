#include "sem/helmholtz.h"

double helmholtz_scale(const Helmholtz *helmholtz)
{
    const Domain *domain = helmholtz->laplacian->space->domain;
    return domain->unit_volume *
           (helmholtz->diffusion / (domain->unit_length * domain->unit_length) +
            helmholtz->reaction);
}

void helmholtz_coefficients_single(const Helmholtz *helmholtz, float *diffusion, float *reaction)
{
    const double length = helmholtz->laplacian->space->domain->unit_length;
    const double rate = helmholtz->diffusion / (length * length);
    *diffusion = (float)(rate / (rate + helmholtz->reaction));
    *reaction = (float)(helmholtz->reaction / (rate + helmholtz->reaction));
}

Vec helmholtz_batch(const Helmholtz *helmholtz, int batch, const Vec *u, Vec *out)
{
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = laplacian->space;
    const Vec *factors = laplacian->factors + laplacian->first[batch];
    const size_t first = (size_t)batch * space->points;
    Vec energy = laplacian_is_box(laplacian, batch)
                     ? helmholtz_box(&laplacian->matrices, factors, helmholtz->diffusion,
                                     helmholtz->reaction, u, out)
                     : helmholtz_deformed(&laplacian->matrices, factors, laplacian->stride,
                                          laplacian->mass + first, helmholtz->diffusion,
                                          helmholtz->reaction, u, out, laplacian->scratch);
    for (int p = 0; helmholtz->extra && p < space->points; p++) {
        const Vec term = helmholtz->extra[first + p] * u[p];
        out[p] += term;
        energy += term * u[p];
    }
    return energy;
}

VecF helmholtz_batch_single(const Helmholtz *helmholtz, int batch, const VecF *u, VecF *out)
{
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = laplacian->space;
    const VecF *factors = laplacian->factors_single + laplacian->first[batch];
    const size_t first = (size_t)batch * space->points;
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    float diffusion = 0, reaction = 0;
    helmholtz_coefficients_single(helmholtz, &diffusion, &reaction);
    VecF energy =
        laplacian_is_box(laplacian, batch)
            ? helmholtz_box_single(&laplacian->matrices, factors, diffusion, reaction, u, out)
            : helmholtz_deformed_single(&laplacian->matrices, factors, laplacian->stride,
                                        laplacian->mass_single + first, diffusion, reaction, u, out,
                                        (VecF *)laplacian->scratch);
    for (int p = 0; helmholtz->extra && p < space->points; p++) {
        const VecF term = vec_narrow(helmholtz->extra[first + p] * per_scale) * u[p];
        out[p] += term;
        energy += term * u[p];
    }
    return energy;
}

typedef struct {
    const Helmholtz *helmholtz;
    const Vec *u;
    const VecF *u_single;
    Vec *out;
} Product;

static void multiply_batch(void *context, int batch)
{
    const Product *product = context;
    const Laplacian *laplacian = product->helmholtz->laplacian;
    const int n = laplacian->space->n, points = laplacian->space->points;
    const size_t first = (size_t)batch * points;
    Vec *widened = laplacian->scratch + points + n * (n + 1);
    for (int p = 0; product->u_single && p < points; p++)
        widened[p] = vec_widen(product->u_single[first + p]);
    helmholtz_batch(product->helmholtz, batch, product->u ? product->u + first : widened,
                    product->out + first);
}

static void mask_batch(void *context, int batch)
{
    const Product *product = context;
    mask_clear(product->helmholtz->mask, batch, product->out);
}

void helmholtz_apply(const Helmholtz *helmholtz, const Vec *u, const VecF *u_single, Vec *out)
{
    Product product = {helmholtz, u, u_single, out};
    restriction_assemble(helmholtz->laplacian->space->restriction, 1, &out,
                         &(Pipeline){multiply_batch, mask_batch, &product});
}
