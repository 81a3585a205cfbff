/* daecert: proved structure and verified solutions of differential-algebraic equations.

   Outputs come first, and the context last. A function that returns a status other than DC_OK
   leaves its outputs null, unless it says otherwise, and the reason in the context. A result
   borrows its model, which must outlive it. Objects that share a model or a context belong to one
   thread at a time. Every function named *_free accepts null. */
#ifndef DAECERT_H
#define DAECERT_H

#include "analysis.h"
#include "certificate.h"
#include "context.h"
#include "form.h"
#include "model.h"
#include "redundancy.h"
#include "solution.h"

#endif
