/* The faces are spectral elements of one dimension less, with the metric g = x' x of their
 * tangents: the stiffness is the sum of area D' inv(g) D over the nodes. A line has no second
 * tangent. */
#include "models/inflows/section.h"

#include <math.h>

#include "base/memory.h"
#include "linear/factors.h"
#include "mesh/numbering.h"
#include "mesh/reference.h"

typedef struct {
    Vector position, normal;
    double area, bare_area;
    int64_t number;
    int64_t on_wall;
} Sample;

typedef struct {
    Vector inward;
    double mass, flux; /* the flow rate that a unit speed gives */
    bool on_wall;
} Unknown;

struct Section {
    int own_first, own_count; /* this rank's samples */
    int *unknown_of;          /* [sample], with samples as [face][face node] */
    int size;
    Unknown *unknowns; /* [size] */
    bool walled;

    Triplets stiffness; /* whose first `size` entries are the diagonal's */
};

static Sample *gather_samples(const Space *space, const Patch *patch, const Vec *walls, int *total)
{
    const int nodes = space->points / space->n;
    Sample *own = NEW_ARRAY(Sample, patch->count);
    int64_t *numbers = NEW_ARRAY(int64_t, space->points);
    for (int k = 0; k < patch->count; k++) {
        const int face = patch->faces[k / nodes];
        if (k % nodes == 0)
            topology_number_nodes(space->domain->topology, space->domain->element[face / MAX_FACES],
                                  space->n, numbers);
        own[k] = (Sample){.area = patch->area[k],
                          .bare_area = patch->bare_area[k],
                          .number = numbers[face_node(space->n, face % MAX_FACES, k % nodes)],
                          .on_wall = ((const double *)walls)[patch->index[k]] > 0};
        for (int c = 0; c < 3; c++) {
            own[k].position.x[c] = patch->position[c][k];
            own[k].normal.x[c] = patch->frame[0][c][k];
        }
    }
    Sample *all = comm_gather_all(&space->domain->comm, own, patch->count, sizeof *own, total);
    free(numbers);
    free(own);
    return all;
}

static void find_unknowns(Section *section, const Sample *samples, int count, double turn)
{
    int64_t *keys = NEW_ARRAY(int64_t, count);
    for (int k = 0; k < count; k++)
        keys[k] = samples[k].number;
    section->unknown_of = NEW_ARRAY(int, count);
    section->size = number_keys(keys, sizeof *keys, count, section->unknown_of);
    section->unknowns = NEW_ARRAY(Unknown, section->size);
    free(keys);
    for (int k = 0; k < count; k++) {
        Unknown *unknown = &section->unknowns[section->unknown_of[k]];
        for (int c = 0; c < 3; c++)
            unknown->inward.x[c] -= samples[k].bare_area * samples[k].normal.x[c];
        unknown->mass += samples[k].area;
        section->walled |= unknown->on_wall = samples[k].on_wall;
    }
    for (int i = 0; i < section->size; i++)
        section->unknowns[i].inward = vector_unit(section->unknowns[i].inward);
    for (int k = 0; k < count; k++) {
        Unknown *unknown = &section->unknowns[section->unknown_of[k]];
        unknown->flux -= turn * samples[k].area * vector_dot(unknown->inward, samples[k].normal);
    }
}

/* Adds one node's part to the stiffness of a face, matrix[nodes][nodes]. */
static void add_node(const Sample *face, int n, int nodes, const double *slopes, int node,
                     double *matrix)
{
    const int directions = nodes > n ? 2 : 1, stride[2] = {1, n}, at[2] = {node % n, node / n};
    Vector tangent[2] = {{{0}}, {{0, 0, directions == 1}}};
    for (int d = 0; d < directions; d++)
        for (int i = 0; i < n; i++)
            for (int c = 0; c < 3; c++)
                tangent[d].x[c] +=
                    slopes[at[d] * n + i] * face[node + (i - at[d]) * stride[d]].position.x[c];
    const double across = -vector_dot(tangent[0], tangent[1]);
    const double adjugate[2][2] = {{vector_dot(tangent[1], tangent[1]), across},
                                   {across, vector_dot(tangent[0], tangent[0])}};
    const double weight = face[node].area / (adjugate[0][0] * adjugate[1][1] - across * across);
    for (int d = 0; d < directions; d++)
        for (int e = 0; e < directions; e++)
            for (int i = 0; i < n; i++)
                for (int j = 0; j < n; j++)
                    matrix[(node + (i - at[d]) * stride[d]) * nodes + node +
                           (j - at[e]) * stride[e]] +=
                        weight * adjugate[d][e] * slopes[at[d] * n + i] * slopes[at[e] * n + j];
}

static void add_entry(Section *section, int row, int column, double value)
{
    triplets_add(&section->stiffness, (SparseEntry){row, column, value});
}

static void find_stiffness(Section *section, const Space *space, const Sample *samples, int count)
{
    const int n = space->n, nodes = space->points / n;
    section->stiffness = triplets_create(section->size + (int64_t)count * nodes);
    double *values = NEW_ARRAY(double, 2 * n * n), *slopes = values + n * n;
    rule_matrices(&space->rule, &space->rule, values, slopes);
    for (int i = 0; i < section->size; i++)
        add_entry(section, i, i, section->unknowns[i].on_wall);
    for (int first = 0; first < count; first += nodes) {
        const Sample *face = samples + first;
        const int *unknown = section->unknown_of + first;
        double *matrix = NEW_ARRAY(double, nodes *nodes);
        for (int node = 0; node < nodes; node++)
            add_node(face, n, nodes, slopes, node, matrix);
        for (int k = 0; k < nodes * nodes; k++)
            if (matrix[k] != 0 && !face[k / nodes].on_wall && !face[k % nodes].on_wall)
                add_entry(section, unknown[k / nodes], unknown[k % nodes], matrix[k]);
        free(matrix);
    }
    free(values);
}

Section *section_create(const Space *space, const Patch *patch, const Vec *walls)
{
    Section *section = NEW(Section);
    int count = 0;
    Sample *samples = gather_samples(space, patch, walls, &count);
    section->own_first = comm_sum_below(&space->domain->comm, patch->count);
    section->own_count = patch->count;
    find_unknowns(section, samples, count, space->radius ? 2 * M_PI : 1);
    find_stiffness(section, space, samples, count);
    free(samples);
    return section;
}

void section_destroy(Section *section)
{
    free(section->unknown_of);
    free(section->unknowns);
    triplets_destroy(&section->stiffness);
    free(section);
}

void section_direction(const Section *section, int node, double *direction)
{
    for (int c = 0; c < 3; c++)
        direction[c] =
            section->unknowns[section->unknown_of[section->own_first + node]].inward.x[c];
}

static bool solve(const Section *section, double frequency, double complex *u, Error *error)
{
    double complex *rhs = NEW_ARRAY(double complex, section->size);
    double *imaginary = NEW_ARRAY(double, section->stiffness.count);
    for (int i = 0; i < section->size; i++) {
        rhs[i] = section->unknowns[i].on_wall ? 0 : section->unknowns[i].mass;
        imaginary[i] = frequency * creal(rhs[i]);
    }
    const FactorStatus status =
        sparse_solve_complex(section->size, &section->stiffness, imaginary, rhs, u);
    free(rhs);
    free(imaginary);
    return factor_report(status, "the matrix of its cross-section", error);
}

bool section_profile(const Section *section, double frequency, double complex *speeds, Error *error)
{
    double complex *u = NEW_ARRAY(double complex, section->size), flow = 0;
    for (int i = 0; i < section->size; i++)
        u[i] = !section->unknowns[i].on_wall;
    const bool solved = !section->walled || isinf(frequency) || solve(section, frequency, u, error);
    for (int i = 0; i < section->size; i++)
        flow += section->unknowns[i].flux * u[i];
    const bool passes =
        solved &&
        (cabs(flow) > 0 ||
         error_input(error, NULL, 0, "no fluid can pass; check that its faces bound the fluid"));
    for (int k = 0; passes && k < section->own_count; k++)
        speeds[k] = u[section->unknown_of[section->own_first + k]] / flow;
    free(u);
    return passes;
}
