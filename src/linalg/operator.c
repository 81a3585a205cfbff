#include "linalg/operator.h"

/* D C D^j = C' D^j + C D^(j+1) */
const dc_mat *dc_operator_derive(dc_algebra *k, const dc_mat *b, slong width)
{
    const dc_mat *raised = dc_mat_columns(k, b, -width, b->columns + width);
    return dc_mat_add(k, raised, dc_mat_derivative(k, b));
}

/* [A_0 A_1 ..] [b; D b; ..], as one product, so that each entry is cancelled once. */
const dc_mat *dc_operator_compose(dc_algebra *k, const dc_mat *a, const dc_mat *b, slong width)
{
    slong inner = b->rows, length = dc_operator_length(a, inner);
    dc_mat *stack = dc_mat_zero(k, length * inner, b->columns + FLINT_MAX(length - 1, 0) * width);
    for (slong j = 0; j < length && k->status == DC_OK; j++) {
        if (j > 0)
            b = dc_operator_derive(k, b, width);
        dc_mat_place(k, stack, j * inner, 0, b);
    }
    return dc_mat_mul(k, dc_mat_columns(k, a, 0, stack->rows), stack);
}

slong dc_operator_length(const dc_mat *a, slong width)
{
    for (slong j = a->columns - 1; j >= 0 && width > 0; j--)
        for (slong i = 0; i < a->rows; i++)
            if (!dc_scalar_is_zero(dc_mat_get(a, i, j)))
                return j / width + 1;
    return 0;
}
