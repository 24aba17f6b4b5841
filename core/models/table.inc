/* The table of models: MODEL(name) for each folder, which defines name_description and name_model.
 * Their checks and hooks run in this order. */
MODEL(moving)
MODEL(turbulence)
MODEL(swirl)
MODEL(buoyancy)
MODEL(darcy)
MODEL(elasticity)
MODEL(pores)
MODEL(compartments)
MODEL(forced_flow)
MODEL(inflows)
MODEL(circuits)
MODEL(particles)
