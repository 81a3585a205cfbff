/* What the parts of the checker for reductions share. docs/certificate-reduction.md specifies what
   they read, and has the lemmas that they cite.

   An operator is a row whose column k w + j holds the coefficient of derivative k of function j,
   where w is the number of functions that it acts on. */
#ifndef DC_CHECK_SCOPE_H
#define DC_CHECK_SCOPE_H

#include "check/checker.h"
#include "expr/place.h"
#include "linalg/row.h"
#include "model/model.h"

/* Operators on width functions, and as many of their derivatives as were needed so far: row
   k count + i is derivative k of operator i. */
typedef struct {
    dc_rows rows;
    slong count, width;
} dc_tower;

/* A span on which the coefficients do not switch, and a field that holds them and the witnesses. */
typedef struct {
    dc_checker *c;
    dc_pool *pool;
    dc_span span;
    dc_field *field;
    dc_nodes generators;     /* the model's coefficients, and then the certificate's entries */
    slong coefficient_count; /* of the former */
    json_t *positions;       /* of each entry's text among the generators */
    slong most_degree;       /* of an entry */
    bool roots;              /* of functions of t are among the atoms */
    bool branches;           /* a root or logarithm may fail to be analytic inside */
    dc_tower equations;      /* R = E d/dt - A */
} dc_scope;

/* scope.c */

/* Reads one function of t, without steps. Null after a fault. */
const dc_expr *dc_get_function(dc_checker *c, dc_pool *pool, const json_t *json);

/* Makes the field from the rows and from every string in the witnesses. Clear it in any case. */
void dc_scope_init(dc_scope *s, dc_checker *c, const dc_model *model, const dc_model_row *rows,
                   dc_span span, const json_t *witnesses);
void dc_scope_clear(dc_scope *s);

/* Whether x is proved to have only isolated zeros. */
bool dc_is_generic(dc_scope *s, const dc_scalar *x);

/* Appends the vectors of object[key], which has at most `most`, with indices below length. */
void dc_get_rows(dc_rows *rows, dc_scope *s, const json_t *object, const char *key, slong most,
                 slong length);

/* Reads object[key] into a new array for flint_free, and marks its indices in used. They must be
   below length, and not marked yet. */
slong *dc_get_indices(slong *count, bool *used, dc_checker *c, const json_t *object,
                      const char *key, slong length);

/* operators.c */

/* The composition of an operator with those of the tower. Empty after a fault. */
dc_row dc_compose(dc_scope *s, const dc_row *outer, dc_tower *inner);

/* Whether the row is proved to be zero in the columns from first up to last. */
bool dc_cells_vanish(const dc_row *row, slong first, slong last, const dc_field *field);

/* Subtracts 1 from a cell. */
void dc_subtract_unit(dc_row *row, slong column, const dc_field *field);

/* The cells from first up to last, moved to start at column 0. */
dc_row dc_slice(const dc_row *row, slong first, slong last, const dc_field *field);

/* Appends these cells to a row that serves as a mere list of functions. */
void dc_list_cells(dc_row *list, const dc_row *row, slong first, slong last, const dc_field *field);

/* transformation.c */

/* What a transformation proves of an m by n system. The counts are by pass, and each of them
   includes the earlier passes. */
typedef struct {
    slong m, n, pass_count;
    slong *constraints, *conditions;
    dc_row bounded; /* the ranks hold where these functions and the coefficients are finite */
} dc_ranks;

void dc_check_transformation(dc_ranks *ranks, dc_scope *s, dc_tower *equations, const json_t *json);
void dc_ranks_clear(dc_ranks *ranks, const dc_field *field);

/* chart.c */

/* The coefficients of a chart y = C z + H f, z' = M z + L f, as lists. */
typedef struct {
    dc_row frame;   /* C, and those of the free functions' derivatives */
    dc_row motion;  /* M */
    dc_row forcing; /* H and L */
} dc_checked_chart;

void dc_check_chart(dc_checked_chart *chart, dc_scope *s, const dc_ranks *ranks,
                    const json_t *json);
void dc_checked_chart_clear(dc_checked_chart *chart, const dc_field *field);

/* Whether all functions in the list are finite at a place, or in its ball if it is not proved. */
dc_truth dc_list_is_finite(const dc_row *list, const dc_place *place, const dc_field *field);

#endif
