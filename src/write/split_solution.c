/* What the split form says about solutions: Lemma 1 and Theorem 1 of Bulatov and Chistyakov. */
#include "write/split.h"

enum {
    LONGEST_CONDITION = 2000 /* characters */
};

static void write_matrix(dc_document *d, const dc_split *split, const char *label, const dc_mat *a)
{
    dc_say(d, "%s", label);
    dc_write_functions(d, &split->stretch, a, (dc_rules){0});
}

/* The conditions for the model's own f. */
static void write_instances(dc_document *d, const dc_split *split, const dc_model *model)
{
    dc_truth met = DC_YES;
    dc_paragraph(d, "Where this model's $f$ is smooth, they read");
    for (slong i = 0; i < split->conditions->rows; i++) {
        const dc_expr *e = dc_split_forcing(split, split->conditions, i, model);
        met = dc_both(met, dc_split_meets(split, i, e, model));
        dc_say_expr(d, model->pool, e, true);
        if (d->line.size > LONGEST_CONDITION) {
            dc_text_clear(&d->line);
            dc_say(d, "(K f)_{%ld}", i + 1);
        }
        dc_formula(d, " = 0");
    }
    if (met != DC_UNKNOWN)
        dc_paragraph(d, "%s",
                     met == DC_YES
                         ? "They are met there."
                         : "They are not met, so the model has no solution on the whole span.");
}

static void write_conditions(dc_document *d, const dc_split *split, const dc_model *model)
{
    dc_heading(d, "Solvability");
    if (dc_split_redundant(split) == 0) {
        dc_paragraph(d, "On each interval of the form, there is a solution for every smooth $f$.");
        return;
    }
    bool zero = dc_split_rows(split, DC_SPLIT_ZERO) > 0;
    bool over = dc_split_rows(split, DC_SPLIT_OVER) > 0;
    dc_say(d, "On an interval of the form, there is a solution for a smooth $f$ exactly if %s%s",
           zero ? "$g_5 = 0$" : "", zero && over ? " and " : "");
    if (over) {
        dc_paragraph(d, "some solution of the first equation below meets the second (2.12):");
        dc_formula(d, "z_4' = E_4^- (A_4 z_4 + g_4), \\qquad \\Pi_4 (A_4 z_4 + g_4) = 0");
        dc_paragraph(d, "Here $E_4^- E_4 = I$, and $\\Pi_4 = I - E_4 E_4^-$.");
        write_matrix(d, split, "E_4^-", split->over_inverse);
        write_matrix(d, split, "\\Pi_4", split->over_project);
    } else {
        dc_paragraph(d, ".");
    }
    dc_paragraph(d,
                 "In terms of $f$, %ld condition%s necessary: $K f = K_0 f + K_1 f' + \\dots = 0$.",
                 split->conditions->rows, split->conditions->rows == 1 ? " is" : "s are");
    dc_write_operator(d, &split->stretch, "K", split->conditions, model->row_count);
    write_instances(d, split, model);
}

/* z = X c + the integral of X(t) X(s)^-1 times what the caller says next. */
static void say_integral(dc_document *d, int block)
{
    dc_say(d, "z_%d = X_%d(t) c_%d + X_%d(t) %s X_%d^{-1} ", block, block, block, block,
           d->latex ? "\\int" : "integral of", block);
}

static void write_parts(dc_document *d, const dc_split *split)
{
    bool over = dc_split_columns(split, DC_SPLIT_OVER) > 0;
    const char *dt = d->latex ? "\\,dt" : "";
    if (dc_split_columns(split, DC_SPLIT_ODE) > 0) {
        say_integral(d, 1);
        dc_formula(d, "%s%s", over ? "(A_{14} z_4 + g_1)" : "g_1", dt);
    }
    for (slong j = 0; j < split->index; j++) {
        dc_say(d, "%s C_{%ld} g_2", j == 0 ? "z_2 =" : " +", j);
        if (j > 2)
            dc_say(d, "^{(%ld)}", j);
        else
            dc_say(d, "%s", &"''"[2 - j]);
    }
    if (split->index > 0)
        dc_document_formula(d);
    if (dc_split_columns(split, DC_SPLIT_UNDER) > 0) {
        say_integral(d, 3);
        dc_formula(d, "(E_3^- %s + \\Pi_3 w_3)%s", over ? "(A_{34} z_4 + g_3)" : "g_3", dt);
    }
    if (dc_split_columns(split, DC_SPLIT_ZERO) > 0)
        dc_formula(d, "z_5 = w_5");
}

static void write_solution(dc_document *d, const dc_split *split)
{
    slong under = dc_split_columns(split, DC_SPLIT_UNDER), constants = dc_split_constants(split);
    dc_heading(d, "General solution");
    dc_say(d, "On an interval of the form, the solutions are $x = Q z$.");
    if (dc_split_columns(split, DC_SPLIT_OVER) > 0)
        dc_say(d, " The equations above leave at most one $z_4$.");
    dc_document_paragraph(d);
    write_parts(d, split);
    if (constants > under)
        dc_say(d, "$X_1$ is a fundamental matrix of $X' = J X$. ");
    if (under > 0)
        dc_say(d, "$X_3$ is a fundamental matrix of $X' = E_3^- A_3 X$. ");
    if (constants > 0)
        dc_say(d, "The vectors $c$ hold %ld arbitrary constant%s. ", constants,
               constants == 1 ? "" : "s");
    if (dc_split_free(split) > 0)
        dc_say(d, "The functions $w$ are arbitrary. ");
    if (under > 0)
        dc_say(d, "$E_3 E_3^- = I$, and the projector $\\Pi_3 = I - E_3^- E_3$ has rank %ld.",
               under - dc_split_rows(split, DC_SPLIT_UNDER));
    if (d->line.size > 0)
        dc_document_paragraph(d);
    dc_write_operator(d, &split->stretch, "C", split->resolvent, split->resolvent->rows);
    if (under > 0) {
        write_matrix(d, split, "E_3^-", split->under_inverse);
        write_matrix(d, split, "\\Pi_3", split->under_project);
    }
}

static void write_regularisers(dc_document *d, const dc_split *split)
{
    slong m = split->e->rows, n = split->e->columns;
    dc_heading(d, "Regularising operators");
    if (split->left == NULL) {
        dc_paragraph(d,
                     "None exists, on either side. With both free functions and conditions on $f$, "
                     "the operator $E D - A$, where $D = d/dt$, has rank %ld. No product with it "
                     "has a higher rank, as one with a leading matrix of rank %ld would.",
                     n - dc_split_free(split), FLINT_MIN(m, n));
        return;
    }
    dc_paragraph(d,
                 "With $D = d/dt$, the left operator is $L = L_0 + L_1 D + \\dots$, of order %ld. "
                 "$L (E D - A)$ is of first order, and its leading matrix $E_L$ has rank %ld "
                 "wherever the form holds.",
                 split->index, FLINT_MIN(m, n));
    dc_write_operator(d, &split->stretch, "L", split->left, m);
    write_matrix(d, split, "E_L", split->left_leading);
    dc_paragraph(d,
                 "The right operator is $R = R_0 + R_1 D + \\dots$, of the same order. The leading "
                 "matrix $E_R$ of $(E D - A) R$ has the same rank.");
    dc_write_operator(d, &split->stretch, "R", split->right, n);
    write_matrix(d, split, "E_R", split->right_leading);
}

void dc_write_split_solution(dc_document *d, const dc_split *split, const dc_model *model)
{
    write_conditions(d, split, model);
    write_solution(d, split);
    write_regularisers(d, split);
}
