/* The canonical pair and its transformations. */
#include "write/form.h"
#include "write/spectrum.h"

enum {
    ROOT_DIGITS = 15,
    LARGEST_JORDAN_MATRIX = 20
};

static slong degree_of(const dc_eigenfactor *factor)
{
    return fmpq_poly_degree(factor->factor);
}

/* The factors of higher degree are p_1, p_2, .. */
static slong factor_number(const dc_form *form, const dc_eigenfactor *factor)
{
    slong number = 0;
    for (const dc_eigenfactor *f = form->spectrum.items; f <= factor; f++)
        number += degree_of(f) > 1;
    return number;
}

static void say_polynomial(dc_document *d, const fmpq_poly_t p, const char *variable)
{
    fmpq_t c;
    fmpq_init(c);
    for (slong i = fmpq_poly_degree(p); i >= 0; i--) {
        fmpq_poly_get_coeff_fmpq(c, p, i);
        if (fmpq_is_zero(c))
            continue;
        dc_say_coefficient(d, c, i == fmpq_poly_degree(p), i == 0);
        if (i > 0)
            dc_say(d, i > 1 ? "%s^{%ld}" : "%s", variable, i);
    }
    fmpq_clear(c);
}

static void say_rational_root(dc_document *d, const dc_eigenfactor *factor)
{
    fmpq_t root;
    fmpq_init(root);
    fmpq_poly_get_coeff_fmpq(root, factor->factor, 0);
    fmpq_neg(root, root);
    dc_say_number(d, root);
    fmpq_clear(root);
}

void dc_say_factor(dc_document *d, const dc_form *form, const dc_eigenfactor *factor,
                   const char *variable)
{
    if (degree_of(factor) > 1) {
        dc_say(d, "p_{%ld}(%s)", factor_number(form, factor), variable);
        return;
    }
    bool bare = fmpz_is_zero(factor->factor->coeffs);
    dc_say(d, "%s", bare ? "" : "(");
    say_polynomial(d, factor->factor, variable);
    dc_say(d, "%s", bare ? "" : ")");
}

void dc_say_block(dc_document *d, const dc_form *form, const dc_block *block)
{
    dc_say(d, "%c_{%ld}", "LMJN"[block->kind], block -> size);
    if (block->kind != DC_FINITE_BLOCK)
        return;
    dc_say(d, "(");
    if (degree_of(block->factor) == 1)
        say_rational_root(d, block->factor);
    else
        dc_say(d, "p_{%ld}", factor_number(form, block->factor));
    dc_say(d, ")");
}

void dc_write_factors(dc_document *d, const dc_form *form)
{
    for (slong i = 0; i < form->spectrum.count; i++) {
        const dc_eigenfactor *factor = &form->spectrum.items[i];
        if (degree_of(factor) > 1) {
            dc_say(d, "p_{%ld}(s) = ", factor_number(form, factor));
            say_polynomial(d, factor->factor, "s");
            dc_document_formula(d);
        }
    }
}

void dc_say_unknown(dc_document *d, const dc_model *model, slong column)
{
    const dc_column *c = &model->columns[column];
    dc_say_name(d, dc_symbol_name(model->pool, c->symbol), c->order);
}

void dc_write_form_system(dc_document *d, const dc_form *form, const dc_model *model)
{
    slong m = model->row_count, n = model->column_count;
    dc_say(d, "The system $E x' = A x + f$ has %ld equation%s and %ld unknown%s", m,
           m == 1 ? "" : "s", n, n == 1 ? "" : "s");
    for (slong j = 0; j < n; j++) {
        dc_say(d, "%s $", j == 0 ? ":" : ",");
        dc_say_unknown(d, model, j);
        dc_say(d, "$");
    }
    dc_say(d, ". ");
    if (m > model->equation_count)
        dc_say(d, "The equations after number %ld define the derivatives among the unknowns. ",
               model->equation_count);
    const dc_structure *s = &form->structure;
    if (s->right.count + s->left.count > 0)
        dc_paragraph(d, "The pencil $sE - A$ is singular, of rank %ld for almost all $s$.",
                     n - s->right.count);
    else
        dc_paragraph(d, "The pencil $sE - A$ is regular, of index %ld.",
                     s->infinite.count > 0 ? s->infinite.items[0] : 0);
}

static void rule_blocks(dc_grid *grid, const dc_blocks *blocks, bool rows, bool columns)
{
    for (slong i = 0; i < blocks->count; i++) {
        if (rows)
            grid->rule_above[blocks->items[i].row] = true;
        if (columns)
            grid->rule_before[blocks->items[i].column] = true;
    }
}

static void init_block_grid(dc_grid *grid, dc_document *d, const dc_form *form, const fmpq_mat_t m)
{
    dc_grid_init(grid, d, fmpq_mat_nrows(m), fmpq_mat_ncols(m));
    rule_blocks(grid, &form->blocks, true, true);
    for (slong k = 0; k < form->blocks.count; k++) {
        const dc_block *b = &form->blocks.items[k];
        for (slong i = b->row; i < b->row + b->rows; i++) {
            for (slong j = b->column; j < b->column + b->columns; j++) {
                dc_say_number(d, fmpq_mat_entry(m, i, j));
                dc_grid_set(grid, d, i, j);
            }
        }
    }
}

static void write_legend(dc_document *d, const dc_form *form, bool irrational)
{
    const dc_structure *s = &form->structure;
    if (s->right.count > 0)
        dc_say(d, "$L_k$ is a right block, $k \\times (k+1)$. ");
    if (s->left.count > 0)
        dc_say(d, "$M_k$ is a left block, $(k+1) \\times k$. ");
    if (s->finite_size > 0 && degree_of(form->spectrum.items) == 1)
        dc_say(d, "$J_k(c)$ is a Jordan block of size $k$ with the eigenvalue $c$. ");
    if (irrational)
        dc_say(d, "$J_k(p)$ is a generalised Jordan block: $k$ companion matrices of an "
                  "irreducible polynomial $p$, coupled by ones. ");
    if (s->infinite.count > 0)
        dc_say(d, "$N_k$ is a nilpotent block of size $k$. ");
    dc_paragraph(d, "%s",
                 form->blocks.count > 1 ? "A dot in a matrix is a zero outside the blocks." : "");
    dc_write_factors(d, form);
}

static void say_eigenvalue(dc_document *d, const dc_eigenfactor *factor, slong number)
{
    if (degree_of(factor) == 1)
        say_rational_root(d, factor);
    else
        dc_say(d, "\\lambda_{%ld}", number);
}

/* Fills in the Jordan blocks of one root from the given place on, and returns their end. */
static slong set_jordan_blocks(dc_grid *grid, dc_document *d, const dc_eigenfactor *factor,
                               slong number, slong start)
{
    for (slong k = 0; k < factor->blocks.count; k++) {
        slong size = factor->blocks.items[k];
        grid->rule_above[start] = grid->rule_before[start] = true;
        for (slong i = 0; i < size; i++) {
            for (slong j = 0; j < size; j++) {
                if (i == j)
                    say_eigenvalue(d, factor, number);
                else
                    dc_say(d, "%d", j == i + 1);
                dc_grid_set(grid, d, start + i, start + j);
            }
        }
        start += size;
    }
    return start;
}

static void write_jordan_matrix(dc_document *d, const dc_form *form)
{
    dc_grid grid;
    dc_say(d, "J =");
    dc_grid_init(&grid, d, form->structure.finite_size, form->structure.finite_size);
    for (slong i = 0, number = 0, start = 0; i < form->spectrum.count; i++) {
        const dc_eigenfactor *factor = &form->spectrum.items[i];
        for (slong root = 0; root < degree_of(factor); root++) {
            number += degree_of(factor) > 1;
            start = set_jordan_blocks(&grid, d, factor, number, start);
        }
    }
    dc_document_grids(d, &grid, 1);
}

static void write_roots(dc_document *d, const dc_form *form, const dc_eigenfactor *factor,
                        slong *number)
{
    bool exact = dc_roots_are_exact(factor);
    dc_say(d, "Each root $\\lambda$ of $p_{%ld}$ has", factor_number(form, factor));
    for (slong k = 0; k < factor->blocks.count; k++)
        dc_say(d, "%s $J_{%ld}(\\lambda)$", k > 0 ? "," : "", factor->blocks.items[k]);
    dc_paragraph(d, ". The roots are%s", exact ? "" : ", to within a unit of the last digit,");
    for (slong root = 0; root < degree_of(factor); root++) {
        dc_text value = {0};
        dc_text_root(&value, factor, root, ROOT_DIGITS);
        dc_say(d, "\\lambda_{%ld} = ", ++*number);
        dc_say_numerals(d, dc_text_view(&value));
        dc_document_formula(d);
        dc_text_clear(&value);
    }
}

static void write_complex_form(dc_document *d, const dc_form *form)
{
    bool drawn = form->structure.finite_size <= LARGEST_JORDAN_MATRIX;
    dc_heading(d, "The Jordan form over the complex numbers");
    dc_paragraph(d,
                 "There $J_k(p)$ splits into one Jordan block of size $k$ for each root of $p$%s",
                 drawn ? ", and the finite part becomes $sI - J$ with" : ".");
    if (drawn)
        write_jordan_matrix(d, form);
    for (slong i = 0, number = 0; i < form->spectrum.count; i++)
        if (degree_of(&form->spectrum.items[i]) > 1)
            write_roots(d, form, &form->spectrum.items[i], &number);
}

void dc_write_form_result(dc_document *d, const dc_form *form)
{
    const dc_spectrum *spectrum = &form->spectrum;
    bool irrational = spectrum->count > 0 && degree_of(&spectrum->items[spectrum->count - 1]) > 1;
    dc_heading(d, "The form");
    dc_say(d, "$P (sE - A) Q = \\operatorname{diag}(");
    for (slong i = 0; i < form->blocks.count; i++) {
        dc_say(d, "%s", i > 0 ? ",$ $" : "");
        dc_say_block(d, form, &form->blocks.items[i]);
    }
    dc_paragraph(d, ")$");
    write_legend(d, form, irrational);

    dc_grid grids[2];
    dc_say(d, "P E Q =");
    init_block_grid(&grids[0], d, form, form->e);
    dc_say(d, "P A Q =");
    init_block_grid(&grids[1], d, form, form->a);
    dc_document_grids(d, grids, 2);
    dc_paragraph(d, "Both products are confirmed exactly, and these are proved invertible:");
    dc_say(d, "P =");
    dc_grid_init_numbers(&grids[0], d, form->p);
    rule_blocks(&grids[0], &form->blocks, true, false);
    dc_say(d, "Q =");
    dc_grid_init_numbers(&grids[1], d, form->q);
    rule_blocks(&grids[1], &form->blocks, false, true);
    dc_document_grids(d, grids, 2);
    if (irrational)
        write_complex_form(d, form);
}
