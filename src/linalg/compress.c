#include "linalg/compress.h"

#include "expr/atoms.h"
#include "linalg/rotate.h"
#include "linalg/rowspace.h"
#include "linalg/univariate.h"

enum {
    INVERSE_BUDGET = 400000000 /* of the elimination in one inverse */
};

static dc_compression cut(dc_algebra *k, const dc_mat *u, slong rank)
{
    return (dc_compression){dc_mat_rows(k, u, 0, rank), dc_mat_rows(k, u, rank, u->rows - rank)};
}

static dc_compression compress_polynomial(dc_algebra *k, const dc_mat *a, slong atom)
{
    slong rank;
    const dc_mat *u = dc_univariate_compress(k, &rank, a, atom);
    return cut(k, u, rank);
}

/* The atom u of an angle is infinite at real times. A kernel basis of least degree keeps its rank
   there too once its rows are divided by powers of 1 + u^2, if their degrees are even. Real rows
   that are orthogonal to it complete it. */
static dc_compression compress_circular(dc_algebra *k, const dc_mat *a, slong atom)
{
    const dc_mat *kernel = compress_polynomial(k, a, atom).kernel;
    const dc_mat *image = compress_polynomial(k, dc_mat_transpose(k, kernel), atom).kernel;
    return (dc_compression){dc_mat_primitive(k, image), dc_mat_primitive(k, kernel)};
}

/* A function that is not constant is the root of no polynomial, so formal ranks in it are true. */
static bool is_indeterminate(slong atom, const dc_field *field)
{
    return atom < 0 || (field->atoms[atom].kind != DC_ATOM_ROOT &&
                        dc_scalar_vanishes(&field->atoms[atom].derivative, field) == DC_NO);
}

dc_compression dc_mat_compress(dc_algebra *k, const dc_mat *a)
{
    slong atom = -1, rank = 0;
    if (k->status != DC_OK)
        return (dc_compression){a, a};
    bool univariate = dc_mat_is_univariate(&atom, a, k->field) && is_indeterminate(atom, k->field);
    if (univariate && (atom < 0 || k->field->atoms[atom].kind != DC_ATOM_ANGLE))
        return compress_polynomial(k, a, atom);
    const dc_mat *u = dc_compress_by_pivots(k, &rank, a, !univariate);
    return u == NULL ? compress_circular(k, a, atom) : cut(k, dc_mat_primitive(k, u), rank);
}

const dc_mat *dc_mat_kernel(dc_algebra *k, const dc_mat *a)
{
    return dc_mat_transpose(k, dc_mat_compress(k, dc_mat_transpose(k, a)).kernel);
}

/* A complement is a basis of the kernel's image under a map that annihilates the given columns.
   It depends on the two subspaces alone, so no growth is handed on from one basis to the next. */
const dc_mat *dc_mat_complete(dc_algebra *k, const dc_mat *basis, const dc_mat *a)
{
    const dc_mat *kernel = dc_mat_kernel(k, a);
    if (basis->columns == 0 || basis->columns >= kernel->columns)
        return basis->columns == 0 ? kernel : dc_mat_columns(k, kernel, 0, 0);
    const dc_mat *image = dc_mat_mul(k, dc_mat_compress(k, basis).kernel, kernel);
    const dc_mat *weights = dc_mat_compress(k, dc_mat_transpose(k, image)).image;
    return dc_mat_transpose(
        k, dc_mat_primitive(k, dc_mat_mul(k, weights, dc_mat_transpose(k, kernel))));
}

/* The inverse of a square matrix, which the caller confirms. */
static const dc_mat *invert(dc_algebra *k, const dc_mat *a)
{
    slong atom = -1;
    if (k->status != DC_OK)
        return a;
    if (dc_mat_is_univariate(&atom, a, k->field) && is_indeterminate(atom, k->field))
        return dc_univariate_inverse(k, a, atom);
    dc_rows rows = dc_mat_sparse(k, dc_mat_beside(k, a, dc_mat_identity(k, a->rows)));
    dc_mat *x = dc_mat_zero(k, a->rows, a->rows);
    dc_elimination run = {.field = k->field, .budget = INVERSE_BUDGET, .context = k->context};
    dc_rowspace basis;
    dc_rowspace_init(&basis, &run, 0, a->columns);
    if (k->status == DC_OK)
        k->status = dc_rowspace_absorb(&basis, &rows, NULL);
    if (k->status == DC_OK)
        k->status = dc_rowspace_complete(&basis);
    for (slong i = 0; i < basis.rows.count && k->status == DC_OK; i++) {
        const dc_row *row = &basis.rows.items[i];
        for (slong s = dc_row_seek(row, a->columns); s < row->count; s++)
            dc_scalar_set(dc_mat_entry(x, basis.pivots[i], row->cells[s].column - a->columns),
                          &row->cells[s].value, k->field);
    }
    dc_rowspace_clear(&basis);
    dc_rows_clear(&rows, k->field);
    return x;
}

const dc_mat *dc_mat_left_inverse(dc_algebra *k, const dc_mat *a)
{
    const dc_mat *rows = a->rows == a->columns ? NULL : dc_mat_compress(k, a).image;
    if (rows != NULL && rows->rows != a->columns)
        dc_algebra_fail(k, DC_UNDECIDED, "cannot confirm a full rank");
    const dc_mat *x =
        rows == NULL ? invert(k, a) : dc_mat_mul(k, invert(k, dc_mat_mul(k, rows, a)), rows);
    dc_mat_confirm(k, dc_mat_mul(k, x, a), dc_mat_identity(k, a->columns), "an inverse");
    return x;
}

const dc_mat *dc_mat_right_inverse(dc_algebra *k, const dc_mat *a)
{
    return dc_mat_transpose(k, dc_mat_left_inverse(k, dc_mat_transpose(k, a)));
}

const dc_mat *dc_mat_semi_inverse(dc_algebra *k, const dc_mat *a)
{
    const dc_mat *rows = dc_mat_compress(k, a).image;
    const dc_mat *x = dc_mat_mul(k, dc_mat_right_inverse(k, dc_mat_mul(k, rows, a)), rows);
    dc_mat_confirm(k, dc_mat_mul(k, a, dc_mat_mul(k, x, a)), a, "a semi-inverse");
    return x;
}

dc_redundancy dc_mat_redundancy(dc_algebra *k, const dc_mat *p, const dc_mat *q)
{
    dc_compression rows = dc_mat_compress(k, dc_mat_mul(k, p, dc_mat_kernel(k, q)));
    const dc_mat *hidden = dc_mat_neg(k, dc_mat_mul(k, rows.kernel, p));
    const dc_mat *z2 = dc_mat_mul(k, hidden, dc_mat_semi_inverse(k, q));
    dc_mat_confirm(k, dc_mat_mul(k, z2, q), hidden, "Z1 P + Z2 Q = 0");
    return (dc_redundancy){rows.image, rows.kernel, z2};
}
