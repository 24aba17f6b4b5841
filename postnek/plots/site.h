/* Working on the surface that a plot lies on: its triangles, its extremes and its integrals. */
#ifndef LOBATTO_POSTNEK_PLOTS_SITE_H
#define LOBATTO_POSTNEK_PLOTS_SITE_H

#include "postnek/plots/post.h"
#include "postnek/quantities/tessellation.h"

/* A quantity that exists only on faces moves any other site to the walls. */
Site site_for(const Site *site, const Quantity *quantity);

bool site_is_of_faces(const Site *site);

/* Refuses a site with nothing in it, and finds the dataset's sides if they are needed. Call it
 * before the rest. */
bool site_check(Post *post, const Site *site, Error *error);

/* Steps through the site's faces. Start with {0, -1}. */
bool site_next_face(const Dataset *dataset, const Site *site, FaceRef *face);

/* The lowest and the highest position at which such a plane meets the mesh. If this one lies
 * well between them, they may be given as nearer to it than they are. */
void site_plane_reach(const Snapshot *snapshot, Plane plane, double reach[2]);

/* Where a plane is cut: just inside the mesh, in case it lies along elements' faces. */
double site_cut_position(const Snapshot *snapshot, Plane plane);

bool site_tessellate(Post *post, const Site *site, const Tessellation *tessellation, Error *error);

/* Of the quantity `text` on the site, or in the whole mesh if that is NULL. About an axis,
 * integrals go all the way round. */
bool site_summarise(Post *post, const Site *site, const char *text, Summary *summary, Error *error);

/* On planes in 3-D, replaces the summary's sums over triangles by integrals of spectral accuracy.
 */
void site_integrate_planes(Post *post, const Site *site, Quantity *quantity, Summary *summary);

/* The quantity at a located point. One that exists only on faces needs the point to be near a side
 * of the mesh, and is NaN elsewhere. */
double site_value_at(Post *post, Quantity *quantity, Location location);

/* The value of the quantity at the plot's point. */
bool point_value(Post *post, const Layer *layer, double *value, Error *error);

#endif
