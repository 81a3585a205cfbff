#include "solve/forcing.h"

#include "base/memory.h"
#include "expr/taylor.h"

/* A constant vector times a function. All but the weights belong to the last expansion. */
typedef struct {
    acb_ptr weights;
    arb_ptr series, interpolant;
    slong length; /* of the series, as far as the degree s */
    mag_t tail;   /* bounds what the series then lacks */
} source;

struct dc_forcing {
    const dc_radau *radau;
    slong size;
    dc_taylor *taylor;
    source *sources;
    slong count;
};

/* Adds weight * function to one row of g. */
static void add_source(dc_forcing *forcing, dc_nodes *functions, const acb_mat_t inverse, slong row,
                       const dc_expr *function, const fmpq_t weight)
{
    if (fmpq_is_zero(weight))
        return;
    const dc_radau *radau = forcing->radau;
    size_t f = dc_nodes_add(functions, function);
    if (f >= (size_t)forcing->count) {
        source *term = dc_append(forcing->sources, forcing->count);
        term->weights = _acb_vec_init(forcing->size);
        term->series = _arb_vec_init(radau->capacity);
        term->interpolant = _arb_vec_init(radau->stages);
        mag_init(term->tail);
    }
    arb_t factor;
    arb_init(factor);
    arb_set_fmpq(factor, weight, radau->precision);
    for (slong i = 0; i < forcing->size; i++)
        acb_addmul_arb(forcing->sources[f].weights + i, acb_mat_entry(inverse, i, row), factor,
                       radau->precision);
    arb_clear(factor);
}

dc_forcing *dc_forcing_new(const dc_expr *const *g, const acb_mat_t inverse, const dc_radau *radau,
                           dc_pool *pool)
{
    dc_forcing *forcing = dc_new(dc_forcing, 1);
    *forcing = (dc_forcing){.radau = radau, .size = acb_mat_nrows(inverse)};
    const dc_expr *one = dc_expr_si(pool, 1);
    dc_nodes functions = {0};
    for (slong i = 0; i < forcing->size; i++) {
        if (g[i]->kind != DC_EXPR_SUM && g[i]->kind != DC_EXPR_NUMBER) {
            add_source(forcing, &functions, inverse, i, g[i], &one->number);
            continue;
        }
        add_source(forcing, &functions, inverse, i, one, &g[i]->number);
        for (const dc_operand *term = g[i]->operands; term < g[i]->operands + g[i]->count; term++)
            add_source(forcing, &functions, inverse, i, term->expr, &term->weight);
    }
    forcing->taylor = dc_taylor_new(functions.items, functions.count, radau->precision);
    dc_nodes_clear(&functions);
    return forcing;
}

void dc_forcing_free(dc_forcing *forcing)
{
    if (forcing == NULL)
        return;
    for (slong f = 0; f < forcing->count; f++) {
        source *term = &forcing->sources[f];
        _acb_vec_clear(term->weights, forcing->size);
        _arb_vec_clear(term->series, forcing->radau->capacity);
        _arb_vec_clear(term->interpolant, forcing->radau->stages);
        mag_clear(term->tail);
    }
    flint_free(forcing->sources);
    dc_taylor_free(forcing->taylor);
    flint_free(forcing);
}

static void expand_source(source *term, const dc_taylor_model *model, const arb_t radius,
                          const dc_radau *radau)
{
    slong length = dc_legendre_from_powers(term->series, radau, &model->polynomial, radius, false);
    if (length > radau->stages)
        dc_legendre_from_powers(term->interpolant, radau, &model->polynomial, radius, true);
    else
        _arb_vec_set(term->interpolant, term->series, length);
    term->length = FLINT_MIN(length, radau->stages + 1);
    mag_t size;
    mag_init(size);
    arb_get_mag(size, radius);
    mag_mul(term->tail, size, &model->remainder);
    for (slong k = term->length; k < length; k++) {
        arb_get_mag(size, term->series + k);
        mag_add(term->tail, term->tail, size);
    }
    mag_clear(size);
}

bool dc_forcing_expand(dc_forcing *forcing, const arb_t middle, const arb_t radius)
{
    if (!dc_taylor_expand(forcing->taylor, middle, radius, forcing->radau->degree))
        return false;
    for (slong f = 0; f < forcing->count; f++)
        expand_source(&forcing->sources[f], dc_taylor_result(forcing->taylor, f), radius,
                      forcing->radau);
    return true;
}

void dc_forcing_add(acb_ptr series, acb_ptr interpolant, mag_t tail, const dc_forcing *forcing,
                    slong mode)
{
    slong precision = forcing->radau->precision;
    mag_t size;
    mag_init(size);
    for (slong f = 0; f < forcing->count; f++) {
        const source *term = &forcing->sources[f];
        acb_srcptr weight = term->weights + mode;
        for (slong k = 0; k < term->length && !acb_is_zero(weight); k++) {
            acb_addmul_arb(series + k, weight, term->series + k, precision);
            if (k < forcing->radau->stages)
                acb_addmul_arb(interpolant + k, weight, term->interpolant + k, precision);
        }
        acb_get_mag(size, weight);
        mag_addmul(tail, size, term->tail);
    }
    mag_clear(size);
}
