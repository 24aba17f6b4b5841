/* Fischer, Comput. Methods Appl. Mech. Eng. 163 (1998). With a basis X for which X' A X = I, the
 * guess nearest the solution in the A norm is X X' b.
 *
 * What the solver adds to the guess, e, joins the basis at the next call, as e - X X' A e
 * normalised. So two sweeps over X do everything. Givens rotations then bring the latest solution
 * to the front; the last vector thus holds only the oldest, and is the one to drop. */
#include "linear/projection.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/flexible_cg.h"

enum { ROOM = MAX_PROJECTION_VECTORS + 1 };

struct Projection {
    const System *system;
    FlexibleCg *flexible;
    int capacity, count;
    Vec *basis;          /* [point][capacity] */
    double latest[ROOM]; /* the latest guess, in the basis */
    bool pending;        /* whether the solver added anything to it */
    Vec *added, *image;  /* what it added, and A times that */
};

/* How the added vector enters the basis. */
typedef struct {
    bool accepted;
    double overlap[ROOM], per_length;
    double cosine[ROOM], sine[ROOM]; /* of the rotation of vectors k and k + 1 */
} BasisUpdate;

Projection *projection_create(const System *system, int capacity)
{
    Projection *projection = NEW(Projection);
    projection->system = system;
    projection->flexible = flexible_cg_create(system->size);
    projection->capacity = capacity < MAX_PROJECTION_VECTORS ? capacity : MAX_PROJECTION_VECTORS;
    if (capacity > 0) {
        projection->basis = NEW_ARRAY(Vec, system->size * projection->capacity);
        projection->added = NEW_ARRAY(Vec, system->size);
        projection->image = NEW_ARRAY(Vec, system->size);
    }
    return projection;
}

void projection_destroy(Projection *projection)
{
    if (!projection)
        return;
    flexible_cg_destroy(projection->flexible);
    free(projection->basis);
    free(projection->added);
    free(projection->image);
    free(projection);
}

/* dots[k] = the products of vector k with b and with the image; the added vector comes last. */
static void find_products(const Projection *projection, const Vec *b, double (*dots)[2])
{
    const System *system = projection->system;
    const int count = projection->count;
    Vec sums[ROOM][2] = {{{0}}};
    const Vec *basis = projection->basis;
    for (size_t i = 0; i < system->size; i++, basis += projection->capacity) {
        const Vec rhs = inner_product_weigh(system->product, i, b[i]);
        const Vec image = inner_product_weigh(system->product, i, projection->image[i]);
        for (int k = 0; k < count; k++) {
            prefetch(basis + 4 * projection->capacity + k);
            sums[k][0] += basis[k] * rhs;
            sums[k][1] += basis[k] * image;
        }
        sums[count][0] += projection->added[i] * rhs;
        sums[count][1] += projection->added[i] * image;
    }
    for (int k = 0; k <= count; k++)
        for (int which = 0; which < 2; which++)
            dots[k][which] = vec_sum(sums[k][which]);
    comm_sum(system->comm, dots[0], 2 * (count + 1));
}

static void rotate(const BasisUpdate *update, int k, double *values)
{
    const double first = values[k], second = values[k + 1];
    values[k] = update->cosine[k] * first + update->sine[k] * second;
    values[k + 1] = update->cosine[k] * second - update->sine[k] * first;
}

/* Plans the change of basis, and finds the new guess in the new basis. */
static BasisUpdate plan_update(Projection *projection, const Vec *b)
{
    const int count = projection->count;
    double dots[ROOM][2], solution[ROOM], *guess = projection->latest;
    find_products(projection, b, dots);
    BasisUpdate update = {0};
    double square = dots[count][1], along = dots[count][0];
    for (int k = 0; k < count; k++) {
        update.overlap[k] = dots[k][1];
        solution[k] = projection->latest[k] + dots[k][1];
        guess[k] = dots[k][0];
        square -= dots[k][1] * dots[k][1];
        along -= dots[k][1] * dots[k][0];
    }
    update.accepted = projection->pending && square > 1e-4 * dots[count][1] && square > 0;
    if (!update.accepted)
        return update;
    solution[count] = sqrt(square);
    update.per_length = 1 / solution[count];
    guess[count] = along * update.per_length;
    for (int k = count - 1; k >= 0; k--) {
        const double length = hypot(solution[k], solution[k + 1]);
        update.cosine[k] = solution[k] / length;
        update.sine[k] = solution[k + 1] / length;
        rotate(&update, k, solution);
        rotate(&update, k, guess);
    }
    return update;
}

/* Changes the basis as planned, and sets x to the guess. */
static void form_guess(Projection *projection, const BasisUpdate *update, Vec *x)
{
    const int count = projection->count, capacity = projection->capacity;
    const double *guess = projection->latest;
    Vec *basis = projection->basis;
    for (size_t i = 0; i < projection->system->size; i++, basis += capacity) {
        Vec sum = {0};
        if (!update->accepted) {
            for (int k = 0; k < count; k++)
                sum += guess[k] * basis[k];
            x[i] = sum;
            continue;
        }
        Vec carried = projection->added[i];
        for (int k = 0; k < count; k++)
            carried -= update->overlap[k] * basis[k];
        carried *= update->per_length;
        for (int k = count - 1; k >= 0; k--) {
            prefetch(basis + 4 * capacity + k);
            const Vec settled = update->cosine[k] * carried - update->sine[k] * basis[k];
            carried = update->cosine[k] * basis[k] + update->sine[k] * carried;
            if (k + 1 < capacity) {
                basis[k + 1] = settled;
                sum += guess[k + 1] * settled;
            }
        }
        basis[0] = carried;
        x[i] = sum + guess[0] * carried;
    }
    projection->count += update->accepted && count < capacity;
}

SolveReport projection_solve(Projection *projection, Accuracy accuracy, Vec *b, Vec *x)
{
    const System *system = projection->system;
    const size_t bytes = system->size * sizeof(Vec);
    if (projection->capacity == 0)
        return flexible_cg_solve(projection->flexible, system, accuracy, b, memset(x, 0, bytes));

    if (system->singular || accuracy.relative > 0) {
        const double norm = system_residual_norm(system, b);
        accuracy = (Accuracy){.absolute = accuracy_target(accuracy, norm)};
    }
    const BasisUpdate update = plan_update(projection, b);
    form_guess(projection, &update, x);
    Vec *added = projection->added, *image = projection->image;
    system->apply(system->context, x, NULL, image);
    for (size_t i = 0; i < system->size; i++) {
        image[i] = b[i] -= image[i];
        added[i] = (Vec){0};
    }
    const SolveReport report = flexible_cg_solve(projection->flexible, system, accuracy, b, added);
    projection->pending = report.iterations > 0;
    for (size_t i = 0; projection->pending && i < system->size; i++) {
        image[i] -= b[i];
        x[i] += added[i];
    }
    return report;
}
