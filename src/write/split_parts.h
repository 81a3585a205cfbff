/* Matrices of functions, and the times at which they hold, in documents and in JSON. */
#ifndef DC_WRITE_SPLIT_PARTS_H
#define DC_WRITE_SPLIT_PARTS_H

#include "reduce/split_span.h"
#include "write/grid.h"
#include "write/json.h"

/* Rows of strings in the model language. */
json_t *dc_json_functions(const dc_stretch *stretch, const dc_mat *a);

/* The coefficients of an operator, from that of order 0; null for a null one. */
json_t *dc_json_operator(const dc_stretch *stretch, const dc_mat *a, slong width);

/* An object with "span", "intervals" and "notes". */
json_t *dc_json_stretch(const dc_stretch *stretch);

/* Releases the results of the pieces. One alone joins the object; several go under "pieces". */
void dc_json_add_pieces(json_t *json, json_t *pieces);

/* Where the blocks of a matrix start, with the ends; null for no rules. */
typedef struct {
    const slong *rows, *columns;
    slong count;
} dc_rules;

/* Draws a matrix under the label in the document's line. Long entries are listed instead, and
   very long ones left to the JSON. */
void dc_write_functions(dc_document *d, const dc_stretch *stretch, const dc_mat *a, dc_rules rules);

/* Draws the coefficients of an operator as NAME_0, NAME_1, .. */
void dc_write_operator(dc_document *d, const dc_stretch *stretch, const char *name, const dc_mat *a,
                       slong width);

/* Within a formula: a point, exactly or by its proved digits. */
void dc_say_point(dc_document *d, const dc_stretch *stretch, const dc_point *point);

/* The heading of one piece among several. */
void dc_write_piece_heading(dc_document *d, const dc_stretch *stretch);

/* Paragraphs that say where the subject, such as "The form holds", is true. */
void dc_write_intervals(dc_document *d, const dc_stretch *stretch, const char *subject);

#endif
