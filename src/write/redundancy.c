#include <daecert/redundancy.h>

#include "base/limits.h"
#include "reduce/redundancy.h"
#include "write/split_parts.h"

static dc_status parse(dc_model **model, const char *name, dc_text *source, dc_context *context)
{
    dc_status status =
        dc_model_parse(model, name, dc_text_view(source), source->size, NULL, context);
    dc_text_clear(source);
    return status;
}

/* Reads one matrix alone, for its size and so that an error names it. */
static dc_status measure(slong size[2], const char *name, const char *matrix, dc_context *context)
{
    if (matrix == NULL)
        return dc_fail(context, DC_BAD_INPUT, "the matrix %s is missing", name);
    dc_text source = {0};
    dc_model *model;
    dc_text_printf(&source, "A = %s\nE = A\n", matrix);
    dc_status status = parse(&model, name, &source, context);
    if (status != DC_OK)
        return status;
    size[0] = model->row_count;
    size[1] = model->column_count;
    dc_model_free(model);
    if (FLINT_MAX(size[0], size[1]) > DC_MAX_FORM_SIZE)
        return dc_fail(context, DC_LIMIT, "%s has more than %d rows or columns", name,
                       DC_MAX_FORM_SIZE);
    return DC_OK;
}

/* The model 0 = [P; Q] x. Its first line is the span, so that an error there names line 1. */
static dc_status read_pair(dc_model **model, slong *p_rows, const char *p, const char *q,
                           const char *span, dc_context *context)
{
    slong p_size[2] = {0}, q_size[2] = {0};
    dc_status status = measure(p_size, "P", p, context);
    if (status == DC_OK)
        status = measure(q_size, "Q", q, context);
    if (status != DC_OK)
        return status;
    if (p_size[1] != q_size[1])
        return dc_fail(context, DC_BAD_INPUT, "P has %ld columns, but Q has %ld; make them equal",
                       p_size[1], q_size[1]);
    *p_rows = p_size[0];
    dc_text source = {0};
    if (span != NULL)
        dc_text_printf(&source, "time %s\n", span);
    dc_text_printf(&source, "param P = %s\nparam Q = %s\nvar x[%ld]\n0 = P*x\n0 = Q*x\n", p, q,
                   p_size[1]);
    status = parse(model, "span", &source, context);
    if (status == DC_OK &&
        ((*model)->row_count != p_size[0] + q_size[0] || (*model)->column_count != p_size[1] ||
         ((*model)->traits & ~(unsigned)(DC_IRRATIONAL | DC_VARYING))))
        return dc_fail(context, DC_BAD_INPUT,
                       "P and Q must be matrices of functions of t alone, and the span two times");
    return status;
}

static json_t *overlap_json(const dc_overlap *overlap)
{
    const dc_stretch *stretch = &overlap->stretch;
    json_t *json = dc_json_stretch(stretch);
    json_t *points = stretch->located ? json_array() : json_null();
    for (slong i = 0; i < stretch->cuts.count; i++) {
        const dc_rank_drop *drop = &overlap->drops[i];
        json_array_append_new(points, json_pack("{sosososo}", "t",
                                                dc_json_enclosure(&stretch->cuts.items[i].where),
                                                "pole", dc_json_truth(drop->pole), "rank_Q_drops",
                                                dc_json_truth(drop->q_drops), "rank_PQ_drops",
                                                dc_json_truth(drop->all_drop)));
    }
    json_object_set_new(json, "points", points);
    json_object_set_new(json, "rank_Q", json_integer(overlap->q_rank));
    json_object_set_new(json, "rank_PQ", json_integer(overlap->q_rank + overlap->rows.s->rows));
    json_object_set_new(json, "S", dc_json_functions(stretch, overlap->rows.s));
    json_object_set_new(json, "Z1", dc_json_functions(stretch, overlap->rows.z1));
    json_object_set_new(json, "Z2", dc_json_functions(stretch, overlap->rows.z2));
    return json;
}

static const char *describe(const dc_rank_drop *drop)
{
    if (drop->pole != DC_NO)
        return drop->pole == DC_YES ? "an entry of $P$ or $Q$ has a pole, or its domain ends"
                                    : "it is undecided whether $P$ and $Q$ are defined";
    if (drop->q_drops == DC_YES)
        return drop->all_drop == DC_YES ? "the ranks of $Q$ and $[P; Q]$ drop"
                                        : "the rank of $Q$ drops";
    if (drop->all_drop == DC_YES)
        return "the rank of $[P; Q]$ drops";
    return drop->q_drops == DC_NO && drop->all_drop == DC_NO
               ? "no rank drops, but these formulas are not proved"
               : "it is undecided whether a rank drops";
}

static void write_overlap(dc_document *d, const dc_overlap *overlap)
{
    const dc_stretch *stretch = &overlap->stretch;
    dc_paragraph(d,
                 "$Q$ has rank %ld and $[P; Q]$ has rank %ld. $[S; Z_1]$ is invertible, "
                 "$Z_1 P + Z_2 Q = 0$, and the rows of $S P$ are independent of each other and of "
                 "those of $Q$.",
                 overlap->q_rank, overlap->q_rank + overlap->rows.s->rows);
    dc_write_intervals(d, stretch, "This holds");
    for (slong i = 0; i < stretch->cuts.count; i++) {
        dc_say(d, "At $t = ");
        dc_say_point(d, stretch, &stretch->cuts.items[i]);
        dc_paragraph(d, "$, %s.", describe(&overlap->drops[i]));
    }
    const char *const labels[] = {"S", "Z_1", "Z_2"};
    const dc_mat *const matrices[] = {overlap->rows.s, overlap->rows.z1, overlap->rows.z2};
    for (int i = 0; i < 3; i++) {
        dc_say(d, "%s", labels[i]);
        dc_write_functions(d, stretch, matrices[i], (dc_rules){0});
    }
}

static dc_status write_pieces(char **text, const dc_model *model, slong p_rows, dc_format format,
                              dc_context *context)
{
    dc_pieces pieces;
    slong count;
    dc_status status = dc_stretches_find(&pieces, &count, model, context);
    json_t *json = dc_json_result(), *results = json_array();
    dc_document d;
    dc_document_begin(&d, format, "Hidden redundancy", "(P, Q)");
    for (slong i = 0; i < count && status == DC_OK; i++) {
        dc_overlap overlap;
        status = dc_overlap_init(&overlap, model, p_rows, &pieces, i, context);
        if (status == DC_OK && format == DC_FORMAT_JSON) {
            json_array_append_new(results, overlap_json(&overlap));
        } else if (status == DC_OK) {
            if (count > 1)
                dc_write_piece_heading(&d, &overlap.stretch);
            write_overlap(&d, &overlap);
        }
        dc_overlap_clear(&overlap);
    }
    dc_pieces_clear(&pieces);
    dc_json_add_pieces(json, results);
    char *forms[] = {dc_document_finish(&d), dc_json_finish(json)};
    if (status == DC_OK)
        *text = dc_string_copy(forms[format == DC_FORMAT_JSON]);
    dc_string_free(forms[0]);
    dc_string_free(forms[1]);
    return status;
}

dc_status dc_redundancy_write(char **text, const char *p, const char *q, const char *span,
                              dc_format format, dc_context *context)
{
    *text = NULL;
    if (format == DC_FORMAT_CSV)
        return dc_fail(context, DC_UNSUPPORTED, "a hidden redundancy cannot be written as CSV");
    dc_model *model = NULL;
    slong p_rows = 0;
    dc_status status = read_pair(&model, &p_rows, p, q, span, context);
    if (status == DC_OK)
        status = write_pieces(text, model, p_rows, format, context);
    dc_model_free(model);
    return status;
}
