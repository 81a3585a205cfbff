/* The derivation of the form from Wong's sequences. */
#include "pencil/subspaces.h"
#include "write/form.h"

enum {
    LARGEST_DRAWN = 16 /* beyond this, a space is given by its dimension and a chain by its place */
};

typedef struct {
    dc_document *d;
    const dc_form *form;
    bool drawn, singular;
    slong step;
} lecture;

static void begin_step(lecture *l, const char *title)
{
    dc_heading(l->d, "Step %ld. %s", ++l->step, title);
}

static slong dimension(const lecture *l, dc_space_kind kind, slong k)
{
    return dc_space_columns(NULL, l->form, (dc_space){.kind = kind, .k = k});
}

/* The document's line is the label. */
static void draw_matrix(dc_document *d, const fmpq_mat_t m)
{
    dc_grid grid;
    dc_grid_init_numbers(&grid, d, m);
    dc_document_grids(d, &grid, 1);
}

/* Ends a formula with the space's dimension, and draws its basis if that tells more. */
static void write_space(const lecture *l, dc_space space, const char *name)
{
    slong count = dc_space_columns(NULL, l->form, space);
    dc_formula(l->d, "\\dim %s = %ld", name, count);
    if (!l->drawn || count == 0 || count == fmpq_mat_nrows(l->form->q))
        return;
    fmpq_mat_t basis;
    dc_space_basis(basis, l->form, space);
    dc_say(l->d, "%s = \\operatorname{span}", name);
    draw_matrix(l->d, basis);
    fmpq_mat_clear(basis);
}

static void write_pencil(lecture *l)
{
    dc_grid grids[2];
    begin_step(l, "The pencil");
    if (l->drawn) {
        dc_say(l->d, "E =");
        dc_grid_init_numbers(&grids[0], l->d, l->form->given_e);
        dc_say(l->d, "A =");
        dc_grid_init_numbers(&grids[1], l->d, l->form->given_a);
        dc_document_grids(l->d, grids, 2);
    }
    dc_paragraph(l->d,
                 "$E$ has rank %ld. We look for subspaces that belong to the pencil, read the "
                 "blocks off their dimensions, and then choose a basis that fits them.%s",
                 dc_space_image_rank(l->form, (dc_space){.kind = DC_SPACE_V}),
                 l->drawn ? "" : " At this size only the dimensions are shown.");
}

static void write_sequence(const lecture *l, dc_space_kind kind, char letter, char map)
{
    dc_space space = {.kind = kind};
    slong limit = dc_space_limit(l->form, space);
    while (space.k < limit) {
        dc_say(l->d, "\\dim %c %c_{%ld} = %ld, \\qquad ", map, letter, space.k,
               dc_space_image_rank(l->form, space));
        char *name = dc_string_printf("%c_{%ld}", letter, ++space.k);
        write_space(l, space, name);
        dc_string_free(name);
    }
    dc_paragraph(l->d,
                 "With $\\dim %c %c_{%ld} = %ld$ we find $%c_{%ld} = %c_{%ld}$, so this is the "
                 "limit $%c^*$, of dimension %ld.",
                 map, letter, limit, dc_space_image_rank(l->form, space), letter, limit + 1, letter,
                 limit, letter, dimension(l, kind, limit));
}

static void write_sequences(lecture *l)
{
    begin_step(l, "Where solutions can lie");
    dc_paragraph(l->d, "If a solution of $E x' = A x$ stays in a subspace, so does $x'$, and $A x$ "
                       "must lie in its image under $E$. So start with the whole space $V_0$, and "
                       "shrink it by $V_{k+1} = \\{x : A x \\in E V_k\\}$.");
    write_sequence(l, DC_SPACE_V, 'V', 'E');
    begin_step(l, "The directions without dynamics");
    dc_paragraph(l->d,
                 "Now let $E$ and $A$ change roles, and start from $W_0 = 0$. The spaces "
                 "$W_{k+1} = \\{x : E x \\in A W_k\\}$ grow, beginning with $W_1 = \\ker E$.");
    write_sequence(l, DC_SPACE_W, 'W', 'A');
}

static void write_intersections(lecture *l)
{
    dc_space space = {.kind = DC_SPACE_RIGHT};
    slong limit = dc_space_limit(l->form, space), n = fmpq_mat_nrows(l->form->q);
    begin_step(l, "The singular part");
    dc_paragraph(l->d, "Let $R_k$ be the intersection of $W_k$ and $V^*$. The limit $R^*$ holds "
                       "the columns of the right blocks.");
    while (space.k < limit) {
        char *name = dc_string_printf("R_{%ld}", ++space.k);
        write_space(l, space, name);
        dc_string_free(name);
    }
    slong shared = dimension(l, DC_SPACE_RIGHT, n);
    slong sum = dimension(l, DC_SPACE_V, n) + dimension(l, DC_SPACE_W, n) - shared;
    dc_paragraph(l->d,
                 "So $\\dim R^* = %ld$ and $\\dim (V^* + W^*) = %ld$. The number of columns in the "
                 "left blocks is $%ld - %ld = %ld$.",
                 shared, sum, n, sum, n - sum);
}

static slong change(const lecture *l, dc_space_kind kind, slong k)
{
    return FLINT_ABS(dimension(l, kind, k) - dimension(l, kind, k - 1));
}

static void say_changes(const lecture *l, dc_space_kind kind, const char *name)
{
    slong limit = dc_space_limit(l->form, (dc_space){.kind = kind});
    dc_say(l->d, "$%s = ", name);
    for (slong k = 1; k <= limit; k++)
        dc_say(l->d, "%ld,$ $", change(l, kind, k));
    dc_say(l->d, "0, \\dots$");
}

/* ": N_2, N_1", for the blocks of a kind or a factor. */
static void conclude(const lecture *l, dc_block_kind kind, const dc_eigenfactor *factor)
{
    slong count = 0;
    for (slong i = 0; i < l->form->blocks.count; i++) {
        const dc_block *block = &l->form->blocks.items[i];
        if (block->kind == kind && block->factor == factor) {
            dc_say(l->d, "%s$", count++ > 0 ? ", " : " This gives ");
            dc_say_block(l->d, l->form, block);
            dc_say(l->d, "$");
        }
    }
    dc_paragraph(l->d, "%s.", count > 0 ? "" : " There are none");
}

static void write_counts(lecture *l)
{
    dc_document *d = l->d;
    begin_step(l, "Counting the blocks");
    if (!l->singular) {
        dc_say(d, "$V^*$ and $W^*$ are complements, and $E$ is square, so the pencil is regular. "
                  "$W_k$ gains one dimension over $W_{k-1}$ for each block $N_j$ with $j \\ge k$. "
                  "For $k = 1, 2, \\dots$ the gains are ");
        say_changes(l, DC_SPACE_W, "w_k");
        conclude(l, DC_INFINITE_BLOCK, NULL);
        return;
    }
    dc_say(d, "For $k = 1, 2, \\dots$, the dimensions of $V_k$, $W_k$ and $R_k$ change by ");
    say_changes(l, DC_SPACE_V, "v_k");
    dc_say(d, "; ");
    say_changes(l, DC_SPACE_W, "w_k");
    dc_say(d, "; and ");
    say_changes(l, DC_SPACE_RIGHT, "r_k");
    dc_document_paragraph(d);
    dc_say(d, "$r_k$ counts the blocks $L_j$ with $j \\ge k - 1$.");
    conclude(l, DC_RIGHT_BLOCK, NULL);
    dc_say(d, "$w_k - r_k$ counts the blocks $N_j$ with $j \\ge k$.");
    conclude(l, DC_INFINITE_BLOCK, NULL);
    slong m = fmpq_mat_nrows(l->form->e), n = fmpq_mat_ncols(l->form->e);
    slong right = change(l, DC_SPACE_RIGHT, 1);
    dc_say(d,
           "$v_k - w_k + r_k$ counts the blocks $M_j$ with $j \\ge k$. With $M_0$, their number is "
           "rows less columns plus $r_1$, or $%ld - %ld + %ld = %ld$.",
           m, n, right, m - n + right);
    conclude(l, DC_LEFT_BLOCK, NULL);
}

static void write_kernels(const lecture *l, const dc_eigenfactor *factor)
{
    dc_space space = {DC_SPACE_KERNEL, 1, factor};
    for (; space.k <= factor->blocks.items[0]; space.k++) {
        dc_say(l->d, "\\operatorname{rank} ");
        dc_say_factor(l->d, l->form, factor, "T");
        if (space.k > 1)
            dc_say(l->d, "^{%ld}", space.k);
        dc_say(l->d, " = %ld, \\qquad ",
               l->form->structure.finite_size - dc_space_columns(NULL, l->form, space));
        char *name = dc_string_printf("K_{%ld}", space.k);
        write_space(l, space, name);
        dc_string_free(name);
    }
    dc_say(l->d, "The rank falls no further.");
    conclude(l, DC_FINITE_BLOCK, factor);
}

static void write_finite_map(const lecture *l)
{
    fmpq_mat_t basis, map;
    dc_grid grids[2];
    dc_space_basis(basis, l->form, (dc_space){.kind = DC_SPACE_FINITE});
    dc_finite_map(map, l->form);
    dc_say(l->d, "B =");
    dc_grid_init_numbers(&grids[0], l->d, basis);
    dc_say(l->d, "T =");
    dc_grid_init_numbers(&grids[1], l->d, map);
    dc_document_grids(l->d, grids, 2);
    fmpq_mat_clear(basis);
    fmpq_mat_clear(map);
}

static void write_finite_part(lecture *l)
{
    const dc_spectrum *spectrum = &l->form->spectrum;
    begin_step(l, "The finite eigenvalues");
    dc_paragraph(l->d,
                 "Take a basis $B$ of %s. Then $A B = E B T$ for exactly one matrix $T$, of order "
                 "%ld, and $x = B z$ turns $E x' = A x$ into $z' = T z$.",
                 l->form->structure.right.count == 0
                     ? "$V^*$"
                     : "a complement of $R^*$ in $V^*$ that $A$ maps into its image under $E$",
                 l->form->structure.finite_size);
    if (l->drawn)
        write_finite_map(l);
    dc_say(l->d, "$\\det(sI - T) =");
    for (slong i = 0; i < spectrum->count; i++) {
        const dc_eigenfactor *factor = &spectrum->items[i];
        slong multiplicity = 0;
        for (slong k = 0; k < factor->blocks.count; k++)
            multiplicity += factor->blocks.items[k];
        dc_say(l->d, "$ $");
        dc_say_factor(l->d, l->form, factor, "s");
        if (multiplicity > 1)
            dc_say(l->d, "^{%ld}", multiplicity);
    }
    dc_paragraph(l->d, "$");
    dc_write_factors(l->d, l->form);
    dc_paragraph(l->d, "For each irreducible factor $p$, the rank of $p(T)^k$ lies below that of "
                       "$p(T)^{k-1}$ by the degree of $p$ for each block $J_j$ with $j \\ge k$. "
                       "Let $K_k$ be $B$ times the kernel of $p(T)^k$.");
    for (slong i = 0; i < spectrum->count; i++)
        write_kernels(l, &spectrum->items[i]);
}

/* E q_j or A q_j as a combination of the columns of W. */
static void say_image(dc_document *d, const fmpq_mat_t canonical, char map, const dc_block *b,
                      slong j)
{
    bool first = true;
    dc_say(d, "%c q_{%ld} = ", map, j + 1);
    for (slong i = b->row; i < b->row + b->rows; i++) {
        if (fmpq_is_zero(fmpq_mat_entry(canonical, i, j)))
            continue;
        dc_say_coefficient(d, fmpq_mat_entry(canonical, i, j), first, false);
        dc_say(d, "u_{%ld}", i + 1);
        first = false;
    }
    dc_say(d, "%s", first ? "0" : "");
}

static void write_chain(const lecture *l, const dc_block *b)
{
    static const char *const origins[] = {
        [DC_RIGHT_BLOCK] = "starts in $R_1$ and ends in $\\ker A$",
        [DC_LEFT_BLOCK] = "lies outside $V^* + W^*$",
        [DC_FINITE_BLOCK] = "starts in $K_1$ and climbs through the kernels",
        [DC_INFINITE_BLOCK] = "starts in $W_1$ and climbs through the $W_k$",
    };
    dc_say(l->d, "$");
    dc_say_block(l->d, l->form, b);
    if (b->columns == 0)
        dc_paragraph(l->d, "$ has no chain; $u_{%ld}$ only completes the basis.", b->row + 1);
    else
        dc_paragraph(l->d, "$: the chain %s.", origins[b->kind]);
    for (slong j = b->column; j < b->column + b->columns; j++) {
        dc_say(l->d, "q_{%ld} = (", j + 1);
        for (slong i = 0; i < fmpq_mat_nrows(l->form->q); i++) {
            dc_say(l->d, "%s", i > 0 ? ",\\allowbreak " : "");
            dc_say_number(l->d, fmpq_mat_entry(l->form->q, i, j));
        }
        dc_say(l->d, "), \\qquad ");
        say_image(l->d, l->form->e, 'E', b, j);
        dc_say(l->d, ", \\qquad ");
        say_image(l->d, l->form->a, 'A', b, j);
        dc_document_formula(l->d);
    }
}

static void write_chains(lecture *l)
{
    begin_step(l, "Choosing the bases");
    dc_paragraph(l->d, "Each block asks for a chain of vectors $q_j$, with images $u_i$ under $E$ "
                       "and $A$ that follow the block's pattern. These are linear equations; we "
                       "take short solutions that are independent of the other chains.");
    for (slong i = 0; l->drawn && i < l->form->blocks.count; i++)
        write_chain(l, &l->form->blocks.items[i]);
    dc_paragraph(l->d, "The $q_j$ are the columns of $Q$. The $u_i$ are those of a matrix $U$, and "
                       "$P = U^{-1}$.");
    if (l->drawn) {
        fmpq_mat_t images;
        fmpq_mat_init_set(images, l->form->p);
        fmpq_mat_inv(images, l->form->p);
        dc_say(l->d, "U =");
        draw_matrix(l->d, images);
        fmpq_mat_clear(images);
    }
}

void dc_write_form_steps(dc_document *d, const dc_form *form)
{
    lecture l = {.d = d, .form = form};
    l.drawn = FLINT_MAX(fmpq_mat_nrows(form->e), fmpq_mat_ncols(form->e)) <= LARGEST_DRAWN;
    l.singular = form->structure.right.count + form->structure.left.count > 0;
    write_pencil(&l);
    write_sequences(&l);
    if (l.singular)
        write_intersections(&l);
    write_counts(&l);
    if (form->structure.finite_size > 0)
        write_finite_part(&l);
    write_chains(&l);
}
