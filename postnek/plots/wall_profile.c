#include "postnek/plots/wall_profile.h"

#include <string.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "postnek/data/sides.h"
#include "postnek/plots/page.h"
#include "postnek/quantities/wall_path.h"

FaceRef *site_list_faces(const Dataset *dataset, const Site *site, int *count)
{
    return dataset_list_sides(dataset, site->kind == SITE_WALLS ? SIDE_WALL : SIDE_OPEN, site->text,
                              count);
}

const char *site_faces_name(const Site *site)
{
    return *site->text ? site->text : site->kind == SITE_WALLS ? "the walls" : "the boundaries";
}

/* A piece of the path, as it is to be followed. */
typedef struct {
    const WallPath *path;
    WallPiece *piece;
    Vector centre;
    int origin;  /* the point where the distance and the angle are 0 */
    double turn; /* the angle that it sweeps, anticlockwise */
} Leg;

static double distance_from(const void *point, Vector x)
{
    return vector_distance(*(const Vector *)point, x);
}

/* The front of a body in a stream along x. */
static double angle_from_front(const void *context, Vector x)
{
    const Leg *leg = context;
    return fabs(
        wall_path_turn(leg->path, leg->centre, vector_minus(leg->centre, leg->path->across[0]), x));
}

static void reverse(Leg *leg)
{
    wall_piece_reverse(leg->piece);
    leg->origin = leg->origin > 0 ? leg->piece->count - 1 - leg->origin : 0;
    leg->turn = -leg->turn;
}

/* From a centre on the wall itself, as for a straight one, the angle only jumps. */
static double find_turn(const Leg *leg)
{
    const WallPoint *points = leg->piece->points;
    double turn = 0;
    for (int k = 1; k < leg->piece->count; k++) {
        const double step = wall_path_turn(leg->path, leg->centre, points[k - 1].x, points[k].x);
        if (fabs(step) > 0.9 * M_PI || vector_distance(leg->centre, points[k].x) <
                                           1e-3 * vector_distance(points[k - 1].x, points[k].x))
            return 0;
        turn += step;
    }
    return turn;
}

static bool goes_against(const Leg *leg, Way way)
{
    const WallPiece *piece = leg->piece;
    if (way < WAY_ALONG_X)
        return way == WAY_REVERSED || (way == WAY_CLOCKWISE && leg->turn > 0) ||
               (way == WAY_ANTICLOCKWISE && leg->turn < 0);
    const int axis = (int)(way - WAY_ALONG_X) / 2, sense = (way - WAY_ALONG_X) % 2 ? -1 : 1;
    const Vector ahead = piece->points[piece->closed ? (piece->count + 3) / 4 : piece->count - 1].x;
    return sense * (ahead.x[axis] - piece->points[0].x.x[axis]) < 0;
}

static bool arrange(const Course *course, bool by_angle, Leg *leg, Error *error)
{
    WallPiece *piece = leg->piece;
    leg->centre = course->has_centre ? course->centre : wall_piece_centre(leg->path, piece);
    if (course->has_start)
        leg->origin = wall_piece_mark(leg->path, piece, distance_from, &course->start);
    else if (by_angle && piece->closed)
        wall_piece_mark(leg->path, piece, angle_from_front, leg);
    leg->turn = find_turn(leg);
    if (leg->origin == piece->count - 1)
        reverse(leg);
    const bool from_start = course->has_start && !piece->closed && leg->origin == 0;
    if (goes_against(leg, course->way)) {
        reverse(leg);
        leg->origin = from_start ? piece->count - 1 : leg->origin;
    }
    const bool turns = course->way == WAY_CLOCKWISE || course->way == WAY_ANTICLOCKWISE;
    return !(by_angle || turns) || fabs(leg->turn) > 1e-6 ||
           error_input(error, NULL, 0,
                       "the wall from %s does not go round %s, so it has no angle; give a centre "
                       "with 'about', or choose one wall with 'boundaries NAME'",
                       place_of_point(leg->path->snapshot->dim, piece->points[0].x.x).text,
                       course->has_centre ? "the centre" : "any centre");
}

static double find_radius(const Post *post, const Leg *leg, Vector x)
{
    const Course *course = &post->plot.layer.course;
    if (dataset_is_axisymmetric(post->dataset) && !course->has_centre)
        return x.x[1];
    const Vector axis = vector_length(course->axis) > 0 ? course->axis : leg->path->normal;
    return vector_length(vector_cross(vector_minus(x, leg->centre), axis));
}

/* Over one step, by Richardson's extrapolation from one trapezoid and from two. */
static double integrate_step(const WallPath *path, const WallPoint *points, const double values[2],
                             Quantity *quantity)
{
    const WallPoint middle = wall_path_between(path, points, 0.5);
    const double value = quantity_at(quantity, middle.face, middle.r);
    const double fine = vector_distance(points[0].x, middle.x) * (values[0] + value) +
                        vector_distance(middle.x, points[1].x) * (value + values[1]);
    const double sum =
        (4 * fine - vector_distance(points[0].x, points[1].x) * (values[0] + values[1])) / 6;
    return isfinite(sum) ? sum : 0;
}

/* `distance` is that of its origin, and becomes that of its end. */
static void add_leg(const Post *post, const Leg *leg, Quantity *quantity, Abscissa *abscissa,
                    double *distance, Chart *chart)
{
    const WallPoint *points = leg->piece->points;
    const int count = leg->piece->count, dim = leg->path->snapshot->dim;
    double *lengths = NEW_ARRAY(double, count), *angles = NEW_ARRAY(double, count), values[2] = {0};
    for (int k = 1; k < count; k++) {
        lengths[k] = lengths[k - 1] + wall_path_step(leg->path, points + k - 1);
        angles[k] = angles[k - 1] +
                    copysign(180 / M_PI, leg->turn) *
                        wall_path_turn(leg->path, leg->centre, points[k - 1].x, points[k].x);
    }
    for (int k = 0; k < count; k++) {
        double *row = data_table_add_row(&chart->table);
        values[0] = values[1];
        values[1] = quantity_at(quantity, points[k].face, points[k].r);
        row[0] = abscissa->givens[GIVEN_DISTANCE] = *distance + lengths[k] - lengths[leg->origin];
        memcpy(row + 1, points[k].x.x, (size_t)dim * sizeof *row);
        row[dim + 1] = isfinite(values[1]) ? values[1] : NAN;
        if (dim == 3 && k > 0 && lengths[k] > lengths[k - 1])
            chart->result += integrate_step(leg->path, points + k - 1, values, quantity);
        abscissa->givens[GIVEN_ANGLE] = angles[k] - angles[leg->origin];
        abscissa->givens[GIVEN_RADIUS] = find_radius(post, leg, points[k].x);
        if (abscissa->quantity)
            abscissa_add(abscissa, quantity_at(abscissa->quantity, points[k].face, points[k].r));
    }
    *distance += lengths[count - 1] - lengths[leg->origin];
    free(lengths);
    free(angles);
}

static void add_gap(Chart *chart, Abscissa *abscissa, double distance)
{
    double *row = data_table_add_row(&chart->table);
    row[0] = distance;
    row[chart->first_curve] = NAN;
    abscissa_add(abscissa, NAN);
}

static void describe(const Leg *leg, const Abscissa *abscissa, Chart *chart)
{
    const int dim = leg->path->snapshot->dim;
    Vector start = leg->piece->points[leg->origin].x;
    for (int c = 0; c < dim; c++)
        start.x[c] = fabs(start.x[c]) < 1e-6 * vector_distance(start, leg->centre) ? 0 : start.x[c];
    chart->caption = phrase_format("from %s", place_of_point(dim, start.x).text);
    if (abscissa_uses(abscissa, GIVEN_ANGLE))
        chart->caption =
            phrase_format("%s about %s %s", leg->turn > 0 ? "anticlockwise" : "clockwise",
                          place_of_point(dim, leg->centre.x).text, chart->caption.text);
    else if (abscissa->quantity && !abscissa_uses(abscissa, GIVEN_DISTANCE))
        chart->caption = phrase_format("on %s", chart->place.text);
}

static Phrase name_cut(const Course *course, const Site *site)
{
    for (int c = 0; c < 3; c++)
        if (course->cut_normal.x[c] == 1)
            return phrase_format("%s at %c = %g", site_faces_name(site), "xyz"[c],
                                 course -> cut_level);
    return phrase_format("%s", site_faces_name(site));
}

bool chart_add_walls(Post *post, const Site *site, Quantity *quantity, Abscissa *abscissa,
                     Chart *chart, Error *error)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    Course course = post->plot.layer.course;
    WallPath path = {.snapshot = snapshot, .normal = {{0, 0, 1}}};
    if (snapshot->dim == 3 && vector_length(course.cut_normal) == 0) {
        course.cut_normal = path.normal;
        course.cut_level = (snapshot->low[2] + snapshot->high[2]) / 2;
    }
    if (snapshot->dim == 3) {
        path.normal = course.cut_normal;
        path.level = course.cut_level;
    }
    int count = 0;
    FaceRef *faces = site_list_faces(post->dataset, site, &count);
    wall_path_trace(&path, faces, count);
    free(faces);
    chart->place = page_escaped(name_cut(&course, site).text);
    chart->x_title = phrase_format("Distance along %s", page_escaped(site_faces_name(site)).text);
    bool ok =
        path.count > 0 || error_input(error, post->dataset->name, 0,
                                      "the plane does not cross %s; choose another with 'cut'",
                                      site_faces_name(site));
    double distance = 0;
    for (int k = 0; ok && k < path.count; k++) {
        Leg leg = {.path = &path, .piece = &path.pieces[k]};
        ok = arrange(&course, abscissa_uses(abscissa, GIVEN_ANGLE), &leg, error);
        if (k > 0)
            add_gap(chart, abscissa, distance);
        else
            describe(&leg, abscissa, chart);
        distance = course.has_start ? 0 : distance;
        add_leg(post, &leg, quantity, abscissa, &distance, chart);
    }
    wall_path_clear(&path);
    return ok;
}
