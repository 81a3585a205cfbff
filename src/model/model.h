/* A model in memory: what its file says, and the first-order system that this comes to.

   A reader declares symbols in the pool (unknowns in column order), fills in the statements, and
   calls dc_model_lower. */
#ifndef DC_MODEL_MODEL_H
#define DC_MODEL_MODEL_H

#include <daecert/model.h>

#include "expr/expr.h"
#include "linalg/sparse.h"

/* An equation as written: residual = left side - right side. */
typedef struct {
    const dc_expr *residual;
    slong line; /* in the model's file; 0 if it has none of its own */
} dc_equation;

typedef struct {
    char *name;
    const dc_expr *value;
} dc_output;

/* Derivative `order` of a symbol lies between two constants, which are one node for a point. */
typedef struct {
    slong symbol, order;
    const dc_expr *lower, *upper;
} dc_range;

typedef struct {
    slong symbol;
    const dc_expr *value;
} dc_history;

/* An unknown of the first-order system: a declared unknown, or a derivative of one. */
typedef struct {
    slong symbol, order;
    char *name; /* such as x or x' */
} dc_column;

typedef struct {
    slong column;
    const dc_expr *coefficient;
} dc_term;

/* Terms in ascending columns, none of them with the number 0. */
typedef struct {
    dc_term *items;
    slong count;
} dc_terms;

/* Appends a term, unless its coefficient is the number 0. */
void dc_terms_add(dc_terms *terms, slong column, const dc_expr *coefficient);

/* Sorts terms that were added in any order, and adds up those of one column. */
void dc_terms_collect(dc_terms *terms, dc_pool *pool);

/* Adds the coefficients that are not numbers to a set. */
void dc_terms_generators(dc_nodes *generators, const dc_terms *terms);

/* One row of E x' = A x + f. What is delayed or nonlinear in the unknowns is part of f. */
typedef struct {
    dc_terms e, a;
    const dc_expr *f;
    unsigned traits; /* dc_trait bits */
} dc_model_row;

void dc_model_rows_free(dc_model_row *rows, slong count);

/* Adds the rows' coefficients in E and A that are not numbers to a set. */
void dc_model_rows_generators(dc_nodes *generators, const dc_model_row *rows, slong count);

/* The ways in which a model goes beyond a rational pencil with a forcing term, as bits. */
typedef enum {
    DC_IRRATIONAL = 1, /* a coefficient is a constant such as pi */
    DC_VARYING = 2,    /* a coefficient depends on t */
    DC_PARAMETRIC = 4, /* an equation holds a symbolic or interval parameter */
    DC_MODULATED = 8,  /* a coefficient holds an unspecified input */
    DC_DELAYED = 16,
    DC_NONLINEAR = 32
} dc_trait;

struct dc_model {
    char *name;
    dc_pool *pool;

    /* The statements. Each array grows by dc_append. */
    dc_equation *equations;
    slong equation_count;
    dc_output *outputs;
    slong output_count;
    dc_range *initial;
    slong initial_count;
    dc_range *intervals; /* of the interval parameters */
    slong interval_count;
    dc_history *history;
    slong history_count;
    dc_span span; /* from 0 without end, unless the model has a time line */

    /* The first-order system. The declared unknowns and the equations come first, in their order.
       Each further column is a derivative, and each further row defines one of these. */
    dc_column *columns;
    slong column_count;
    dc_model_row *rows;
    slong row_count;
    slong *first_column, *first_derivative; /* by symbol; see dc_model_column */
    unsigned traits;
};

/* An empty model, which messages call name. */
dc_model *dc_model_new(const char *name);

/* Builds the first-order system from the statements. */
dc_status dc_model_lower(dc_model *model, dc_context *context);

/* The column that holds a derivative of an unknown, or -1 if none does. */
slong dc_model_column(const dc_model *model, slong symbol, slong order);

/* DC_UNSUPPORTED, naming the first equation concerned, if the model has a trait that is not among
   the allowed ones. The task is what cannot be done, such as "the Kronecker form". */
dc_status dc_model_require(const dc_model *model, unsigned allowed, const char *task,
                           dc_context *context);

/* Initialises E and A of a model without traits. */
void dc_model_pencil(dc_sparse *e, dc_sparse *a, const dc_model *model);

/* How messages name a row: "equation 3 (line 5)", "equation 3", or "the definition of x'". */
void dc_text_row_name(dc_text *text, const dc_model *model, slong row);

#endif
