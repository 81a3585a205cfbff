/* A solution as a table for people. */
#ifndef DC_WRITE_SOLUTION_TABLE_H
#define DC_WRITE_SOLUTION_TABLE_H

#include "solve/solution.h"

/* A new string. The reason for a stop is not part of it. */
char *dc_solution_table(const dc_solution *solution);

#endif
