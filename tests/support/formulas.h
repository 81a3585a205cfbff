/* Printed JSON is read back as matrices of expressions, whose identities are evaluated with balls.
   None of the matrix code under test takes part in that. */
#ifndef TESTS_FORMULAS_H
#define TESTS_FORMULAS_H

#include "model/model.h"
#include "support/command.h"
#include "support/suite.h"

enum {
    MOST = 12 /* rows or columns */
};

typedef struct {
    slong rows, columns;
    const dc_expr *at[MOST][MOST];
} matrix;

extern dc_model *model;    /* set by read_back; the test frees it */
extern const dc_expr *now; /* set by check_intervals */

/* Sets the model to the text and the formulas of the result, which is released. */
json_t *read_back(const char *text, char *result);

matrix zero(slong rows, slong columns);
matrix identity(slong size);
matrix from_json(const json_t *json);
matrix get(const json_t *json, const char *key);
slong number(const json_t *json, const char *key);

/* The model's E, or its A. */
matrix given(bool leading);

matrix block(matrix a, slong row, slong column, slong rows, slong columns);

/* c + sign a b */
matrix add_product(matrix c, slong sign, matrix a, matrix b);

matrix mul(matrix a, matrix b);

/* At the time now. */
void assert_equal(matrix a, matrix b, const char *what);

/* At the time now. */
void assert_full_rank(matrix a, const char *what);

/* Checks each interval at its middle, where the models put the zeros of their pivots, and appends
   it to the summary. */
void check_intervals(dc_text *summary, const json_t *piece, void (*check)(const json_t *));

/* Line breaks count as spaces. Releases the text. */
void assert_says(char *text, const char *part);

#endif
