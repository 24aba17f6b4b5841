#include "solve/saved_enthalpy.h"

#include <string.h>

#include "base/phrase.h"
#include "solve/stage_state.h"

/* The checkpoint's run took the sources explicitly, and convected the field and not its enthalpy.
 * The terms of level j are those of the field's level j + 1. */
static void convert_terms(Simulation *simulation, Transport *transport)
{
    const Coefficients *coefficients = transport->coefficients;
    const Space *space = transport->space;
    double time = simulation->time;
    for (int j = 0; j < NEXT && j < simulation->step; j++) {
        double weights[LEVELS] = {0};
        weights[j + 1] = 1;
        time -= simulation->steps[j];
        const State then = stage_state(simulation, time, weights, NOW);
        for (int batch = 0; batch < space->batch_count; batch++) {
            Vec *gain = memset(transport->local[0], 0, space->points * sizeof(Vec));
            sources_add_implicit(transport->sources, &then, batch, gain);
            for (size_t p = 0, i = (size_t)batch * space->points; p < (size_t)space->points;
                 p++, i++) {
                const Vec capacity = coefficient_on(&coefficients->capacity, i);
                Vec *term = &transport->terms[j][0][i];
                *term -= gain[p] * vec_inverse(capacity);
                if (coefficients_convects_enthalpy(coefficients))
                    *term *= capacity * vec_inverse(coefficients_fraction(coefficients, i));
            }
        }
    }
}

void nonlinear_checkpoint(Simulation *simulation, Checkpoint *checkpoint)
{
    const bool reading = checkpoint_reading(checkpoint);
    EACH_TRANSPORT (transport, simulation) {
        Enthalpy *enthalpy = transport->coefficients->enthalpy;
        double datum = enthalpy ? enthalpy->datum : 0;
        if (enthalpy &&
            checkpoint_numbers(checkpoint, phrase_format("%s.enthalpy.datum", transport->name).text,
                               1, &datum) &&
            reading)
            enthalpy_anchor(enthalpy, datum);
        if (transport->iterated &&
            !checkpoint_numbers(checkpoint, phrase_format("%s.surplus", transport->name).text, 1,
                                &transport->surplus) &&
            reading && checkpoint_sound(checkpoint))
            convert_terms(simulation, transport);
    }
}
