/* What the blocks say about the solutions (Hossain and Rahman, Lemma 4.c, Theorems 4.C and 4.D). */
#include <string.h>

#include "base/memory.h"
#include "expr/decide.h"
#include "expr/pieces.h"
#include "write/form.h"

/* Beyond these, the text keeps to the new unknowns y and to g = P f. */
enum {
    MOST_ENTRIES = 1000, /* non-zero, in P and Q */
    MOST_NODES = 500     /* in the value of an unknown */
};

typedef struct {
    dc_document *d;
    const dc_form *form;
    dc_model *model;
    dc_context *context;
    slong m, n;
    char *y, *g, *f;            /* stems of names that the model does not use */
    bool spelled;               /* g is written out, and y is related to the model's unknowns */
    dc_pool *own;               /* for a right-hand side that is not the model's */
    dc_pool *pool;              /* of the next three */
    const dc_expr **sides;      /* g, by row */
    const dc_expr **values;     /* by column, the y that g alone determines; else null */
    const dc_expr **conditions; /* by block, what must vanish for a left one */
    fmpq_mat_t pe, pa;
    bool stepped, refuted, conditional;
} meaning;

static bool uses_stem(const dc_pool *pool, const char *stem)
{
    size_t size = strlen(stem);
    for (slong i = 0; i < dc_pool_symbols(pool); i++) {
        const char *name = dc_symbol_name(pool, i);
        if (strncmp(name, stem, size) == 0 && name[size + strspn(name + size, "0123456789")] == 0)
            return true;
    }
    return false;
}

/* One of the letters, repeated if need be. */
static char *fresh_stem(const dc_pool *pool, const char *letters)
{
    for (size_t k = 0;; k++) {
        dc_text stem = {0};
        dc_text_repeat(&stem, (char[]){letters[k % strlen(letters)], 0},
                       (slong)(k / strlen(letters)) + 1);
        if (!uses_stem(pool, dc_text_view(&stem)))
            return dc_text_take(&stem);
        dc_text_clear(&stem);
    }
}

/* A long entry counts as too many. */
static slong count_entries(const fmpq_mat_t m)
{
    slong count = 0;
    for (slong i = 0; i < fmpq_mat_nrows(m); i++)
        for (slong j = 0; j < fmpq_mat_ncols(m); j++)
            count += dc_is_long_number(fmpq_mat_entry(m, i, j))
                         ? MOST_ENTRIES + 1
                         : !fmpq_is_zero(fmpq_mat_entry(m, i, j));
    return count;
}

static const dc_expr *new_input(meaning *w, const char *stem, slong i)
{
    char *name = dc_string_printf("%s%ld", stem, i + 1);
    slong symbol = dc_pool_declare(w->own, name, DC_ON_INPUT);
    dc_string_free(name);
    return dc_expr_symbol(w->own, symbol, 0, NULL);
}

/* Row i of the matrix times the items, of which null ones are left out. */
static const dc_expr *combine(const meaning *w, const fmpq_mat_t m, slong i,
                              const dc_expr *const *items)
{
    dc_sum sum = {0};
    for (slong j = 0; j < fmpq_mat_ncols(m); j++)
        if (items[j] != NULL && !fmpq_is_zero(fmpq_mat_entry(m, i, j)))
            dc_sum_add(&sum, items[j], fmpq_mat_entry(m, i, j));
    return dc_sum_take(&sum, w->pool);
}

/* g = P f, with the model's f, or with a generic one in the model's own equations. */
static void spell_sides(meaning *w)
{
    bool forced = false;
    for (slong i = 0; i < w->m; i++) {
        forced = forced || !dc_expr_is_zero(w->model->rows[i].f);
        w->stepped = w->stepped || (w->model->rows[i].f->depends & DC_ON_STEP);
    }
    w->pool = forced ? w->model->pool : w->own;
    const dc_expr **f = dc_new(const dc_expr *, w->m);
    for (slong i = 0; i < (forced ? w->m : w->model->equation_count); i++)
        f[i] = forced ? w->model->rows[i].f : new_input(w, w->f, i);
    for (slong i = 0; i < w->m; i++)
        w->sides[i] = combine(w, w->form->p, i, f);
    flint_free(f);
}

/* In a nilpotent or a left block, each row, from the last on, gives one unknown as the derivative
   of the next one less g. The first row of a left block has none to give. False if that swells. */
static bool solve_backwards(meaning *w)
{
    for (slong k = 0; k < w->form->blocks.count; k++) {
        const dc_block *b = &w->form->blocks.items[k];
        if (b->kind != DC_LEFT_BLOCK && b->kind != DC_INFINITE_BLOCK)
            continue;
        const dc_expr *value = dc_expr_si(w->pool, 0);
        for (slong i = b->rows - 1, j = b->columns - 1; i >= 0; i--, j--) {
            value = dc_expr_sub(w->pool, dc_expr_derivative(w->pool, value), w->sides[b->row + i]);
            dc_nodes nodes = {0};
            bool swollen = dc_nodes_collect(&nodes, value) > MOST_NODES && w->spelled;
            dc_nodes_clear(&nodes);
            if (swollen)
                return false;
            if (w->pool != w->own)
                value = dc_expr_simplify(w->pool, value);
            *(j >= 0 ? &w->values[b->column + j] : &w->conditions[k]) = value;
        }
    }
    return true;
}

static void decouple(meaning *w)
{
    w->spelled = count_entries(w->form->p) + count_entries(w->form->q) <= MOST_ENTRIES;
    if (w->spelled) {
        spell_sides(w);
        w->spelled = solve_backwards(w);
    }
    if (w->spelled) {
        fmpq_mat_mul(w->pe, w->form->p, w->form->given_e);
        fmpq_mat_mul(w->pa, w->form->p, w->form->given_a);
        return;
    }
    w->pool = w->own;
    for (slong i = 0; i < w->m; i++)
        w->sides[i] = new_input(w, w->g, i);
    solve_backwards(w);
}

static void say_indexed(const meaning *w, const char *stem, slong i, slong order)
{
    char *name = dc_string_printf("%s%ld", stem, i + 1);
    dc_say_name(w->d, name, order);
    dc_string_free(name);
}

/* Row i of the matrix times y or y', leaving out the y with values if asked. True if it is empty.
 */
static bool say_row(const meaning *w, const fmpq_mat_t m, slong i, slong order, bool unsolved)
{
    bool first = true;
    for (slong j = 0; j < w->n; j++) {
        if (fmpq_is_zero(fmpq_mat_entry(m, i, j)) || (unsolved && w->values[j] != NULL))
            continue;
        dc_say_coefficient(w->d, fmpq_mat_entry(m, i, j), first, false);
        say_indexed(w, w->y, j, order);
        first = false;
    }
    return first;
}

/* y_j in the model's unknowns. Since P E = (P E Q) inverse(Q), it is the row of P E in which
   P E Q has a unit vector at j; likewise with A. The column of L_0 has no such row. */
static void say_definition(const meaning *w, const dc_block *b, slong j)
{
    bool by_a = b->kind == DC_INFINITE_BLOCK || (b->kind == DC_RIGHT_BLOCK && j < b->rows);
    slong i = b->row + j - (b->kind == DC_RIGHT_BLOCK && !by_a);
    bool first = true;
    for (slong k = 0; k < w->n; k++) {
        const fmpq *entry = fmpq_mat_entry(by_a ? w->pa : w->pe, i, k);
        if (fmpq_is_zero(entry))
            continue;
        dc_say_coefficient(w->d, entry, first, false);
        dc_say_unknown(w->d, w->model, k);
        first = false;
    }
}

static void introduce_block(const meaning *w, const dc_block *b)
{
    dc_say(w->d, "Block $");
    dc_say_block(w->d, w->form, b);
    dc_say(w->d, "$");
    slong defined = w->spelled && b->rows > 0 ? b->columns : 0;
    for (slong j = 0; j < defined; j++) {
        dc_say(w->d, "%s $", j == 0 ? ", in" : j + 1 < b->columns ? "," : " and");
        say_indexed(w, w->y, b->column + j, 0);
        dc_say(w->d, " = ");
        say_definition(w, b, j);
        dc_say(w->d, "$%s", j + 1 == defined ? "," : "");
    }
    if (b->kind == DC_RIGHT_BLOCK) {
        dc_say(w->d, " has the free function $");
        say_indexed(w, w->y, b->column, 0);
        dc_paragraph(w->d, "$%s",
                     b->rows > 0 ? "; the rest follows by integration:"
                                 : ", which is in no equation.");
    } else {
        dc_paragraph(w->d, "%s:",
                     b->kind == DC_FINITE_BLOCK ? " is an ordinary differential equation"
                     : b->kind == DC_LEFT_BLOCK ? " has one equation too many"
                                                : " is algebraic");
    }
}

static dc_truth decide(const meaning *w, const dc_expr *condition)
{
    /* With steps, a condition that holds between the jumps may fail at one. */
    if (w->stepped)
        return DC_UNKNOWN;
    if (dc_expr_is_zero(condition))
        return DC_YES;
    return w->pool == w->own ? DC_UNKNOWN : dc_expr_vanishes(w->pool, condition, w->model->span);
}

static void write_condition(meaning *w, const dc_block *b, const dc_expr *condition)
{
    dc_truth holds = decide(w, condition);
    w->refuted = w->refuted || holds == DC_NO;
    w->conditional = w->conditional || holds == DC_UNKNOWN;
    dc_paragraph(w->d, "What is left is the condition that this vanishes%s:",
                 holds == DC_YES  ? ", and it does"
                 : holds == DC_NO ? ", but it does not"
                                  : "");
    for (slong i = 0; i < b->rows; i++) {
        dc_say(w->d, "%s", i > 0 ? " + " : "");
        say_indexed(w, w->g, b->row + i, i);
    }
    if (w->spelled) {
        dc_say(w->d, " = ");
        dc_say_expr(w->d, w->pool, dc_expr_neg(w->pool, condition), true);
    }
    dc_document_formula(w->d);
}

static void write_block(meaning *w, slong k)
{
    const dc_block *b = &w->form->blocks.items[k];
    introduce_block(w, b);
    for (slong i = b->row; i < b->row + b->rows; i++) {
        dc_say(w->d, "%s = ", say_row(w, w->form->e, i, 1, false) ? "0" : "");
        dc_say_expr(w->d, w->pool, w->sides[i], say_row(w, w->form->a, i, 0, false));
        dc_document_formula(w->d);
    }
    if (b->columns > 0 && w->values[b->column] != NULL) {
        if (b->kind == DC_INFINITE_BLOCK && b->size == 1)
            dc_paragraph(w->d, "Its only solution is");
        else if (b->kind == DC_INFINITE_BLOCK)
            dc_paragraph(w->d, "Its only solution is $%s = -\\sum_{i=0}^{%ld} N^i %s^{(i)}$:", w->y,
                         b->size - 1, w->g);
        else
            dc_paragraph(w->d, "From the last equation upwards,");
        for (slong j = b->column; j < b->column + b->columns; j++) {
            say_indexed(w, w->y, j, 0);
            dc_say(w->d, " = ");
            dc_say_expr(w->d, w->pool, w->values[j], true);
            dc_document_formula(w->d);
        }
    }
    if (b->kind == DC_LEFT_BLOCK)
        write_condition(w, b, w->conditions[k]);
}

static void write_solutions(const meaning *w)
{
    const dc_structure *s = &w->form->structure;
    dc_heading(w->d, "The solutions");
    if (w->refuted) {
        dc_paragraph(w->d, "A condition fails, so there is no solution for this right-hand side, "
                           "and no initial value is consistent.");
        return;
    }
    dc_say(w->d, "%s",
           w->conditional ? "There are solutions if and only if the conditions hold. " : "");
    if (s->right.count > 0)
        dc_say(w->d, "No initial value determines a solution, because of the free function%s. ",
               s->right.count > 1 ? "s" : "");
    else
        dc_say(w->d, "Each consistent initial value determines one solution. ");
    dc_paragraph(w->d, "The solutions are $x = Q %s$%s", w->y, w->spelled && w->n > 0 ? ":" : ".");
    for (slong i = 0; w->spelled && i < w->n; i++) {
        dc_say_unknown(w->d, w->model, i);
        dc_say(w->d, " = ");
        bool first = say_row(w, w->form->q, i, 0, true);
        dc_say_expr(w->d, w->pool, combine(w, w->form->q, i, w->values), first);
        dc_document_formula(w->d);
    }
}

/* A function as it reads just after the start, with the start filled in where that is proved to be
   defined and no input is left. */
static const dc_expr *at_start(const meaning *w, const dc_expr *e)
{
    dc_span span = {w->model->span.start, NULL};
    dc_nodes list = {0};
    dc_pieces pieces;
    dc_nodes_add(&list, e);
    if (dc_pieces_init(&pieces, w->pool, &list, span, w->context) == DC_OK)
        e = dc_pieces_resolve(&pieces, 0, e);
    dc_pieces_clear(&pieces);
    dc_nodes_clear(&list);
    bool known = !(e->depends & (DC_ON_INPUT | DC_ON_STEP));
    const dc_expr *value = known ? dc_expr_value(w->pool, e, span.start) : NULL;
    return value != NULL ? value : e;
}

static void write_constraint(const meaning *w, const dc_block *b, slong j)
{
    const dc_expr *value = w->values[b->column + j];
    say_definition(w, b, j);
    dc_say(w->d, " = ");
    dc_say_expr(w->d, w->pool, w->pool == w->own ? value : at_start(w, value), true);
    dc_document_formula(w->d);
}

static void write_initial_values(const meaning *w)
{
    slong fixed = 0;
    for (slong j = 0; j < w->n; j++)
        fixed += w->values[j] != NULL;
    if (fixed == 0) {
        dc_paragraph(w->d, "%s initial value is consistent.",
                     w->conditional ? "Then every" : "Every");
        return;
    }
    dc_say(w->d,
           "The consistent initial values %smake up an affine space of dimension %ld. At $t = ",
           w->conditional ? "then " : "", w->n - fixed);
    dc_say_expr(w->d, w->model->pool, w->model->span.start, true);
    if (!w->spelled) {
        dc_paragraph(w->d, "$, the $%s$ of the blocks $M_k$ and $N_k$ must have the values above.",
                     w->y);
        return;
    }
    dc_paragraph(w->d, "$ they must satisfy");
    for (slong k = 0; k < w->form->blocks.count; k++) {
        const dc_block *b = &w->form->blocks.items[k];
        for (slong j = 0; j < b->columns && w->values[b->column] != NULL; j++)
            write_constraint(w, b, j);
    }
}

static void introduce(const meaning *w)
{
    dc_heading(w->d, "What the form means");
    dc_say(w->d,
           "With $x = Q %s$ and the right-hand side $%s = P f$, the system falls apart into one "
           "system for each block.",
           w->y, w->g);
    if (w->spelled && w->pool == w->own)
        dc_say(w->d,
               " The model has $f = 0$; to show what a forcing does, equation $i$ gets the "
               "term $%s_i$ in $f$.",
               w->f);
    dc_paragraph(w->d, " All this holds where $f$ is smooth%s.",
                 w->stepped ? ", so between its jumps" : "");
}

void dc_write_form_meaning(dc_document *d, const dc_form *form, dc_model *model,
                           dc_context *context)
{
    meaning w = {
        d, form, model, context, model->row_count, model->column_count, .own = dc_pool_new()};
    w.y = fresh_stem(model->pool, "yzv");
    w.g = fresh_stem(model->pool, "gh");
    w.f = fresh_stem(model->pool, "fb");
    w.sides = dc_new(const dc_expr *, w.m);
    w.values = dc_new(const dc_expr *, w.n);
    w.conditions = dc_new(const dc_expr *, form->blocks.count);
    fmpq_mat_init(w.pe, w.m, w.n);
    fmpq_mat_init(w.pa, w.m, w.n);
    decouple(&w);

    introduce(&w);
    for (slong k = 0; k < form->blocks.count; k++)
        write_block(&w, k);
    write_solutions(&w);
    if (!w.refuted)
        write_initial_values(&w);

    fmpq_mat_clear(w.pe);
    fmpq_mat_clear(w.pa);
    flint_free(w.sides);
    flint_free(w.values);
    flint_free(w.conditions);
    dc_string_free(w.y);
    dc_string_free(w.g);
    dc_string_free(w.f);
    dc_pool_free(w.own);
}
