/* Outlets that lead into a resistance, or into a three-element Windkessel (Westerhof, Lankhaar and
 * Westerhof, Med. Biol. Eng. Comput. 47, 2009). With Q the flow out, the ambient pressure rises by
 * P:
 *
 *     P = RP Q + Pc,     C dPc/dt = Q - (Pc - PD) / RD. */
#ifndef LOBATTO_MODELS_CIRCUITS_CIRCUITS_H
#define LOBATTO_MODELS_CIRCUITS_CIRCUITS_H

#include "flow/pressure.h"
#include "session/forms.h"

/* All that a circuit carries from step to step. */
typedef struct {
    double flow;
    double pressure, earlier; /* P at this step and the last */
    double stored[LEVELS];    /* Pc */
} CircuitState;

typedef struct {
    const Form *form; /* borrowed */
    double proximal, capacitance, distal, initial;
    Statement distal_pressure;
    Patch *patch;
    Vec *velocity[MAX_COMPONENTS], *potential; /* what a unit impulse of P does */
} Circuit;

typedef struct {
    Pressure *pressure; /* borrowed, and of the pressure correction */
    int count;
    Circuit *items;       /* [count] */
    CircuitState *states; /* [count], alike on all ranks */
    double *response;     /* [impulse at][flow through] */
    Vec *
        defect[MAX_COMPONENTS]; /* local: the force that quadrature gives a uniform unit pressure */
} Circuits;

/* Collective. */
Circuits *circuits_create(Pressure *pressure, Error *error);
void circuits_destroy(Circuits *circuits);

/* Sets the states from the fields. `known` says that these have a pressure, and `restarted` that it
 * is from an earlier run, whose circuits then go on. Collective. */
bool circuits_start(Circuits *circuits, double time, bool known, bool restarted, Error *error);

/* Adds the expected pressures to the velocity's prepared right-hand side. */
void circuits_predict(Circuits *circuits, const BdfExt *scheme);

/* Corrects the velocity's NEXT level and the pressure, and advances the states. Collective. */
bool circuits_correct(Circuits *circuits, const BdfExt *scheme, Error *error);

/* As for a transport. */
void circuits_undo_stage(Circuits *circuits);
void circuits_drop_middle_stage(Circuits *circuits);

#endif
