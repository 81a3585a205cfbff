#include "linalg/operator.h"

/* D C D^j = C' D^j + C D^(j+1) */
const dc_mat *dc_operator_derive(dc_algebra *k, const dc_mat *b, slong width)
{
    const dc_mat *raised = dc_mat_columns(k, b, -width, b->columns + width);
    return dc_mat_add(k, raised, dc_mat_derivative(k, b));
}

const dc_mat *dc_operator_compose(dc_algebra *k, const dc_mat *a, const dc_mat *b, slong width)
{
    const dc_mat *sum = dc_mat_zero(k, a->rows, width);
    slong inner = b->rows, length = dc_operator_length(a, inner);
    for (slong j = 0; j < length && k->status == DC_OK; j++) {
        if (j > 0)
            b = dc_operator_derive(k, b, width);
        sum = dc_mat_add(k, sum, dc_mat_mul(k, dc_mat_columns(k, a, j * inner, inner), b));
    }
    return sum;
}

slong dc_operator_length(const dc_mat *a, slong width)
{
    for (slong j = a->columns - 1; j >= 0 && width > 0; j--)
        for (slong i = 0; i < a->rows; i++)
            if (!dc_scalar_is_zero(dc_mat_get(a, i, j)))
                return j / width + 1;
    return 0;
}
