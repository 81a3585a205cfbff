/* Expressions in t, constants and named symbols.

   An expression is an immutable node owned by a pool, which keeps one node for each distinct
   expression: equal pointers are equal expressions. The constructors fold numbers and collect like
   terms and factors but never expand, so an expression is evaluated much as it was typed. Each
   result equals its formula wherever the formula is defined; t/t becomes 1. */
#ifndef DC_EXPR_EXPR_H
#define DC_EXPR_EXPR_H

#include "base/context.h"

typedef struct dc_pool dc_pool;
typedef struct dc_expr dc_expr;

typedef enum {
    DC_EXPR_NUMBER,   /* number */
    DC_EXPR_TIME,     /* t */
    DC_EXPR_PI,       /* pi */
    DC_EXPR_SYMBOL,   /* a parameter; or derivative `order` of an unknown or input at an argument */
    DC_EXPR_SUM,      /* number + the sum of weight * operand; 2*t is a sum of one operand */
    DC_EXPR_PRODUCT,  /* the product of operand ^ weight, with small non-zero integer weights */
    DC_EXPR_CALL,     /* function(argument) */
    DC_EXPR_UNDEFINED /* the result of dividing by the number 0; it absorbs every operation */
} dc_expr_kind;

typedef enum {
    DC_EXP,
    DC_LOG,
    DC_ROOT, /* the non-negative root of degree `order` of a non-negative argument */
    DC_SIN,
    DC_COS,
    DC_TAN,
    DC_SINH,
    DC_COSH,
    DC_STEP /* 1 where the argument, which is linear in t, is >= 0; else 0 */
} dc_function;

/* What an expression depends on, as bits. The last three are also the roles of symbols. */
typedef enum {
    DC_ON_TIME = 1,
    DC_ON_STEP = 2,
    DC_ON_PARAMETER = 4, /* symbolic or interval */
    DC_ON_INPUT = 8,     /* unspecified */
    DC_ON_UNKNOWN = 16
} dc_dependence;

typedef struct {
    const dc_expr *expr;
    fmpq weight;
} dc_operand;

struct dc_expr {
    dc_expr_kind kind;
    dc_function function;
    unsigned depends; /* dc_dependence bits; 0 for a constant such as sqrt(2)*pi */
    int depth;
    slong id; /* counts up from 0 in the pool; operands have lower ones, and are sorted by it */
    slong symbol, order;
    fmpq number;
    slong count;
    dc_operand operands[];
};

/* The times from start to end, which are constants. A null end is infinity. */
typedef struct {
    const dc_expr *start, *end;
} dc_span;

/* pool.c */

dc_pool *dc_pool_new(void);
void dc_pool_free(dc_pool *pool);

/* Adds a symbol and returns its number, counting up from 0. */
slong dc_pool_declare(dc_pool *pool, const char *name, dc_dependence role);
slong dc_pool_symbols(const dc_pool *pool);
const char *dc_symbol_name(const dc_pool *pool, slong symbol);
dc_dependence dc_symbol_role(const dc_pool *pool, slong symbol);

/* construct.c */

const dc_expr *dc_expr_number(dc_pool *pool, const fmpq_t value);
const dc_expr *dc_expr_si(dc_pool *pool, slong value);
const dc_expr *dc_expr_time(dc_pool *pool);
const dc_expr *dc_expr_pi(dc_pool *pool);
const dc_expr *dc_expr_undefined(dc_pool *pool);

/* A null argument means t. A parameter has order 0 and no argument. */
const dc_expr *dc_expr_symbol(dc_pool *pool, slong symbol, slong order, const dc_expr *argument);

const dc_expr *dc_expr_neg(dc_pool *pool, const dc_expr *a);
const dc_expr *dc_expr_add(dc_pool *pool, const dc_expr *a, const dc_expr *b);
const dc_expr *dc_expr_sub(dc_pool *pool, const dc_expr *a, const dc_expr *b);
const dc_expr *dc_expr_mul(dc_pool *pool, const dc_expr *a, const dc_expr *b);
const dc_expr *dc_expr_div(dc_pool *pool, const dc_expr *a, const dc_expr *b);
const dc_expr *dc_expr_scale(dc_pool *pool, const dc_expr *a, const fmpq_t factor);

/* A power of a number that would pass DC_MAX_NUMBER_BITS is left unevaluated. */
const dc_expr *dc_expr_pow(dc_pool *pool, const dc_expr *base, slong exponent);

/* A long sum, collected term by term and built once. Zero-initialise it. */
typedef struct {
    dc_operand *terms;
    slong count;
} dc_sum;

/* Adds weight * term; a null weight is 1. */
void dc_sum_add(dc_sum *sum, const dc_expr *term, const fmpq *weight);

/* Returns the sum and empties it. */
const dc_expr *dc_sum_take(dc_sum *sum, dc_pool *pool);

static inline bool dc_expr_is_number(const dc_expr *e)
{
    return e->kind == DC_EXPR_NUMBER;
}

/* Whether e is the number 0 itself. expr/decide.h finds the zeros that take a proof. */
static inline bool dc_expr_is_zero(const dc_expr *e)
{
    return dc_expr_is_number(e) && fmpq_is_zero(&e->number);
}

/* The argument of a call, an unknown or an input. */
static inline const dc_expr *dc_argument(const dc_expr *e)
{
    return e->operands[0].expr;
}

/* The exponent of a product's operand. */
static inline slong dc_exponent(const dc_operand *factor)
{
    return fmpz_get_si(fmpq_numref(&factor->weight));
}

/* call.c */

const dc_expr *dc_expr_root(dc_pool *pool, const dc_expr *a, slong degree);

/* DC_ROOT here is the square root. */
const dc_expr *dc_expr_call(dc_pool *pool, dc_function function, const dc_expr *argument);
const char *dc_function_name(dc_function function);

/* rewrite.c */

/* d/dt, away from the jumps of step, whose derivative is taken as 0. */
const dc_expr *dc_expr_derivative(dc_pool *pool, const dc_expr *e);

/* Returns what stands in place of a node, or null to rebuild it from its rewritten operands. */
typedef const dc_expr *(*dc_rewrite_rule)(void *data, const dc_expr *node);

/* Applies the rule from the top down, once to each distinct node that has one of the bits. */
const dc_expr *dc_expr_rewrite(dc_pool *pool, const dc_expr *e, unsigned bits, dc_rewrite_rule rule,
                               void *data);

/* e with time in place of t. Use dc_expr_value for a point, where e may be undefined. */
const dc_expr *dc_expr_shift(dc_pool *pool, const dc_expr *e, const dc_expr *time);

/* nodes.c */

/* A set of nodes in order of insertion. Zero-initialise it. */
typedef struct {
    const dc_expr **items;
    slong count;
    slong *slots, slot_count;
} dc_nodes;

/* The node's position in the set, or -1. */
slong dc_nodes_find(const dc_nodes *nodes, const dc_expr *node);

/* The node's position in the set, at whose end it is added if it is new. */
slong dc_nodes_add(dc_nodes *nodes, const dc_expr *node);

/* Adds e and all its parts, each after its operands, and returns the position of e. */
slong dc_nodes_collect(dc_nodes *nodes, const dc_expr *e);

/* Whether one of the nodes holds a root or logarithm of a function of t. Without these they are
   meromorphic: defined but at isolated points, and zero on an interval only if zero throughout. */
bool dc_nodes_may_branch(const dc_nodes *nodes);
void dc_nodes_clear(dc_nodes *nodes);

/* print.c */

/* e in the model language, which reads it back as the same function. */
void dc_text_expr(dc_text *text, const dc_pool *pool, const dc_expr *e);

/* Appends the next term, coefficient * name, of a linear combination, with its sign. A null name
   stands for 1. */
void dc_text_term(dc_text *text, const dc_pool *pool, const dc_expr *coefficient, const char *name,
                  bool first);

#endif
