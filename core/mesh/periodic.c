#include "mesh/periodic.h"

#include "base/memory.h"
#include "mesh/motion.h"
#include "mesh/place.h"
#include "mesh/reference.h"
#include "mesh/vertices.h"

static const double MISFIT_SHARE = 1e-3;     /* of a face's size, allowed besides rounding */
static const double PARALLEL_COSINE = 0.999; /* of the normals of faces in one plane */

typedef struct {
    FaceRef ref;
    int corner_count;
    Vector centre;
    Vector offset[4]; /* of the corners from the centre */
    Vector outward;   /* unit normal */
    double size;
} Face;

static Face face_of(const Mesh *mesh, FaceRef ref)
{
    Face face = {.ref = ref, .corner_count = 1 << (mesh->dim - 1)};
    mesh_face_centre(mesh, ref, face.centre.x);
    for (int k = 0; k < face.corner_count; k++) {
        face.offset[k] = vector_minus(face_corner_position(mesh, ref, k), face.centre);
        face.size = fmax(face.size, 2 * vector_length(face.offset[k]));
    }
    const Vector diagonal = vector_minus(face.offset[face.corner_count - 1], face.offset[0]);
    const Vector across =
        mesh->dim == 3 ? vector_minus(face.offset[2], face.offset[1]) : (Vector){{0, 0, 1}};
    const Vector normal = vector_unit(vector_cross(diagonal, across));
    Vector inside;
    mesh_element_centre(mesh, ref.element, inside.x);
    const bool points_out = vector_dot(normal, vector_minus(face.centre, inside)) > 0;
    face.outward = vector_scaled(points_out ? 1 : -1, normal);
    return face;
}

static int orientation_count(const Face *face)
{
    return face->corner_count == 4 ? 8 : 2;
}

/* How far corner k of `from`, once translated, is from its partner. */
static Vector misfit(const Face *from, const Face *to, int orientation, int k)
{
    return vector_minus(to->offset[topology_orient_node(orientation, 2, k)], from->offset[k]);
}

static int best_orientation(const Face *from, const Face *to, double *distance)
{
    int best = 0;
    *distance = INFINITY;
    for (int orientation = 0; orientation < orientation_count(from); orientation++) {
        double worst = 0;
        for (int k = 0; k < from->corner_count; k++)
            worst = fmax(worst, vector_length(misfit(from, to, orientation, k)));
        if (worst < *distance) {
            *distance = worst;
            best = orientation;
        }
    }
    return best;
}

static double tolerance_of(const Face *from, const Face *to)
{
    const double far = fmax(vector_length(from->centre), vector_length(to->centre));
    return MISFIT_SHARE * from->size + fmin(COORDINATE_NOISE * far, 0.02 * from->size);
}

static bool is_translation(const Mesh *mesh, const Face *from, const Face *to, int orientation)
{
    for (int k = 0; k < from->corner_count; k++) {
        const Vector shift = misfit(from, to, orientation, k);
        const int corner = face_node(2, from->ref.face, k);
        if (vector_length(shift) > tolerance_of(from, to) ||
            !vertices_shift_is_small(mesh, from->ref.element, corner, shift))
            return false;
    }
    /* A half turn can put a face on its own translate, with the element on the wrong side. */
    return !(vector_dot(from->outward, to->outward) > 0);
}

/* In 2-D, two more points keep the plane the right way up. */
static void add_faces(MotionFit *fit, const Face *from, const Face *to, int orientation)
{
    for (int k = 0; k < from->corner_count; k++)
        motion_fit_add(
            fit, vector_step(from->centre, 1, from->offset[k]),
            vector_step(to->centre, 1, to->offset[topology_orient_node(orientation, 2, k)]));
    if (from->corner_count == 2) {
        const Vector up = {{0, 0, from->size}};
        motion_fit_add(fit, vector_step(from->centre, 1, up), vector_step(to->centre, 1, up));
        motion_fit_add(fit, vector_step(from->centre, -1, up), vector_step(to->centre, -1, up));
    }
}

/* False if no rigid motion takes one face to the other in this orientation. */
static bool find_motion(const Face *from, const Face *to, int orientation, Motion *motion)
{
    MotionFit fit = {0};
    add_faces(&fit, from, to, orientation);
    *motion = motion_fit_solve(&fit);
    for (int k = 0; k < from->corner_count; k++)
        if (vector_distance(motion_turn(motion, from->offset[k]),
                            to->offset[topology_orient_node(orientation, 2, k)]) >
            tolerance_of(from, to))
            return false;
    return vector_dot(motion_turn(motion, from->outward), to->outward) < 0;
}

static bool are_congruent(const Face *from, const Face *to)
{
    Motion motion;
    for (int orientation = 0; orientation < orientation_count(from); orientation++)
        if (find_motion(from, to, orientation, &motion))
            return true;
    return false;
}

/* How far a motion that was found from these faces may be trusted at `point`. */
static double tolerance_at(const Face *from, const Face *to, Vector point)
{
    return 2 * tolerance_of(from, to) * (1 + vector_distance(point, from->centre) / from->size);
}

/* The part of a misfit that rounded coordinates can explain. */
static double noise_of(const Face *from, const Face *to)
{
    return COORDINATE_NOISE * fmax(vector_length(from->centre), vector_length(to->centre));
}

/* Starts a message about a pair, for the caller to finish. */
static void name_pair(const Mesh *mesh, const PeriodicPair *pair, Error *error)
{
    error_input(error, mesh->path, pair->line, "%s is periodic with %s, but ",
                place_of_face(mesh, pair->side[0]).text, place_of_face(mesh, pair->side[1]).text);
}

static FaceLink *link_of(Topology *topology, FaceRef face)
{
    return &topology->elements[face.element].neighbour[face.face];
}

static bool check_faces_exist(const Mesh *mesh, const PeriodicPair *pair, Error *error)
{
    for (int side = 0; side < 2; side++) {
        const FaceRef face = pair->side[side];
        if (face.element < 0 || face.element >= mesh->element_count || face.face < 0 ||
            face.face >= 2 * mesh->dim)
            return error_input(error, mesh->path, pair->line,
                               "a periodic condition names a face that the mesh does not have; "
                               "give an element from 1 to %d and a face from 1 to %d",
                               mesh->element_count, 2 * mesh->dim);
    }
    if (pair->side[0].element == pair->side[1].element && pair->side[0].face == pair->side[1].face)
        return error_input(error, mesh->path, pair->line,
                           "%s is periodic with itself; name its partner on the opposite boundary",
                           place_of_face(mesh, pair->side[0]).text);
    return true;
}

static bool check_faces_free(const Mesh *mesh, Topology *topology, const PeriodicPair *pair,
                             Error *error)
{
    for (int side = 0; side < 2; side++) {
        const FaceLink *link = link_of(topology, pair->side[side]);
        if (link->element >= 0) {
            name_pair(mesh, pair, error);
            return error_append(
                error, "the %s already %s %s; pair each boundary face with just one other",
                side == 0 ? "first" : "second", link->periodic ? "is periodic with" : "touches",
                place_of_face(mesh, (FaceRef){link->element, link->face}).text);
        }
    }
    return true;
}

static bool link_pair(const Mesh *mesh, Topology *topology, const PeriodicPair *pair, Error *error)
{
    if (!check_faces_exist(mesh, pair, error))
        return false;
    const FaceLink *present = link_of(topology, pair->side[0]);
    if (present->element == pair->side[1].element && present->face == pair->side[1].face)
        return true; /* as at the seam of a closed ring */
    if (!check_faces_free(mesh, topology, pair, error))
        return false;

    const Face from = face_of(mesh, pair->side[0]);
    const Face to = face_of(mesh, pair->side[1]);
    double distance = 0;
    const int orientation = best_orientation(&from, &to, &distance);
    const bool shifted = is_translation(mesh, &from, &to, orientation);
    const bool doubtful =
        distance <= tolerance_of(&from, &to) && vector_dot(from.outward, to.outward) < 0;
    const bool turned =
        doubtful ? mesh->prefer_rotation && distance > noise_of(&from, &to) : !shifted;
    if (shifted || (turned && are_congruent(&from, &to))) {
        topology_link_faces(topology, from.ref, to.ref, orientation, true);
        link_of(topology, from.ref)->rotated = turned && are_congruent(&from, &to);
        return true;
    }
    name_pair(mesh, pair, error);
    return error_append(
        error,
        "no turn fits, and after translation their corners are up to %.3g apart; give both "
        "boundaries the same mesh, or correct the partner's number",
        distance);
}

/* The motion of one pair, from which the others take their axis. */
typedef struct {
    Face from, to;
    Motion motion;
} Seed;

static bool keeps_axis(const Seed *seed, const Face *from, const Face *to, const Motion *motion)
{
    const Vector axis = seed->motion.axis, centre = motion_centre(&seed->motion);
    const Vector near =
        vector_step(centre, vector_dot(vector_minus(from->centre, centre), axis), axis);
    const Vector moved = vector_minus(motion_apply(motion, near), near);
    return vector_length(vector_cross(moved, axis)) <= tolerance_at(from, to, near) &&
           vector_distance(motion_turn(motion, axis), axis) <=
               2 * tolerance_of(from, to) / from->size;
}

static bool moves_like(const Seed *seed, const Face *from, const Face *to)
{
    return vector_distance(motion_apply(&seed->motion, from->centre), to->centre) <=
           tolerance_at(&seed->from, &seed->to, from->centre);
}

/* The orientation in which a pair keeps the seed's axis, or -1. A face that is centred on the axis
 * may have several; it turns as the seed does if that takes it to its partner, and else by the
 * smallest angle. */
static int orientation_about(const Seed *seed, const Face *from, const Face *to, Motion *found)
{
    const double sense = moves_like(seed, from, to) ? 1 : moves_like(seed, to, from) ? -1 : 0;
    int best = -1;
    double minimum = INFINITY;
    for (int orientation = 0; orientation < orientation_count(from); orientation++) {
        Motion motion;
        if (!find_motion(from, to, orientation, &motion) || !keeps_axis(seed, from, to, &motion))
            continue;
        const double angle = copysign(motion.angle, vector_dot(motion.axis, seed->motion.axis));
        const double difference = 1 - cos(angle - sense * seed->motion.angle);
        if (difference < minimum) {
            minimum = difference;
            best = orientation;
            *found = motion;
        }
    }
    return best;
}

/* Links every pair about the seed's axis, which all that move alike then fix more closely. Returns
 * a pair that does not keep that axis, or NULL. */
static const PeriodicPair *link_about(const Mesh *mesh, Topology *topology, const Seed *seed)
{
    MotionFit fit = {0};
    for (const PeriodicPair *pair = mesh->periodic; pair < mesh->periodic + mesh->periodic_count;
         pair++) {
        if (!link_of(topology, pair->side[0])->periodic)
            continue;
        const Face from = face_of(mesh, pair->side[0]), to = face_of(mesh, pair->side[1]);
        Motion motion = {0};
        const int orientation = orientation_about(seed, &from, &to, &motion);
        if (orientation < 0)
            return pair;
        topology_link_faces(topology, from.ref, to.ref, orientation, true);
        const bool forward = moves_like(seed, &from, &to),
                   alike = forward || moves_like(seed, &to, &from);
        link_of(topology, from.ref)->rotated = link_of(topology, to.ref)->rotated =
            alike || motion.angle * from.size > 2 * tolerance_of(&from, &to);
        if (alike)
            add_faces(&fit, forward ? &from : &to, forward ? &to : &from,
                      link_of(topology, forward ? from.ref : to.ref)->orientation);
    }
    const Motion motion = motion_fit_solve(&fit);
    const Vector origin = motion_centre(&motion);
    topology->rotation.present = true;
    for (int c = 0; c < 3; c++) {
        topology->rotation.origin[c] = mesh->dim == 2 && c == 2 ? 0 : origin.x[c];
        topology->rotation.axis[c] = mesh->dim == 2 ? c == 2 : motion.axis.x[c];
    }
    return NULL;
}

/* A rectangle fits its partner in several ways. The smallest turn is meant, then the smallest
 * shift. */
static int compare_seeds(const void *first, const void *second)
{
    const Motion *motions[2] = {&((const Seed *)first)->motion, &((const Seed *)second)->motion};
    double order = motions[0]->angle - motions[1]->angle;
    if (fabs(order) < 10 * MISFIT_SHARE)
        order = fabs(vector_dot(vector_minus(motions[0]->to, motions[0]->from), motions[0]->axis)) -
                fabs(vector_dot(vector_minus(motions[1]->to, motions[1]->from), motions[1]->axis));
    return (order > 0) - (order < 0);
}

static bool link_turned(const Mesh *mesh, Topology *topology, const PeriodicPair *pair,
                        Error *error)
{
    Seed seeds[8],
        seed = {.from = face_of(mesh, pair->side[0]), .to = face_of(mesh, pair->side[1])};
    size_t count = 0;
    for (int orientation = 0; orientation < orientation_count(&seed.from); orientation++)
        if (find_motion(&seed.from, &seed.to, orientation, &seed.motion) &&
            seed.motion.angle * seed.from.size > noise_of(&seed.from, &seed.to))
            seeds[count++] = seed;
    qsort(seeds, count, sizeof seed, compare_seeds);
    const PeriodicPair *stray = pair;
    for (size_t k = 0; k < count; k++) {
        const PeriodicPair *found = link_about(mesh, topology, &seeds[k]);
        if (!found)
            return true;
        stray = k == 0 ? found : stray;
    }
    name_pair(mesh, pair, error);
    return error_append(
        error,
        "one is turned relative to the other, about an axis that %s and its partner "
        "do not share; with rotational periodicity every pair must turn about one "
        "axis or shift along it: correct the partners' numbers",
        place_of_face(mesh, stray->side[0]).text);
}

/* The largest pair that needs a turn, as it shows the axis best; or NULL. */
static const PeriodicPair *largest_turned(const Mesh *mesh, Topology *topology)
{
    const PeriodicPair *largest = NULL;
    for (const PeriodicPair *pair = mesh->periodic; pair < mesh->periodic + mesh->periodic_count;
         pair++)
        if (link_of(topology, pair->side[0])->rotated &&
            (!largest || face_of(mesh, pair->side[0]).size > face_of(mesh, largest->side[0]).size))
            largest = pair;
    return largest;
}

/* Where a periodic face takes one of its vertices. */
typedef struct {
    const PeriodicPair *pair; /* NULL until one is met */
    Vector outward, position;
    int vertex;
} Image;

static double shortest_period(const Mesh *mesh)
{
    double shortest = INFINITY;
    for (int k = 0; k < mesh->periodic_count; k++) {
        Vector centre[2];
        for (int side = 0; side < 2; side++)
            mesh_face_centre(mesh, mesh->periodic[k].side[side], centre[side].x);
        shortest = fmin(shortest, vector_distance(centre[0], centre[1]));
    }
    return shortest;
}

/* Returns an earlier pair that takes one of this face's vertices somewhere else, or NULL. Images a
 * whole period apart are no conflict. */
static const PeriodicPair *record_images(const Mesh *mesh, Topology *topology,
                                         const PeriodicPair *pair, int side, double period,
                                         Image *images)
{
    const Face face = face_of(mesh, pair->side[side]);
    const FaceLink *link = link_of(topology, face.ref);
    for (int k = 0; k < face.corner_count; k++) {
        const int corner = face_node(2, link->face, topology_orient_node(link->orientation, 2, k));
        const Image image = {pair, face.outward, corner_position(mesh, link->element, corner),
                             topology->elements[link->element].vertex[corner]};
        Image *known =
            &images[topology->elements[face.ref.element].vertex[face_node(2, face.ref.face, k)]];
        if (known->pair && known->vertex != image.vertex &&
            vector_dot(known->outward, image.outward) > PARALLEL_COSINE &&
            vector_distance(known->position, image.position) < 0.99 * period)
            return known->pair;
        *known = image;
    }
    return NULL;
}

/* On a uniform grid any face is a translate of any other, so a wrong partner shows only in that
 * faces side by side are taken to faces that are not. */
static bool check_pairs_agree(const Mesh *mesh, Topology *topology, Error *error)
{
    const double period = shortest_period(mesh);
    Image *images = NEW_ARRAY(Image, topology->vertex_count);
    const PeriodicPair *other = NULL;
    for (int k = 0; k < 2 * mesh->periodic_count && !other; k++) {
        const PeriodicPair *pair = &mesh->periodic[k / 2];
        other = record_images(mesh, topology, pair, k % 2, period, images);
        if (other) {
            name_pair(mesh, pair, error);
            error_append(error,
                         "the pair beside them, %s with %s, is shifted by another amount; "
                         "correct the partners' numbers",
                         place_of_face(mesh, other->side[0]).text,
                         place_of_face(mesh, other->side[1]).text);
        }
    }
    free(images);
    return !other;
}

bool periodic_link(const Mesh *mesh, Topology *topology, Error *error)
{
    for (int k = 0; k < mesh->periodic_count; k++)
        if (!link_pair(mesh, topology, &mesh->periodic[k], error))
            return false;
    if (mesh->periodic_count == 0)
        return true;
    const PeriodicPair *turned = largest_turned(mesh, topology);
    if (turned)
        return link_turned(mesh, topology, turned, error) &&
               check_pairs_agree(mesh, topology, error);
    /* The faces of a uniform grid that is twisted along its length are translates as well. */
    Error untwisted;
    return check_pairs_agree(mesh, topology, error) ||
           (mesh->prefer_rotation && link_turned(mesh, topology, mesh->periodic, &untwisted) &&
            check_pairs_agree(mesh, topology, error));
}
