#include "solve/growth.h"

#include "base/memory.h"

enum {
    RATE_PRECISION = 64,
    MOST_SWEEPS = 40,
    INFLATION_BITS = 8
};

/* Over one piece of length T, with a the rate of a component. */
typedef struct {
    mag_ptr factor; /* exp(a T) */
    mag_ptr gain;   /* (exp(a T) - 1) / a */
    mag_ptr tube;   /* the error, throughout the piece */
    mag_ptr push;   /* the defect, and what the other components add to it */
} piece;

void dc_growth_init(dc_growth *growth, slong size, slong pieces)
{
    *growth = (dc_growth){
        .size = size, .rates = _arb_vec_init(size), .slack = dc_bounds_new(size), .pieces = pieces};
}

void dc_growth_clear(dc_growth *growth)
{
    for (slong k = 0; k < growth->coupling_count; k++)
        mag_clear(&growth->couplings[k].size);
    flint_free(growth->couplings);
    _arb_vec_clear(growth->rates, growth->size);
    dc_bounds_free(growth->slack, growth->size);
}

void dc_growth_couple(dc_growth *growth, slong row, slong column, const mag_t size)
{
    dc_coupling *coupling = dc_append(growth->couplings, growth->coupling_count);
    coupling->row = row;
    coupling->column = column;
    mag_init_set(&coupling->size, size);
}

static void integrate_rate(mag_t factor, mag_t gain, const arb_t rate, const arb_t length)
{
    arb_t exponent;
    arf_t upper;
    mag_t x;
    arb_init(exponent);
    arf_init(upper);
    mag_init(x);
    arb_mul(exponent, rate, length, RATE_PRECISION);
    arb_get_ubound_arf(upper, exponent, RATE_PRECISION);
    arb_get_mag(gain, length);
    if (!arb_is_finite(exponent)) {
        mag_inf(factor);
        mag_inf(gain);
    } else if (arf_sgn(upper) > 0) {
        /* gain = T (exp(x) - 1) / x, which increases with x = a T. */
        arf_get_mag(x, upper);
        mag_expm1(factor, x);
        mag_div(factor, factor, x);
        mag_mul(gain, gain, factor);
        mag_exp(factor, x);
    } else {
        /* gain <= T min(1, 1 / |x|): a decaying component divides the defect by its rate. */
        arf_get_mag_lower(x, upper);
        mag_expinv(factor, x);
        if (mag_cmp_2exp_si(x, 0) > 0)
            mag_div(gain, gain, x);
    }
    arb_clear(exponent);
    arf_clear(upper);
    mag_clear(x);
}

/* Raises the tube wherever it is below max(1, factor) error + gain push, and says if it did. */
static bool raise_tube(piece *p, const dc_growth *growth, mag_srcptr error, mag_srcptr defect)
{
    mag_t largest, needed;
    mag_init(largest);
    mag_init(needed);
    dc_bounds_max(largest, p->tube, growth->size);
    bool raised = false;
    slong k = growth->coupling_count - 1;
    for (slong i = growth->size - 1; i >= 0; i--) {
        mag_mul(p->push + i, growth->slack + i, largest);
        if (defect != NULL)
            mag_add(p->push + i, p->push + i, defect + i);
        for (; k >= 0 && growth->couplings[k].row == i; k--)
            mag_addmul(p->push + i, &growth->couplings[k].size,
                       p->tube + growth->couplings[k].column);
        mag_mul(needed, p->factor + i, error + i);
        mag_max(needed, needed, error + i);
        mag_addmul(needed, p->gain + i, p->push + i);
        if (mag_cmp(needed, p->tube + i) > 0) {
            mag_mul_2exp_si(p->tube + i, needed, -INFLATION_BITS);
            mag_add(p->tube + i, p->tube + i, needed);
            raised = true;
        }
    }
    mag_clear(largest);
    mag_clear(needed);
    return raised;
}

/* By variation of constants, |e_i(t)| <= exp(a t) |e_i(0)| + the integral of exp(a (t - s)) push_i.
   Picard's iteration for this converges, and it stays inside a tube that a sweep does not raise. */
static bool cross_piece(mag_ptr error, piece *p, const dc_growth *growth, mag_srcptr defect)
{
    dc_bounds_zero(p->tube, growth->size);
    for (int sweep = 0; raise_tube(p, growth, error, defect); sweep++)
        if (sweep == MOST_SWEEPS)
            return false;
    bool finite = true;
    for (slong i = 0; i < growth->size; i++) {
        mag_mul(error + i, error + i, p->factor + i);
        mag_addmul(error + i, p->gain + i, p->push + i);
        finite = finite && mag_is_finite(error + i) && mag_is_finite(p->tube + i);
    }
    return finite;
}

bool dc_growth_advance(mag_ptr error, const dc_growth *growth, mag_srcptr defect,
                       const arb_t duration)
{
    slong n = growth->size;
    mag_ptr space = dc_bounds_new(4 * n);
    piece p = {space, space + n, space + 2 * n, space + 3 * n};
    arb_t length;
    arb_init(length);
    arb_div_si(length, duration, growth->pieces, RATE_PRECISION);
    for (slong i = 0; i < n; i++)
        integrate_rate(p.factor + i, p.gain + i, growth->rates + i, length);
    bool bounded = true;
    for (slong k = 0; k < growth->pieces && bounded; k++)
        bounded = cross_piece(error, &p, growth, defect);
    arb_clear(length);
    dc_bounds_free(space, 4 * n);
    return bounded;
}
