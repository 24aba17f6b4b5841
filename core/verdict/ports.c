#include "verdict/ports.h"

#include <math.h>

#include "base/memory.h"
#include "transport/extremes.h"
#include "verdict/crossing.h"
#include "verdict/sites.h"

#define INFLOWS (BIT(BOUNDARY_VELOCITY) | BIT(BOUNDARY_VELOCITY_LOCAL))
#define OUTFLOWS (BIT(BOUNDARY_OUTFLOW) | BIT(BOUNDARY_OUTFLOW_NORMAL))

#define DOUBTFUL_SHORTFALL 0.01 /* of the flow that was asked */
#define DOUBTFUL_LOSS 0.01      /* of the pressure's range */
/* Of all that crosses an outlet. A flow that is driven to and fro turns first at the walls. */
#define DOUBTFUL_BACKFLOW 0.05
#define DOUBTFUL_PULSING_BACKFLOW 0.15
#define INLET_SHARE 0.8    /* of what crosses an open boundary, from which it is an inlet */
#define NOTABLE_SPEED 0.01 /* of the mean speed, below which the flow may be round-off */
#define RANGE_PER_RMS 3.5  /* as for a pressure that falls evenly */
#define NOTABLE_HEAD 0.1   /* of the variation of the pressure */
#define DISTANT_TREF 0.25  /* of the temperature's range */

/* The integrals over a site. */
enum { AREA, ENTERING, LEAVING, ASKED, ASKED_SPEED, BRAKING, SUMS };
enum { SHORTFALL, INFLOW, BACKFLOW, LOSS, TALLIES };

struct Ports {
    const Simulation *simulation; /* borrowed */
    Sites *sites;
    Tally (*tallies)[TALLIES]; /* [site] */
};

Ports *ports_create(const Simulation *simulation)
{
    if (!simulation->pressure ||
        !(simulation->pressure->velocity->conditions->kinds & (INFLOWS | OUTFLOWS)))
        return NULL;
    Ports *ports = NEW(Ports);
    ports->simulation = simulation;
    ports->sites = sites_create(simulation, FIELD_VELOCITY, INFLOWS | OUTFLOWS);
    ports->tallies = memory_zeroed((size_t)ports->sites->count, sizeof(Tally[TALLIES]));
    return ports;
}

void ports_destroy(Ports *ports)
{
    if (!ports)
        return;
    sites_destroy(ports->sites);
    free(ports->tallies);
    free(ports);
}

static void add_node(const Transport *velocity, const Boundary *boundary, int k, double *sums)
{
    const Patch *patch = boundary->patch;
    const double outward = node_outflow(velocity->space, velocity->u[0], patch, k);
    sums[AREA] += patch->area[k];
    sums[outward > 0 ? LEAVING : ENTERING] += fabs(outward);
    /* The brake at an inlet takes no pressure from a developed flow. */
    if (boundary->outlet_share &&
        boundary->outlet_share[k / (boundary->patch->count / boundary->patch->face_count)] > 0)
        sums[BRAKING] += boundary->robin[k] * fabs(outward);
    for (int c = 0; c < velocity->components; c++) {
        const double given = patch->area[k] * boundary_value(boundary, c, k);
        sums[ASKED] -= given * patch->frame[0][c][k];
        sums[ASKED_SPEED] += fabs(given);
    }
}

static void read_site(Tally *tallies, const double *sums, const FlowSizes *sizes, Moment moment)
{
    const double crossing = sums[ENTERING] + sums[LEAVING];
    const double least = fmax(NOTABLE_SPEED * sizes->speed, sizes->rest) * sums[AREA];
    /* A wall that only slides asks for no flow. */
    const double asked = sums[ASKED] > NOTABLE_SPEED * sums[ASKED_SPEED] ? sums[ASKED] : 0;
    const double back = fmin(sums[ENTERING], sums[LEAVING]);
    const Reading readings[TALLIES] = {
        [SHORTFALL] = {asked > 0 ? asked - sums[ENTERING] + sums[LEAVING] : 0, .scale = asked},
        [INFLOW] = {sums[ENTERING] > least ? sums[ENTERING] : 0, .scale = crossing},
        [BACKFLOW] = {back > least ? back : 0, .scale = crossing},
        [LOSS] = {sums[AREA] > 0 ? sums[BRAKING] / sums[AREA] : 0,
                  .scale = RANGE_PER_RMS * sizes->pressure}};
    for (int k = 0; k < TALLIES; k++)
        tally_add(&tallies[k], readings[k], moment);
}

void ports_survey(Ports *ports, const FlowSizes *sizes, Moment moment)
{
    if (!ports)
        return;
    const Transport *velocity = ports->simulation->pressure->velocity;
    const Sites *sites = ports->sites;
    double *sums = NEW_ARRAY(double, (size_t)sites->count *SUMS);
    for (int b = 0; b < velocity->conditions->count; b++) {
        const Boundary *boundary = &velocity->conditions->boundaries[b];
        if (!(BIT(boundary->condition->kind) & (INFLOWS | OUTFLOWS)))
            continue;
        for (int k = 0; k < boundary->patch->count; k++)
            add_node(velocity, boundary, k,
                     sums +
                         SUMS * sites_find(sites, node_face(velocity->space, boundary->patch, k)));
    }
    comm_sum(&velocity->space->domain->comm, sums, sites->count * SUMS);
    for (int site = 0; site < sites->count; site++)
        read_site(ports->tallies[site], sums + SUMS * site, sizes, moment);
    free(sums);
}

static bool is_open(const Ports *ports, int site)
{
    return BIT(sites_condition(ports->sites, site)->kind) & OUTFLOWS;
}

static bool is_inlet(const Ports *ports, int site)
{
    return tally_run(&ports->tallies[site][INFLOW]) > INLET_SHARE;
}

static void warn_of_shortfall(const Ports *ports, int site, StringList *warnings)
{
    const Tally *tally = &ports->tallies[site][SHORTFALL];
    const double share = tally_run(tally);
    const double asked = whole_turn(ports->simulation->space) * tally->largest_scale;
    if (share <= DOUBTFUL_SHORTFALL)
        return;
    string_list_add(warnings,
                    string_format("Through %s comes %.2g %% less than its velocity asks, since the "
                                  "walls hold its rim still; in pre, give its flow rate with "
                                  "`inflow %s FLOW=%.6g PROFILE=flat`.",
                                  sites_describe(ports->sites, site, "inflow").text, 100 * share,
                                  sites_name(ports->sites, site), asked));
}

static void warn_of_loss(const Ports *ports, int site, StringList *warnings)
{
    const double share = tally_run(&ports->tallies[site][LOSS]);
    if (share > DOUBTFUL_LOSS && is_inlet(ports, site))
        string_list_add(warnings,
                        string_format("IFBACKFLOW acts on %s, where it takes away %.2g %% of the "
                                      "pressure that drives the flow; set IFBACKFLOW=F.",
                                      sites_describe(ports->sites, site, "inlet").text,
                                      100 * fmin(share, 0.99)));
}

/* Without convection, fluid that comes back brings no energy with it. */
static bool backflow_matters(const Ports *ports, int site)
{
    const Simulation *simulation = ports->simulation;
    return is_open(ports, site) && simulation->pressure->velocity->convected &&
           !simulation->session->settings.stable_outflow && !is_inlet(ports, site);
}

/* The share of the flow that went inwards when most did. */
static double peak_inflow(const Ports *ports, int site)
{
    const Reading *peak = &ports->tallies[site][INFLOW].peak;
    return peak->scale > 0 ? peak->amount / peak->scale : 0;
}

/* It feeds the flow at times, as no given velocity does. IFBACKFLOW then leaves it alone. */
static bool has_fed(const Ports *ports, int site)
{
    return !(ports->simulation->pressure->velocity->conditions->kinds & INFLOWS) &&
           peak_inflow(ports, site) > INLET_SHARE;
}

static void warn_of_backflow(const Ports *ports, int site, double share, StringList *warnings)
{
    string_list_add(warnings,
                    string_format("At %s, %.0f %% of the flow goes inwards, in a state that the "
                                  "outflow condition does not know; move it further downstream, or "
                                  "set IFBACKFLOW=T.",
                                  sites_describe(ports->sites, site, "outlet").text, 100 * share));
}

/* A pressure that is given by a formula may be the hydrostatic one. */
static bool has_plain_pressure(const Ports *ports, int site)
{
    const Value *value = sites_condition(ports->sites, site)->values;
    Error unusable;
    Formula *formula =
        value->routine ? NULL : session_formula(ports->simulation->session, value, &unusable);
    const bool plain = formula && !(formula_variables(formula) & VARIABLES_POSITION);
    formula_destroy(formula);
    return plain;
}

/* Fluid at TREF is what an outlet's uniform pressure stands for. */
static bool warn_of_buoyancy(const Ports *ports, double pressure, double ambient,
                             StringList *warnings)
{
    const Simulation *simulation = ports->simulation;
    const Settings *settings = &simulation->session->settings;
    const Transport *heat = simulation->fields[FIELD_TEMPERATURE];
    int site = 0;
    while (site < ports->sites->count && !(is_open(ports, site) && has_plain_pressure(ports, site)))
        site++;
    if (!heat || settings->buoyancy == 0 || site == ports->sites->count)
        return false;
    const Interval bounds = simulation->bounds[FIELD_TEMPERATURE];
    Interval extent = extremes_at_nodes(heat->space, heat->u[0][0]);
    /* After a failure the field may hold anything. */
    extent.low = fmin(fmax(extent.low, bounds.low), bounds.high);
    extent.high = fmax(fmin(extent.high, bounds.high), bounds.low);
    const double offset = fmax(extent.low - settings->reference_temperature,
                               settings->reference_temperature - extent.high);
    const double head = simulation->coefficients[FIELD_VELOCITY]->capacity.typical *
                        fabs(settings->buoyancy) * offset * simulation->domain->extent;
    if (offset <= DISTANT_TREF * (extent.high - extent.low) || head <= NOTABLE_HEAD * pressure ||
        offset <= 1e-6 * fabs(settings->reference_temperature))
        return false;
    string_list_add(
        warnings,
        string_format("BETAG acts on the temperature's whole distance from TREF=%.6g, and "
                      "so gives a false flow or pressure at %s; set TREF=%.6g, or to the "
                      "temperature outside.",
                      settings->reference_temperature,
                      sites_describe(ports->sites, site, "outlet").text,
                      isnan(ambient) ? extent.low : ambient));
    return true;
}

void ports_warn(const Ports *ports, const FlowSizes *sizes, double ambient, StringList *warnings,
                StringList *notes)
{
    if (!ports)
        return;
    const Simulation *simulation = ports->simulation;
    const Conditions *conditions = simulation->pressure->velocity->conditions;
    const bool pulsing = simulation->session->settings.transient &&
                         (conditions->values_change || conditions->fluxes_change);
    const bool blown =
        sizes->actual > sizes->rest && warn_of_buoyancy(ports, sizes->pressure, ambient, warnings);
    for (int site = 0; site < ports->sites->count; site++) {
        const Tally *back = &ports->tallies[site][BACKFLOW];
        const double share = pulsing ? tally_run(back) : tally_worst(back);
        warn_of_shortfall(ports, site, warnings);
        warn_of_loss(ports, site, warnings);
        if (blown || !backflow_matters(ports, site))
            continue;
        if (share > (pulsing ? DOUBTFUL_PULSING_BACKFLOW : DOUBTFUL_BACKFLOW))
            warn_of_backflow(ports, site, share, warnings);
        else if (peak_inflow(ports, site) > DOUBTFUL_BACKFLOW && !has_fed(ports, site))
            string_list_add(notes,
                            string_format("At time %.6g, fluid came back in through %s. If a run "
                                          "diverges there, set IFBACKFLOW=T.",
                                          ports->tallies[site][INFLOW].peak_time,
                                          sites_describe(ports->sites, site, "outlet").text));
    }
}

void ports_explain(const Ports *ports, StringList *warnings)
{
    if (!ports || warn_of_buoyancy(ports, 0, NAN, warnings))
        return;
    for (int site = 0; site < ports->sites->count; site++) {
        const double share = peak_inflow(ports, site);
        if (backflow_matters(ports, site) && share > DOUBTFUL_BACKFLOW && !has_fed(ports, site))
            warn_of_backflow(ports, site, share, warnings);
    }
}

void ports_checkpoint(Ports *ports, Checkpoint *checkpoint)
{
    for (int k = 0; ports && k < ports->sites->count * TALLIES; k++)
        tally_checkpoint(&ports->tallies[k / TALLIES][k % TALLIES], checkpoint,
                         phrase_format("port%d.%d", k / TALLIES + 1, k % TALLIES).text);
}
