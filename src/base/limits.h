/* The limits past which work is refused with DC_LIMIT. docs/limits.md lists them. */
#ifndef DC_BASE_LIMITS_H
#define DC_BASE_LIMITS_H

enum {
    DC_MAX_SIZE = 2000000,          /* rows or columns of a matrix; unknowns; equations */
    DC_MAX_FILL = 1 << 26,          /* entries stored by one sparse elimination */
    DC_MAX_ENTRIES = 30000000,      /* non-zero entries of the matrices in a model */
    DC_MAX_FILE_BYTES = 1 << 29,    /* of a text that is read */
    DC_MAX_TERMS = 10000000,        /* nodes of an expression in a model, written out as a tree */
    DC_MAX_DERIVED = 50000,         /* the same, for one that takes a prime */
    DC_MAX_STATES = 2000,           /* differential unknowns of a system to be solved */
    DC_MAX_EIGENVALUES = 2000,      /* finite eigenvalues that are found on request */
    DC_MAX_NESTING = 500,           /* depth of an expression as it is read */
    DC_MAX_NUMBER_BITS = 1 << 22,   /* numerator or denominator of a number in a model */
    DC_MAX_DEGREE = 100000,         /* integer power of anything but a number */
    DC_MAX_DERIVATIVE = 100,        /* order of a derivative in a model */
    DC_MAX_FORM_SIZE = 300,         /* rows or columns of a pencil whose canonical form is found */
    DC_MAX_CHAIN_WORK = 2000000,    /* columns of one of its blocks, times the pencil's entries */
    DC_MAX_FORM_BITS = 400000000,   /* estimated size of a transformation to that form */
    DC_MAX_STEPS = 1000000,         /* in one pass of the integrator, failed ones included */
    DC_MAX_TOLERANCE_DIGITS = 5000, /* the least tolerance is 1e-5000 */
    DC_MAX_PRECISION = 1 << 16      /* bits of a ball's midpoint */
};

#endif
