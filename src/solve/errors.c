#include "solve/errors.h"

#include "base/memory.h"

/* The composition of 2^level consecutive maps. */
struct dc_link {
    acb_mat_t map;
    mag_ptr spread, added;
    mag_ptr size; /* |map| + spread */
    int level;
};

static void link_init(dc_link *link, slong rows, slong columns, int level)
{
    acb_mat_init(link->map, rows, columns);
    link->spread = dc_bounds_new(rows * columns);
    link->added = dc_bounds_new(rows);
    link->level = level;
}

static void link_measure(dc_link *link)
{
    link->size = dc_bounds_of(link->map);
    dc_bounds_add(link->size, link->spread, acb_mat_nrows(link->map) * acb_mat_ncols(link->map));
}

static void link_clear(dc_link *link)
{
    slong rows = acb_mat_nrows(link->map), columns = acb_mat_ncols(link->map);
    acb_mat_clear(link->map);
    dc_bounds_free(link->spread, rows * columns);
    dc_bounds_free(link->size, rows * columns);
    dc_bounds_free(link->added, rows);
}

void dc_errors_clear(dc_errors *errors)
{
    for (slong k = 0; k < errors->count; k++)
        link_clear(&errors->links[k]);
    flint_free(errors->links);
    *errors = (dc_errors){0};
}

/* |A2 A1 - map2 map1| <= spread2 |A1| + |map2| spread1. */
static void compose(dc_link *both, const dc_link *first, const dc_link *second, slong precision)
{
    slong rows = acb_mat_nrows(second->map), inner = acb_mat_nrows(first->map);
    slong columns = acb_mat_ncols(first->map);
    link_init(both, rows, columns, first->level + 1);
    if (rows > 0 && inner > 0 && columns > 0) {
        acb_mat_mul(both->map, second->map, first->map, precision);
        mag_ptr sizes = dc_bounds_of(second->map);
        dc_bounds_addmul(both->spread, second->spread, first->size, rows, inner, columns);
        dc_bounds_addmul(both->spread, sizes, first->spread, rows, inner, columns);
        dc_bounds_free(sizes, rows * inner);
    }
    dc_bounds_set(both->added, second->added, rows);
    dc_bounds_addmul(both->added, second->size, first->added, rows, inner, 1);
    link_measure(both);
}

void dc_errors_map(dc_errors *errors, const acb_mat_t map, mag_srcptr spread, mag_srcptr added,
                   slong precision)
{
    /* The first map acts on no error, so its columns are never needed. */
    slong rows = acb_mat_nrows(map), columns = errors->count > 0 ? acb_mat_ncols(map) : 0;
    dc_link *link = dc_append(errors->links, errors->count);
    link_init(link, rows, columns, 0);
    if (columns > 0)
        acb_mat_set(link->map, map);
    if (spread != NULL)
        dc_bounds_set(link->spread, spread, rows * columns);
    if (added != NULL)
        dc_bounds_set(link->added, added, rows);
    link_measure(link);

    for (; errors->count > 1 && link[-1].level == link->level; errors->count--, link--) {
        dc_link both;
        compose(&both, link - 1, link, precision);
        link_clear(link - 1);
        link_clear(link);
        link[-1] = both;
    }
}

void dc_errors_bound(mag_ptr bound, const dc_errors *errors)
{
    mag_ptr before = NULL;
    slong count = 0;
    for (slong k = 0; k < errors->count; k++) {
        const dc_link *link = &errors->links[k];
        slong rows = acb_mat_nrows(link->map);
        mag_ptr after = dc_bounds_new(rows);
        dc_bounds_set(after, link->added, rows);
        dc_bounds_addmul(after, link->size, before, rows, count, 1);
        dc_bounds_free(before, count);
        before = after;
        count = rows;
    }
    dc_bounds_set(bound, before, count);
    dc_bounds_free(before, count);
}
