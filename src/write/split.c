/* The split form as a document: the system, the derivation and the form. */
#include "write/split.h"

#include "expr/decide.h"
#include "write/form.h"

enum {
    LARGEST_SIMPLIFIED = 300 /* words in the row of an operator */
};

const dc_expr *dc_split_forcing(const dc_split *split, const dc_mat *a, slong row,
                                const dc_model *model)
{
    dc_pool *pool = model->pool;
    const dc_field *field = split->stretch.algebra.field;
    slong m = model->row_count, size = 0;
    dc_sum sum = {0};
    for (slong i = 0; i < m; i++) {
        const dc_expr *f = model->rows[i].f;
        for (slong j = i; j < a->columns && !dc_expr_is_zero(f); j += m) {
            const dc_scalar *weight = dc_mat_get(a, row, j);
            dc_sum_add(&sum, dc_expr_mul(pool, dc_scalar_expr(weight, field), f), NULL);
            size += dc_scalar_size(weight, field);
            f = j + m < a->columns ? dc_expr_derivative(pool, f) : f;
        }
    }
    const dc_expr *e = dc_sum_take(&sum, pool);
    return size <= LARGEST_SIMPLIFIED ? dc_expr_simplify(pool, e) : e;
}

static bool acts_on_step(const dc_mat *a, slong row, const dc_model *model)
{
    for (slong j = 0; j < a->columns; j++)
        if (!dc_scalar_is_zero(dc_mat_get(a, row, j)) &&
            model->rows[j % model->row_count].f->depends & DC_ON_STEP)
            return true;
    return false;
}

/* The derivative of a step is written as 0, so the formula alone does not show a jump. */
dc_truth dc_split_meets(const dc_split *split, slong row, const dc_expr *condition,
                        const dc_model *model)
{
    if (condition->depends & DC_ON_STEP)
        return DC_UNKNOWN;
    dc_truth met = dc_expr_vanishes(model->pool, condition, split->stretch.algebra.span);
    return met == DC_YES && acts_on_step(split->conditions, row, model) ? DC_UNKNOWN : met;
}

/* The constants of (2.17) and (2.16). Those of (2.13) are all fixed by f, since the fourth block
   holds no solution of the homogeneous system. */
slong dc_split_constants(const dc_split *split)
{
    return dc_split_columns(split, DC_SPLIT_ODE) + dc_split_columns(split, DC_SPLIT_UNDER);
}

static void write_system(dc_document *d, const dc_splits *splits, const dc_model *model)
{
    dc_say(d, "The system $E(t) x' = A(t) x + f$ is of size $%ld \\times %ld$, with $x = (",
           model->row_count, model->column_count);
    for (slong j = 0; j < model->column_count; j++) {
        dc_say(d, "%s", j == 0 ? "" : d->latex ? ",\\allowbreak " : ", ");
        dc_say_unknown(d, model, j);
    }
    dc_say(d, ")$. ");
    if (model->row_count > model->equation_count)
        dc_say(d, "Rows past number %ld define the derivatives among the unknowns. ",
               model->equation_count);
    if (splits->count > 1)
        dc_say(d, "Its coefficients switch, and each of the %ld pieces has its own form. ",
               splits->count);
    dc_paragraph(d,
                 "Formula numbers are those of Bulatov and Chistyakov, The index and split forms "
                 "of linear differential-algebraic equations; their $B$ is $-A$.");
}

static void write_step(dc_document *d, const dc_split *split, const dc_split_step *step)
{
    static const char *const texts[][2] = {
        [DC_STEP_CONSTRAINTS] =
            {"G", "Let the rows $Y_k$ complete the earlier ones to a basis of all $y$ for which "
                  "$y E$ is a combination of the rows of $G_1$ to $G_{k-1}$. With "
                  "$G_k = Y_k A + (Y_k E)'$, every solution for $f = 0$ has $G_k x = 0$."},
        [DC_STEP_ABSENT] = {"Z", "The columns $q$ with $E q = 0$ and $M q = 0$ stand for unknowns "
                                 "that occur in no equation. They give the zero block."},
        [DC_STEP_DRIVEN] =
            {"U",
             "Among the columns that meet all constraints, $U_k$ adds those $q$ for which "
             "$E q$ lies in the span of $M U_1$ to $M U_{k-1}$. Free functions reach them, and "
             "they give the underdetermined block."},
        [DC_STEP_STATES] = {"V",
                            "The remaining columns that meet all constraints give the ordinary "
                            "block. $P$ maps $E V$ to unit columns."},
        [DC_STEP_CHAINS] =
            {"W",
             "$W_k$ adds the remaining columns $q$ for which $E q$ lies in the span of $M W_1$ "
             "to $M W_{k-1}$. They give the nilpotent block, whose index is the number of "
             "levels. $P$ maps $M W_k$ to unit columns."},
        [DC_STEP_REST] = {"O", "The columns that complete a basis give the overdetermined block."},
    };
    if (step->level == 1)
        dc_paragraph(d, "%s", texts[step->kind][1]);
    dc_say(d, "%s", texts[step->kind][0]);
    if (step->kind == DC_STEP_CONSTRAINTS || step->kind == DC_STEP_DRIVEN ||
        step->kind == DC_STEP_CHAINS)
        dc_say(d, "_{%ld}", step->level);
    if (step->kind != DC_STEP_CONSTRAINTS)
        dc_say(d, "^T");
    dc_write_functions(d, &split->stretch, step->matrix, (dc_rules){0});
}

static void write_steps(dc_document *d, const dc_split *split)
{
    dc_heading(d, "Derivation");
    dc_say(d, "E");
    dc_write_functions(d, &split->stretch, split->stretch.e, (dc_rules){0});
    dc_say(d, "A");
    dc_write_functions(d, &split->stretch, split->stretch.a, (dc_rules){0});
    dc_paragraph(d, "Write $M q = A q - E q'$ for a column $q$ of functions.");
    for (slong i = 0; i < split->step_count; i++)
        write_step(d, split, &split->steps[i]);
    dc_say(d, "These columns, in the order of the blocks, make up $Q$.");
    if (dc_split_rows(split, DC_SPLIT_UNDER) + dc_split_rows(split, DC_SPLIT_OVER) > 0)
        dc_say(d, " Adding multiples of block rows and block columns to others then clears what "
                  "lies outside the form.");
    dc_document_paragraph(d);
}

static void write_blocks(dc_document *d, const dc_split *split)
{
    static const char *const texts[][2] = {
        {"ordinary", "z_1' = J z_1 + "},
        {"nilpotent", "N z_2' = z_2 + "},
        {"underdetermined", "E_3 z_3' = A_3 z_3 + "},
        {"overdetermined", "E_4 z_4' = A_4 z_4 + "},
        {"zero", "0 = "},
    };
    for (dc_split_block i = 0; i < DC_SPLIT_BLOCKS; i++) {
        slong rows = dc_split_rows(split, i), columns = dc_split_columns(split, i);
        dc_say(d, d->latex ? "\\makebox[9em][l]{%s}" : "%-17s", texts[i][0]);
        dc_say(d, "%ld \\times %ld", rows, columns);
        if (rows > 0) {
            dc_say(d, " \\qquad %s", texts[i][1]);
            if ((i == DC_SPLIT_ODE || i == DC_SPLIT_UNDER) &&
                dc_split_columns(split, DC_SPLIT_OVER) > 0)
                dc_say(d, "A_{%d4} z_4 + ", i + 1);
            dc_say(d, "g_%d", i + 1);
        }
        dc_document_formula(d);
    }
}

static void write_cuts(dc_document *d, const dc_stretch *stretch)
{
    dc_write_intervals(d, stretch, "The form holds");
    if (stretch->cuts.count > 0)
        dc_paragraph(d, "At the times left out, a coefficient, an entry of one of the matrices "
                        "below or a derivative is not proved to be finite. A rounded time stands "
                        "for a small enclosure, which may hold several such times.");
}

static void write_form(dc_document *d, const dc_split *split)
{
    const dc_stretch *stretch = &split->stretch;
    bool central = dc_split_free(split) + dc_split_redundant(split) == 0;
    dc_heading(d, "%s", central ? "Central canonical form (2.2)" : "Generalised split form (2.3)");
    dc_paragraph(d, "With $x = Q z$ and $g = P f$, the system splits into blocks:");
    write_blocks(d, split);
    write_cuts(d, stretch);
    dc_say(d, "On each interval of the form, the index is $l = %ld$, and the solution space has ",
           split->index);
    if (dc_split_free(split) == 0)
        dc_say(d, "dimension %ld. There is no free function.", dc_split_constants(split));
    else
        dc_say(d, "infinite dimension, with %ld free function%s.", dc_split_free(split),
               dc_split_free(split) == 1 ? "" : "s");
    if (split->merged > 0)
        dc_say(d,
               " The underdetermined block holds an ordinary part of size %ld too, since splitting "
               "that off takes poles.",
               split->merged);
    dc_document_paragraph(d);

    const slong *rows = split->row_at, *columns = split->column_at;
    const struct {
        const char *label;
        const dc_mat *value;
        const slong *rows, *columns;
    } matrices[] = {
        {"P E Q", split->e, rows, columns},
        {"P A Q - P E Q'", split->a, rows, columns},
        {"P", split->p, rows, NULL},
        {"Q", split->q, NULL, columns},
        {"P^{-1}", split->p_inverse, NULL, rows},
        {"Q^{-1}", split->q_inverse, columns, NULL},
    };
    for (size_t i = 0; i < sizeof matrices / sizeof *matrices; i++) {
        dc_say(d, "%s", matrices[i].label);
        dc_write_functions(d, stretch, matrices[i].value,
                           (dc_rules){matrices[i].rows, matrices[i].columns, DC_SPLIT_BLOCKS});
    }
}

static char *write_document(const dc_splits *splits, const dc_model *model, dc_format format,
                            bool steps)
{
    dc_document d;
    dc_document_begin(&d, format, "Split form", model->name);
    write_system(&d, splits, model);
    for (slong i = 0; i < splits->count; i++) {
        if (splits->count > 1)
            dc_write_piece_heading(&d, &splits->items[i]->stretch);
        if (steps)
            write_steps(&d, splits->items[i]);
        write_form(&d, splits->items[i]);
        dc_write_split_solution(&d, splits->items[i], model);
    }
    dc_paragraph(&d,
                 "The form, the inverses, the semi-inverses and the operators were confirmed by "
                 "exact multiplication.");
    return dc_document_finish(&d);
}

dc_status dc_split_write(char **text, dc_model *model, dc_format format, bool steps,
                         dc_context *context)
{
    dc_splits splits;
    dc_status status = dc_splits_init(&splits, model, context);
    if (status == DC_OK)
        *text = format == DC_FORMAT_JSON ? dc_json_finish(dc_splits_json(&splits, model, steps))
                                         : write_document(&splits, model, format, steps);
    dc_splits_clear(&splits);
    return status;
}
