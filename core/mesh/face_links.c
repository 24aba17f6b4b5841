/* How two faces that meet are turned against each other, and the link between them. */
#include "mesh/topology.h"

int topology_orient_node(int orientation, int n, int node)
{
    const int a = orientation & ORIENT_FLIP_A ? n - 1 - node % n : node % n;
    const int b = orientation & ORIENT_FLIP_B ? n - 1 - node / n : node / n;
    return orientation & ORIENT_SWAP ? b + n * a : a + n * b;
}

void topology_link_faces(Topology *topology, FaceRef from, FaceRef to, int orientation,
                         bool periodic)
{
    /* The two quarter turns undo each other, and every other orientation undoes itself. */
    const int flips = ORIENT_FLIP_A | ORIENT_FLIP_B;
    const bool quarter_turn = orientation == (ORIENT_SWAP | ORIENT_FLIP_A) ||
                              orientation == (ORIENT_SWAP | ORIENT_FLIP_B);
    const int reverse = quarter_turn ? orientation ^ flips : orientation;
    topology->elements[from.element].neighbour[from.face] =
        (FaceLink){to.element, (int8_t)to.face, (int8_t)orientation, periodic, false};
    topology->elements[to.element].neighbour[to.face] =
        (FaceLink){from.element, (int8_t)from.face, (int8_t)reverse, periodic, false};
}
