/* With P the Legendre polynomials, the n Gauss points are the roots of P_n, and the n Gauss-Lobatto
 * points are -1, 1 and the roots of P'_(n-1) (Canuto et al., Spectral Methods, section 2.3). */
#include "sem/basis/rule.h"

#include <math.h>

#include "base/memory.h"

enum { NEWTON_STEPS = 8 }; /* from Chebyshev points, five reach round-off */

double legendre(int degree, double x, double *derivative)
{
    double value = 1, below = 0, prime = 0;
    for (int k = 0; k < degree; k++) {
        const double next = ((2 * k + 1) * x * value - k * below) / (k + 1);
        prime = (k + 1) * value + x * prime;
        below = value;
        value = next;
    }
    if (derivative)
        *derivative = prime;
    return value;
}

/* Setting mirror images together makes the symmetry exact. */
static void set_pair(Rule *rule, int i, double x, double weight)
{
    const int mirror = rule->n - 1 - i;
    rule->points[mirror] = -x;
    rule->points[i] = i == mirror ? 0 : x;
    rule->weights[i] = rule->weights[mirror] = weight;
}

Rule rule_gll(int n)
{
    Rule rule = {.n = n};
    const int degree = n - 1;
    for (int i = 0; i < (n + 1) / 2; i++) {
        double x = -cos(M_PI * i / degree), derivative = 0;
        /* The derivative of (1 - x^2) P' is -degree n P. */
        for (int step = 0; step < NEWTON_STEPS; step++) {
            const double value = legendre(degree, x, &derivative);
            x += (1 - x * x) * derivative / (degree * n * value);
        }
        const double value = legendre(degree, x, NULL);
        set_pair(&rule, i, x, 2 / (degree * n * value * value));
    }
    return rule;
}

Rule rule_gauss(int n)
{
    Rule rule = {.n = n};
    for (int i = 0; i < (n + 1) / 2; i++) {
        double x = -cos(M_PI * (i + 0.75) / (n + 0.5)), derivative = 0;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            const double value = legendre(n, x, &derivative);
            x -= value / derivative;
        }
        set_pair(&rule, i, x, 2 / ((1 - x * x) * derivative * derivative));
    }
    return rule;
}

void rule_basis(const Rule *rule, double x, double *values, double *derivatives)
{
    for (int j = 0; j < rule->n; j++) {
        double value = 1, derivative = 0;
        for (int k = 0; k < rule->n; k++) {
            if (k == j)
                continue;
            const double gap = rule->points[j] - rule->points[k];
            derivative = (derivative * (x - rule->points[k]) + value) / gap;
            value *= (x - rule->points[k]) / gap;
        }
        values[j] = value;
        if (derivatives)
            derivatives[j] = derivative;
    }
}

void rule_matrices(const Rule *from, const Rule *to, double *values, double *derivatives)
{
    for (int i = 0; i < to->n; i++)
        rule_basis(from, to->points[i], values + i * from->n,
                   derivatives ? derivatives + i * from->n : NULL);
}

double rule_spacing(const Rule *rule, int i)
{
    const int low = i > 0 ? i - 1 : i, high = i < rule->n - 1 ? i + 1 : i;
    return (rule->points[high] - rule->points[low]) / (high - low);
}

double *rule_tensor_weights(const Rule *rule, int dim)
{
    const int n = rule->n, count = integer_power(n, dim);
    double *weights = NEW_ARRAY(double, count);
    for (int p = 0; p < count; p++) {
        weights[p] = 1;
        for (int d = 0, rest = p; d < dim; d++, rest /= n)
            weights[p] *= rule->weights[rest % n];
    }
    return weights;
}
