#include "linalg/jets.h"

#include <flint/nmod_poly_factor.h>
#include <string.h>

#include "base/memory.h"
#include "linalg/modular.h"

enum {
    PRIMES_TRIED = 64 /* for a root; most polynomials have one modulo most primes */
};

dc_site dc_site_generic(ulong prime)
{
    dc_site site = {.length = 1};
    nmod_init(&site.mod, prime);
    site.point = nmod_pow_ui(3, n_sqrt(prime), site.mod);
    return site;
}

bool dc_site_at_root(dc_site *site, const fmpz_poly_t p, slong length)
{
    fmpz_poly_t primitive;
    fmpz_poly_init(primitive);
    fmpz_poly_primitive_part(primitive, p);
    bool found = false;
    ulong prime = 0;
    for (slong k = 0; k < PRIMES_TRIED && !found && p->length > 1; k++) {
        prime = dc_next_prime(prime);
        nmod_poly_t image;
        nmod_poly_factor_t roots;
        nmod_poly_init(image, prime);
        nmod_poly_factor_init(roots);
        fmpz_poly_get_nmod_poly(image, primitive);
        nmod_poly_roots(roots, image, 0);
        found = roots->num > 0;
        if (found)
            *site = (dc_site){image->mod, nmod_neg(roots->p[0].coeffs[0], image->mod), length};
        nmod_poly_clear(image);
        nmod_poly_factor_clear(roots);
    }
    fmpz_poly_clear(primitive);
    return found;
}

void dc_jetspace_init(dc_jetspace *space, dc_site site, slong width, slong first, slong last)
{
    *space = (dc_jetspace){.site = site, .width = width, .first = first, .last = last};
    space->rows = dc_new(dc_jet, last - first);
    space->pivots = dc_new(slong, last - first);
}

void dc_jetspace_clear(dc_jetspace *space)
{
    for (slong i = 0; i < space->count; i++)
        flint_free(space->rows[i].terms);
    flint_free(space->rows);
    flint_free(space->pivots);
}

dc_jet dc_jet_of(const fmpz_poly_mat_t a, slong row, slong column, const dc_jetspace *space)
{
    const dc_site *site = &space->site;
    dc_jet jet = {dc_new(ulong, site->length * space->width), site->length};
    nmod_poly_t image;
    nmod_poly_init_mod(image, site->mod);
    for (slong j = 0; j < space->width; j++) {
        fmpz_poly_get_nmod_poly(image, fmpz_poly_mat_entry(a, row, column + j));
        for (slong order = 0; order < site->length && image->length > 0; order++)
            jet.terms[order * space->width + j] = nmod_poly_div_root(image, image, site->point);
    }
    nmod_poly_clear(image);
    return jet;
}

/* Order by order: each step leaves the lower orders of the pivot column zero. */
void dc_jetspace_reduce(dc_jet *row, const dc_jetspace *space)
{
    slong width = space->width;
    for (slong i = 0; i < space->count; i++) {
        row->known = FLINT_MIN(row->known, space->rows[i].known);
        for (slong order = 0; order < row->known; order++) {
            ulong *terms = row->terms + order * width;
            ulong factor = nmod_neg(terms[space->pivots[i]], space->site.mod);
            if (factor != 0)
                _nmod_vec_scalar_addmul_nmod(terms, space->rows[i].terms,
                                             (row->known - order) * width, factor, space->site.mod);
        }
    }
}

static slong choose_pivot(const dc_jet *row, const dc_jetspace *space)
{
    slong found = -1;
    for (slong j = space->first; j < space->last; j++) {
        if (row->terms[j] == 0)
            continue;
        if (space->preferred == NULL || space->preferred[j - space->first])
            return j;
        found = found < 0 ? j : found;
    }
    return found;
}

/* The row divided by its series in a column, by long division. */
static dc_jet normalised(const dc_jet *row, slong column, const dc_jetspace *space)
{
    slong width = space->width;
    nmod_t mod = space->site.mod;
    dc_jet result = {dc_new(ulong, row->known * width), row->known};
    ulong inverse = nmod_inv(row->terms[column], mod);
    for (slong order = 0; order < row->known; order++) {
        ulong *terms = result.terms + order * width;
        _nmod_vec_set(terms, row->terms + order * width, width);
        for (slong k = 1; k <= order; k++)
            _nmod_vec_scalar_addmul_nmod(terms, terms - k * width, width,
                                         nmod_neg(row->terms[k * width + column], mod), mod);
        _nmod_vec_scalar_mul_nmod(terms, terms, width, inverse, mod);
    }
    return result;
}

bool dc_jetspace_take(dc_jetspace *space, dc_jet *row, slong column)
{
    dc_jetspace_reduce(row, space);
    if (column < 0)
        column = choose_pivot(row, space);
    if (row->known == 0 || column < 0 || row->terms[column] == 0)
        return false;
    space->rows[space->count] = normalised(row, column, space);
    space->pivots[space->count++] = column;
    return true;
}

bool dc_jetspace_take_divided(dc_jetspace *space, dc_jet *row)
{
    while (!dc_jetspace_take(space, row, -1)) {
        if (row->known <= 1)
            return false;
        row->known--;
        memmove(row->terms, row->terms + space->width,
                (size_t)(row->known * space->width) * sizeof *row->terms);
    }
    return true;
}
