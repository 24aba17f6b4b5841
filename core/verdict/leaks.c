#include "verdict/leaks.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "verdict/crossing.h"
#include "verdict/noise.h"
#include "verdict/sites.h"
#include "verdict/words.h"

#define DOUBTFUL_LEAK 0.03 /* of all that passes through the field */
#define INLET_SHARE 0.1    /* of the speed at a boundary, which must point inwards */

#define DOUBTFUL_WIDENING 0.1 /* of the flux at a wall */
#define NOTABLE_FLUX 1e-4     /* of all that passes through the field */
#define KINDS (BIT(BOUNDARY_TEMPERATURE) | BIT(BOUNDARY_CONVECTION))

enum { AREA, INFLOW, SPEED, CONDUCTED, GROSS, MOVED, SUMS };
enum { LEAK, WIDENING, TALLIES };

struct Leaks {
    const Simulation *simulation; /* borrowed */
    const Transport *transport;   /* borrowed */
    Sites *sites;
    Tally (*tallies)[TALLIES]; /* [site] */
};

Leaks *leaks_create(const Simulation *simulation, const Transport *transport)
{
    if (!transport->convected || !(transport->conditions->kinds & KINDS))
        return NULL;
    Leaks *leaks = NEW(Leaks);
    *leaks = (Leaks){simulation, transport,
                     .sites = sites_create(simulation, transport->role.field, KINDS)};
    leaks->tallies = memory_zeroed((size_t)leaks->sites->count, sizeof(Tally[TALLIES]));
    return leaks;
}

void leaks_destroy(Leaks *leaks)
{
    if (!leaks)
        return;
    sites_destroy(leaks->sites);
    free(leaks->tallies);
    free(leaks);
}

static void add_boundary(const Leaks *leaks, const Content *content, const Boundary *boundary,
                         double *all)
{
    const Space *space = leaks->transport->space;
    const Patch *patch = boundary->patch;
    Vec *const *velocity = simulation_field(leaks->simulation, FIELD_VELOCITY);
    const double *moved = (const double *)leaks->simulation->redistributed[leaks->transport->field];
    for (int k = 0; k < patch->count; k++) {
        double *sums = all + SUMS * sites_find(leaks->sites, node_face(space, patch, k));
        sums[AREA] += patch->area[k];
        sums[INFLOW] +=
            node_sweep(leaks->simulation, patch, k) - node_outflow(space, velocity, patch, k);
        for (int c = 0; c < space->dim; c++)
            sums[SPEED] += patch->area[k] * fabs(((const double *)velocity[c])[patch->index[k]]);
        sums[CONDUCTED] += content_conducted(content, boundary, k);
        sums[GROSS] += fabs(content_conducted(content, boundary, k));
        sums[MOVED] += moved ? moved[patch->index[k]] : 0;
    }
}

void leaks_survey(Leaks *leaks, const Content *content, double rest, Moment moment)
{
    if (!leaks)
        return;
    const Transport *transport = leaks->transport;
    const Conditions *conditions = transport->conditions;
    double *all = NEW_ARRAY(double, (size_t)leaks->sites->count *SUMS);
    for (int b = 0; b < conditions->count; b++)
        if (BIT(conditions->boundaries[b].condition->kind) & KINDS)
            add_boundary(leaks, content, &conditions->boundaries[b], all);
    comm_sum(&transport->space->domain->comm, all, leaks->sites->count * SUMS);
    const double throughput = content_throughput(content);
    const bool idle = is_void(leaks->simulation, transport->field) ||
                      is_level(extremes_at_nodes(transport->space, transport->u[0][0]));
    for (int site = 0; site < leaks->sites->count; site++) {
        const double *sums = all + SUMS * site;
        const bool inlet = sums[INFLOW] > fmax(INLET_SHARE * sums[SPEED], rest * sums[AREA]);
        /* A cold wall draws heat in through an inlet just as a hot one drives it out. */
        const double leak = transport->field == FIELD_TEMPERATURE ? fabs(sums[CONDUCTED])
                                                                  : fmax(-sums[CONDUCTED], 0);
        const bool held = sites_condition(leaks->sites, site)->kind == BOUNDARY_TEMPERATURE;
        const bool wall = fabs(sums[INFLOW]) <= fmax(INLET_SHARE * sums[SPEED], rest * sums[AREA]);
        tally_add(&leaks->tallies[site][LEAK],
                  (Reading){inlet && held && !idle ? leak : 0, .scale = throughput}, moment);
        tally_add(&leaks->tallies[site][WIDENING],
                  (Reading){wall && !idle ? fabs(sums[MOVED]) : 0,
                            .scale = fmax(sums[GROSS], NOTABLE_FLUX * throughput)},
                  moment);
    }
    free(all);
}

/* The command of pre that cures it. */
static Phrase cure(const Leaks *leaks, int site)
{
    const Value *value = sites_condition(leaks->sites, site)->values;
    const int scalar = leaks->transport->role.field - FIELD_SCALAR + 1;
    const char *sign = value->statement ? strchr(value->statement, '=') : NULL;
    const Phrase given = sign             ? phrase_format("%s", text_skip_blanks(sign + 1))
                         : value->routine ? phrase_format("VALUE")
                                          : phrase_format("%.15g", value->number);
    return phrase_format("bc %s INLET-TEMP %.200s%s", sites_name(leaks->sites, site), given.text,
                         scalar > 0 ? phrase_format(" field=scalar%d", scalar).text : "");
}

/* A step at the inlet conducts for a while, so the leak must last to the end. */
void leaks_warn(const Leaks *leaks, StringList *warnings)
{
    for (int site = 0; leaks && site < leaks->sites->count; site++) {
        const Transport *transport = leaks->transport;
        const double share = tally_end(&leaks->tallies[site][LEAK]);
        const Tally *widening = &leaks->tallies[site][WIDENING];
        if (tally_run(widening) > DOUBTFUL_WIDENING)
            string_list_add(
                warnings,
                string_format(
                    "%s has a layer at %s that is thinner than the nodes can hold, so IFBOUNDED "
                    "widens it and overstates the flux; refine the mesh towards that wall.",
                    field_subject(transport->name).text,
                    sites_describe(leaks->sites, site, "wall").text));
        if (share > DOUBTFUL_LEAK)
            string_list_add(
                warnings,
                string_format("%.2g %% of %s is conducted through %s, where its value is held; "
                              "move the inlet upstream, or in pre use `%s`.",
                              100 * fmin(share, 0.99),
                              transport->field == FIELD_TEMPERATURE ? "the heat" : transport->name,
                              sites_describe(leaks->sites, site, "inlet").text,
                              cure(leaks, site).text));
    }
}

void leaks_checkpoint(Leaks *leaks, Checkpoint *checkpoint)
{
    for (int k = 0; leaks && k < leaks->sites->count * TALLIES; k++)
        tally_checkpoint(
            &leaks->tallies[k / TALLIES][k % TALLIES], checkpoint,
            phrase_format("leak%d.%d.%s", k / TALLIES + 1, k % TALLIES, leaks->transport->name)
                .text);
}
