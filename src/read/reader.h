/* What the parts of the .dae reader share.

   Declarations are noted first and evaluated when their value is first needed, so their order is
   free. Expressions are evaluated as they are parsed. A function that returns null or false has
   set the reader's status and the message, and takes a null operand as a failure to pass on. */
#ifndef DC_READ_READER_H
#define DC_READ_READER_H

#include "model/model.h"
#include "read/tokens.h"
#include "read/value.h"

typedef enum {
    DC_NAME_UNKNOWN,
    DC_NAME_INPUT,
    DC_NAME_OUTPUT,
    DC_NAME_PARAMETER,
    DC_NAME_ASSIGNED /* in matrix form */
} dc_name_kind;

typedef struct {
    char *text;
    dc_name_kind kind;
    const dc_token *token; /* in its declaration; null for the x of matrix form */
    dc_script setting;     /* name=value, if that overrides the declaration */
    const dc_value *value; /* null until it is evaluated */
    bool numbered;         /* its entries have the names x1, x2, .. */
    bool evaluating;
} dc_name;

typedef struct {
    dc_context *context;
    dc_status status;
    dc_pool *pool;
    dc_model *model; /* null outside a model file */
    dc_script file;

    const dc_script *script; /* the file or a setting */
    const dc_token *at;
    int depth;
    slong signals; /* how often an unknown, input or output has been named */

    dc_name *names;
    slong name_count;
    slong *slots, slot_count; /* open addressing: a position in names + 1, or 0 */

    dc_value **values; /* all that were made */
    slong value_count, entry_count;
    dc_nodes measured; /* the nodes that are within the limits, and their sizes as trees */
    slong *sizes, size_count;
    slong checks; /* calls of dc_checked, which reports progress now and then */
} dc_reader;

/* reader.c */

/* The reader must be cleared whatever the status. It stands at the first token of the text. */
dc_status dc_reader_init(dc_reader *r, dc_pool *pool, const char *name, const char *text,
                         size_t size, dc_context *context);
void dc_reader_clear(dc_reader *r);

void dc_reader_explain(dc_reader *r, dc_status status, const dc_token *at, const char *format, ...)
    DC_PRINTF(4, 5);

/* Fail at a token of the current script, and give null. */
#define dc_stop(r, status, ...) (dc_reader_explain(r, status, __VA_ARGS__), NULL)
#define dc_refuse(r, ...) dc_stop(r, DC_BAD_INPUT, __VA_ARGS__)

/* The same for a function that gives false. */
#define dc_reject(r, ...) (dc_reader_explain(r, DC_BAD_INPUT, __VA_ARGS__), false)

/* Moves past the next token if it is of this kind. */
bool dc_accept(dc_reader *r, int kind);

/* The same, but any other token is an error that names what was expected. */
bool dc_expect(dc_reader *r, int kind, const char *expected);
bool dc_reader_progress(dc_reader *r);

/* e, if it is defined and within the limits. */
const dc_expr *dc_checked(dc_reader *r, const dc_token *at, const dc_expr *e);

/* Whether e is small enough for its derivative to be taken. */
bool dc_can_differentiate(dc_reader *r, const dc_token *at, const dc_expr *e);

/* Whether a matrix of this size, with so many entries, would be within the limits. */
bool dc_has_room(dc_reader *r, const dc_token *at, slong rows, slong columns, slong entries);

/* Takes over a new value, and returns it if all its entries pass dc_checked. */
const dc_value *dc_keep_value(dc_reader *r, const dc_token *at, dc_value *value);
const dc_value *dc_keep_scalar(dc_reader *r, const dc_token *at, const dc_expr *e);

/* The entry of a scalar. `what` names it in the message if the value is not one. */
const dc_expr *dc_require_scalar(dc_reader *r, const dc_token *at, const dc_value *value,
                                 const char *what);

/* A value as a number of rows or columns, or -1. */
slong dc_require_size(dc_reader *r, const dc_token *at, const dc_value *value);

/* scalars.c: operations that are refused where they are proved to be undefined. */

const dc_expr *dc_checked_power(dc_reader *r, const dc_token *at, const dc_expr *base,
                                const dc_expr *exponent);
const dc_expr *dc_checked_call(dc_reader *r, const dc_token *at, dc_function function,
                               const dc_expr *argument);
const dc_expr *dc_checked_shift(dc_reader *r, const dc_token *at, const dc_expr *e,
                                const dc_expr *time);

/* The derivative of e, which must be proved continuous at its steps. */
const dc_expr *dc_checked_derivative(dc_reader *r, const dc_token *at, const dc_expr *e);

/* operators.c */

/* A term of a sum. It is subtracted if its sign is a - or an =. */
typedef struct {
    const dc_token *sign;
    const dc_value *value;
} dc_summand;

const dc_value *dc_op_add(dc_reader *r, const dc_summand *terms, slong count);
const dc_value *dc_op_negate(dc_reader *r, const dc_token *at, const dc_value *a);
const dc_value *dc_op_multiply(dc_reader *r, const dc_token *at, const dc_value *a,
                               const dc_value *b);
const dc_value *dc_op_divide(dc_reader *r, const dc_token *at, const dc_value *a,
                             const dc_value *b);
const dc_value *dc_op_raise(dc_reader *r, const dc_token *at, const dc_value *a, const dc_value *b);
const dc_value *dc_op_differentiate(dc_reader *r, const dc_token *at, const dc_value *a);
const dc_value *dc_op_shift(dc_reader *r, const dc_token *at, const dc_value *a,
                            const dc_expr *time);

/* parse.c, literal.c and builtins.c: each reads from the next token on. */

const dc_value *dc_parse_expression(dc_reader *r);
const dc_value *dc_parse_literal(dc_reader *r);
const dc_value *dc_parse_builtin(dc_reader *r);

/* Reads [lower, upper], of scalars or vectors whose ends have at most the given dependence bits. */
bool dc_parse_interval(dc_reader *r, const dc_value *ends[2], unsigned allowed);

/* Requires lower <= upper as far as they are constants, and makes them one node if equal. */
bool dc_order_ends(dc_reader *r, const dc_token *at, const dc_expr *lower, const dc_expr **upper);

/* Requires that a value has at most the given dependence bits. */
bool dc_require_free(dc_reader *r, const dc_token *at, const dc_value *value, unsigned allowed,
                     const char *what);

/* The name of built-in number k, or null past the last. */
const char *dc_builtin_name(slong k);

/* names.c */

dc_name *dc_find_name(const dc_reader *r, const char *text, slong length);

/* Adds a name that is new. This moves the others. */
dc_name *dc_add_name(dc_reader *r, const char *text, slong length, dc_name_kind kind);

/* The vector that has an entry of this name, such as x for x2, and the entry's position. Null with
   the status DC_OK if there is none. */
const dc_name *dc_find_owner(dc_reader *r, slong *position, const char *text, slong length);

/* The value and kind of the declared name at a token. Null with the status DC_OK if it is none. */
const dc_value *dc_look_up(dc_reader *r, dc_name_kind *kind, const dc_token *token);

/* Fails at a name that is not declared, with a guess at what was meant. */
void dc_explain_undeclared(dc_reader *r, const dc_token *token);

/* The closest of the candidates offered for a mistyped word, if one is close. */
typedef struct {
    const dc_token *word;
    const char *best;
    slong distance;
} dc_guess;

void dc_guess_offer(dc_guess *guess, const char *candidate);

/* declarations.c */

/* Notes the names of a declaration from the next token on, and moves to its end. */
bool dc_note_declaration(dc_reader *r, dc_name_kind kind);
bool dc_note_setting(dc_reader *r, const char *setting);

/* The value of a name, which is evaluated if this is its first use. */
const dc_value *dc_name_value(dc_reader *r, dc_name *name);

/* Evaluates every name, and adds the outputs to the model. */
bool dc_evaluate_names(dc_reader *r);

/* conditions.c: each reads the rest of its line. `given` collects what has a value. */

bool dc_parse_time(dc_reader *r);
bool dc_parse_init(dc_reader *r, dc_nodes *given);
bool dc_parse_history(dc_reader *r, dc_nodes *given);

/* statements.c */

/* Lowers a model that was read with this status. On any failure, frees it and gives null. */
dc_status dc_finish_model(dc_model **model, dc_status status, dc_context *context);

/* matrix_form.c */

/* Declares x, once the other names are noted. */
bool dc_note_matrix_form(dc_reader *r);

/* Adds the equations E x' = A x + f, once the names are evaluated. */
bool dc_finish_matrix_form(dc_reader *r);

/* Adds E x' = A x + f, for matching sizes. A null e is the identity and a null f is zero. */
dc_status dc_add_matrix_equations(dc_model *model, const dc_value *e, const dc_value *a,
                                  const dc_value *x, const dc_value *f, dc_context *context);

#endif
