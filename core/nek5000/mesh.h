/* The mesh as Fortran arrays, and what usrdat and usrdat2 make of it.
 * A rank sees its own elements, but the session holds them all, so changes are sent to every rank.
 */
#ifndef LOBATTO_NEK5000_MESH_H
#define LOBATTO_NEK5000_MESH_H

#include "nek5000/layer.h"

/* All of these are collective. The boundary conditions go along with the mesh. */
bool layer_share_elements(Layer *layer, Error *error);
void layer_give_mesh(Layer *layer);
void layer_take_corners(const Layer *layer);
bool layer_give_nodes(Layer *layer, Error *error);
bool layer_take_mesh(Layer *layer, Error *error);

/* Refuses a later change. Collective. */
bool layer_check_mesh(const Layer *layer, Error *error);

#endif
