/* A hot steel bar is quenched in a small, well-stirred bath of oil. Lobatto solves the conduction
 * in the bar's cross-section, and this program has the model of the bath,
 *
 *     C dTb/dt = Q,
 *
 * where Q is the heat that leaves the bar. All is in SI units, for one metre of the bar. */
#include <lobatto.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const SESSION = "equation flow off heat on\n"
                                   "set CONDUCT=30 RHOCP=7800*600 NORDER=7 FINTIME=300\n"
                                   "pipe 0.025 4 2\n"
                                   "bc wall CONVECTION 323.15, 800\n"
                                   "initial TEMP=1123.15\n"
                                   "probe centre 0,0\n"
                                   "probe surface 0.025,0\n"
                                   "save quench\n";

static const double OIL_CAPACITY = 30 * 1900; /* J/K: 30 kg of oil */
static const double OIL_START = 323.15;       /* K */
static const double TRANSFER = 800;           /* W/(m^2 K) */

typedef struct {
    double time, temperature;
    double heat; /* W, that it receives at that time */
} Bath;

/* Lobatto asks for the condition at the end of a step that the bath has not taken yet. */
static int give_convection(void *context, const LobattoPoints *points, double *values)
{
    const Bath *bath = context;
    const double ahead =
        bath->temperature + (points->time - bath->time) * bath->heat / OIL_CAPACITY;
    for (int k = 0; k < points->count; k++) {
        values[k] = ahead;
        values[points->count + k] = TRANSFER;
    }
    return 0;
}

/* By the trapezoidal rule. */
static void advance_bath(Bath *bath, double time, double heat)
{
    bath->temperature += (time - bath->time) * (bath->heat + heat) / (2 * OIL_CAPACITY);
    bath->time = time;
    bath->heat = heat;
}

static int build_session(void)
{
    LobattoBuilder *builder = lobatto_builder_create();
    const LobattoStatus status = lobatto_builder_run(builder, SESSION);
    if (status != LOBATTO_OK)
        fprintf(stderr, "%s\n", lobatto_builder_message(builder));
    lobatto_builder_destroy(builder);
    return status == LOBATTO_OK;
}

static LobattoStatus quench(Lobatto *bar, Bath *bath)
{
    LobattoStatus status = lobatto_open(bar, "quench");
    if (status == LOBATTO_OK)
        status = lobatto_on_boundary(bar, "wall", "temperature", "CONVECTION", LOBATTO_OF_TIME,
                                     give_convection, bath);
    puts("time,bath");
    while (status == LOBATTO_OK && !lobatto_is_finished(bar)) {
        double heat = 0;
        status = lobatto_step(bar);
        if (status == LOBATTO_OK)
            status = lobatto_measure(bar, "wall.heat", &heat);
        advance_bath(bath, lobatto_time(bar), heat);
        printf("%.9g,%.9g\n", bath->time, bath->temperature);
    }
    return status == LOBATTO_OK ? lobatto_finish(bar) : status;
}

int main(void)
{
    if (!build_session())
        return EXIT_FAILURE;
    Bath bath = {.temperature = OIL_START};
    Lobatto *bar = lobatto_create();
    const LobattoStatus status = quench(bar, &bath);
    if (status != LOBATTO_OK)
        fprintf(stderr, "%s\n", lobatto_message(bar));
    lobatto_destroy(bar);
    return status == LOBATTO_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
