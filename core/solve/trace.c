#include "solve/trace.h"

#define OF_FEEDERS 1e-10 /* of the scalars that its source uses */

double trace_fed(const Simulation *simulation, const Transport *transport)
{
    const VariableSet used = transport->sources->given[0]->variables;
    double largest = 0;
    EACH_TRANSPORT (other, simulation)
        if (transport->role.field >= FIELD_SCALAR && other->role.field >= FIELD_SCALAR &&
            other != transport && used & VARIABLE_BIT(other->role.variable))
            largest = fmax(largest, space_rms(other->space, 1, other->u[0]));
    return fmax(transport->trace, OF_FEEDERS * largest);
}
