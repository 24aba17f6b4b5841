/* Where psi is monotone along a direction k, its zero set is the graph of a function of the other
 * coordinates, and
 *
 *     integral of f delta(psi) dr = integral of f / |d psi / d r_k| over those coordinates.
 *
 * That integrand is smooth except where the graph leaves the box, which is on the zero sets of psi
 * on the two faces across k. These cut the base into pieces in the same way, one dimension lower,
 * and each piece of a line gets Gauss points. A box with no such direction is halved. The error
 * falls exponentially with the number of points (Saye, SIAM J. Sci. Comput. 37, A993, 2015). */
#include "postnek/quantities/level_rule.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "postnek/quantities/grid.h"

enum { MOST_CUTS = 4, DEEPEST = 18, DEEPEST_IN_BASE = 8, MOST_ROOTS = MOST_CUTS * MAX_RULE_POINTS };

/* The least ratio of the smallest slope to the largest. It keeps the graph's branch points away. */
static const double EVEN_SLOPE = 0.5;

struct LevelRule {
    Rule nodes, gauss;
    double barycentric[MAX_RULE_POINTS];
    double *derivative, *halves[2]; /* [n][n]; the latter interpolate to each half's nodes */
    LevelPoint *visit;
    void *context;
};

/* A box, with the polynomials whose zero sets cut it. */
typedef struct Box {
    int dim, count;
    int directions[3];             /* the coordinate that each of its own is */
    double low[3], high[3];        /* by its own coordinates */
    const double *cuts[MOST_CUTS]; /* [count][n^dim], on its own GLL nodes */
    int height;                    /* among its own coordinates, once chosen */
    const struct Box *above;       /* whose base it is part of; NULL for the whole dimension */
} Box;

LevelRule *level_rule_create(const Rule *nodes, int points)
{
    LevelRule *rule = NEW(LevelRule);
    const int n = nodes->n;
    rule->nodes = *nodes;
    rule->gauss = rule_gauss(points < MAX_RULE_POINTS ? points : MAX_RULE_POINTS);
    gll_barycentric(nodes, rule->barycentric);
    rule->derivative = NEW_ARRAY(double, n *n);
    for (int half = 0; half < 2; half++)
        rule->halves[half] = NEW_ARRAY(double, n *n);
    rule_matrices(nodes, nodes, rule->halves[0], rule->derivative);
    for (int half = 0; half < 2; half++)
        for (int i = 0; i < n; i++)
            gll_basis(nodes, rule->barycentric, (nodes->points[i] + 2 * half - 1) / 2,
                      rule->halves[half] + i * n);
    return rule;
}

void level_rule_destroy(LevelRule *rule)
{
    if (!rule)
        return;
    free(rule->derivative);
    free(rule->halves[0]);
    free(rule->halves[1]);
    free(rule);
}

/* Applies matrix[rows][n] along one direction of in[n^dim]. */
static void apply(int n, int dim, int direction, int rows, const double *matrix,
                  const double *restrict in, double *restrict out)
{
    const int inner = integer_power(n, direction), outer = integer_power(n, dim - 1 - direction);
    memset(out, 0, (size_t)(outer * rows * inner) * sizeof *out);
    for (int block = 0; block < outer; block++)
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < n; j++)
                for (int p = 0; p < inner; p++)
                    out[(block * rows + i) * inner + p] +=
                        matrix[i * n + j] * in[(block * n + j) * inner + p];
}

static void find_range(const double *values, int count, double *low, double *high)
{
    *low = *high = values[0];
    for (int p = 1; p < count; p++) {
        *low = values[p] < *low ? values[p] : *low;
        *high = values[p] > *high ? values[p] : *high;
    }
}

/* Lines ---------------------------------------------------------------------------------------- */

static double value_at(const LevelRule *rule, const double *line, double t)
{
    double basis[MAX_RULE_POINTS], sum = 0;
    gll_basis(&rule->nodes, rule->barycentric, t, basis);
    for (int j = 0; j < rule->nodes.n; j++)
        sum += basis[j] * line[j];
    return sum;
}

/* Between nodes j and j + 1, by the Illinois form of false position. */
static double root_after(const LevelRule *rule, const double *line, int j)
{
    double a = rule->nodes.points[j], b = rule->nodes.points[j + 1], fa = line[j], fb = line[j + 1];
    const double negligible = 1e-13 * fabs(fb - fa);
    for (int step = 0; step < 60 && fabs(fb) > negligible && fabs(b - a) > 1e-14; step++) {
        const double t = (a * fb - b * fa) / (fb - fa), f = value_at(rule, line, t);
        if ((f > 0) != (fb > 0)) {
            a = b;
            fa = fb;
        } else {
            fa /= 2;
        }
        b = t;
        fb = f;
    }
    return b;
}

/* A cut along the box's height, through the point r. */
static void take_line(const LevelRule *rule, const Box *box, const double *cut, const double r[3],
                      double *line)
{
    const int n = rule->nodes.n;
    double basis[MAX_RULE_POINTS], layer[MAX_RULE_POINTS * MAX_RULE_POINTS];
    if (box->dim == 1)
        memcpy(line, cut, (size_t)n * sizeof *line);
    for (int d = box->dim - 1, dim = box->dim; d >= 0; d--) {
        if (d == box->height)
            continue;
        const double part = (r[box->directions[d]] - box->low[d]) / (box->high[d] - box->low[d]);
        gll_basis(&rule->nodes, rule->barycentric, 2 * part - 1, basis);
        apply(n, dim, d, 1, basis, cut, dim == 3 ? layer : line);
        cut = layer;
        dim--;
    }
}

static void follow_line(const LevelRule *rule, const Box *box, double r[3], double weight)
{
    const int n = rule->nodes.n, direction = box->directions[box->height];
    const double low = box->low[box->height], half = (box->high[box->height] - low) / 2;
    double line[MAX_RULE_POINTS], slopes[MAX_RULE_POINTS], ends[MOST_ROOTS + 2];
    int count = 1;
    ends[0] = -1;
    for (int c = 0; c < box->count; c++) {
        take_line(rule, box, box->cuts[c], r, line);
        for (int j = 0; j + 1 < n; j++) {
            if ((line[j] > 0) == (line[j + 1] > 0))
                continue;
            const double t = root_after(rule, line, j);
            int at = count++;
            for (; at > 1 && ends[at - 1] > t; at--)
                ends[at] = ends[at - 1];
            ends[at] = t;
        }
    }
    if (!box->above) {
        if (count > 1)
            apply(n, 1, 0, n, rule->derivative, line, slopes);
        for (int k = 1; k < count; k++) {
            const double slope = fabs(value_at(rule, slopes, ends[k])) / half;
            r[direction] = low + half * (ends[k] + 1);
            if (slope > 0)
                rule->visit(rule->context, r, weight / slope);
        }
        return;
    }
    ends[count] = 1;
    for (int k = 0; k < count; k++) {
        const double width = (ends[k + 1] - ends[k]) / 2;
        for (int p = 0; width > 1e-14 && p < rule->gauss.n; p++) {
            r[direction] = low + half * (ends[k] + 1 + width * (rule->gauss.points[p] + 1));
            follow_line(rule, box->above, r, weight * half * width * rule->gauss.weights[p]);
        }
    }
}

/* Boxes ---------------------------------------------------------------------------------------- */

typedef struct {
    double steepness[3]; /* the least slope along each direction, over the largest along any */
    double evenness[3];  /* and over the largest along that one */
    double bend[3];      /* how much the slopes vary along each, over the largest */
} Survey;

/* Adds a cut to the survey, unless it has no zero in the box. Between nodes it may pass its values
 * at them by an eighth of its curvature times the square of their spacing. */
static bool survey_cut(const LevelRule *rule, int dim, const double *cut, double *work,
                       Survey *survey)
{
    const int n = rule->nodes.n, count = integer_power(n, dim);
    const double spacing = M_PI / (n - 1);
    double low = 0, high = 0, least[3], most[3], spread[3], largest = 0, overshoot = 0;
    find_range(cut, count, &low, &high);
    const double gap = fmax(low, -high);
    if (gap >= (high - low) * spacing * spacing / 2)
        return false;
    for (int d = 0; d < dim; d++) {
        apply(n, dim, d, n, rule->derivative, cut, work);
        find_range(work, count, &low, &high);
        least[d] = fmax(0, fmax(low, -high));
        most[d] = fmax(high, -low);
        spread[d] = high - low;
        largest = fmax(largest, most[d]);
        overshoot += least[d] > 0 ? 0 : spread[d] * spacing * spacing / 8;
    }
    if (gap >= overshoot)
        return false;
    for (int d = 0; d < dim; d++) {
        survey->steepness[d] = fmin(survey->steepness[d], least[d] / largest);
        survey->evenness[d] = fmin(survey->evenness[d], least[d] > 0 ? least[d] / most[d] : 0);
        survey->bend[d] = fmax(survey->bend[d], (spread[d] + most[d] / 4) / largest);
    }
    return true;
}

static void cover(const LevelRule *rule, Box box, int depth);

/* `work` has room for all the box's cuts. */
static void cover_halves(const LevelRule *rule, const Box *box, int d, double *work, int depth)
{
    const int n = rule->nodes.n, count = integer_power(n, box->dim);
    for (int which = 0; which < 2; which++) {
        Box half = *box;
        (which ? half.low : half.high)[d] = (box->low[d] + box->high[d]) / 2;
        for (int c = 0; c < box->count; c++) {
            apply(n, box->dim, d, n, rule->halves[which], box->cuts[c], work + c * count);
            half.cuts[c] = work + c * count;
        }
        cover(rule, half, depth + 1);
    }
}

static void cover_base(const LevelRule *rule, const Box *box, double *work)
{
    const int n = rule->nodes.n, count = integer_power(n, box->dim - 1);
    Box base = {.above = box};
    for (int d = 0; d < box->dim; d++)
        if (d != box->height) {
            base.directions[base.dim] = box->directions[d];
            base.low[base.dim] = box->low[d];
            base.high[base.dim++] = box->high[d];
        }
    for (; base.count < 2 * box->count; base.count++) {
        double end[MAX_RULE_POINTS] = {0}, *face = work + base.count * count;
        end[base.count % 2 * (n - 1)] = 1;
        apply(n, box->dim, box->height, 1, end, box->cuts[base.count / 2], face);
        base.cuts[base.count] = face;
    }
    cover(rule, base, 0);
}

static void cover(const LevelRule *rule, Box box, int depth)
{
    if (box.dim == 1) {
        box.height = 0;
        follow_line(rule, &box, (double[3]){0}, 1);
        return;
    }
    const size_t size = (size_t)(box.count + 1) * (size_t)integer_power(rule->nodes.n, box.dim);
    double *work = memory_resize(NULL, size, sizeof *work);
    Survey survey = {{1, 1, 1}, {1, 1, 1}, {0}};
    const int given = box.count;
    box.count = 0;
    for (int c = 0; c < given; c++)
        if (survey_cut(rule, box.dim, box.cuts[c], work, &survey))
            box.cuts[box.count++] = box.cuts[c];
    int split = 0;
    double best = -1;
    for (int d = 0; d < box.dim; d++) {
        const bool even = survey.evenness[d] >= EVEN_SLOPE && survey.steepness[d] > 0.05;
        const double merit = even + survey.steepness[d] + 1e-3 * survey.bend[d];
        box.height = merit > best ? d : box.height;
        best = fmax(best, merit);
        split = survey.bend[d] > survey.bend[split] ? d : split;
    }
    if (box.count > 0 && best < 1 && depth < (box.above ? DEEPEST_IN_BASE : DEEPEST))
        cover_halves(rule, &box, split, work, depth);
    else if (box.count > 0 || box.above)
        cover_base(rule, &box, work);
    free(work);
}

void level_rule_visit(LevelRule *rule, int dim, const double *psi, LevelPoint *visit, void *context)
{
    rule->visit = visit;
    rule->context = context;
    cover(rule, (Box){dim, 1, {0, 1, 2}, {-1, -1, -1}, {1, 1, 1}, {psi}, 0, NULL}, 0);
}
