/* Matrices of strings, drawn aligned and with their blocks ruled off. */
#ifndef DC_WRITE_GRID_H
#define DC_WRITE_GRID_H

#include "write/document.h"

typedef struct {
    char *label;
    slong rows, columns;
    char **cells;                   /* row after row; a null one is a zero outside all blocks */
    bool *rule_above, *rule_before; /* by row and by column, with one to spare */
} dc_grid;

/* The document's line becomes the label, such as "P =". */
void dc_grid_init(dc_grid *grid, dc_document *d, slong rows, slong columns);

/* The same, filled with numbers. */
void dc_grid_init_numbers(dc_grid *grid, dc_document *d, const fmpq_mat_t m);

/* The document's line becomes a cell. */
void dc_grid_set(dc_grid *grid, dc_document *d, slong row, slong column);

/* Draws the grids, side by side as far as they fit, and releases them. A wide one is cut into
   panels; of a very large one only a corner is drawn, with a remark that --json has it all. */
void dc_document_grids(dc_document *d, dc_grid *grids, slong count);

#endif
