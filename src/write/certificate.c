/* Certificates, in the format of docs/certificate.md. */
#include <daecert/certificate.h>

#include "base/memory.h"
#include "check/check.h"
#include "linalg/fingerprint.h"
#include "pencil/finite.h"
#include "pencil/minors.h"
#include "reduce/analysis.h"
#include "write/analysis.h"
#include "write/certificate_reduction.h"
#include "write/json.h"

static json_t *word_json(ulong word)
{
    return json_sprintf("%lu", word);
}

static json_t *vectors_json(const dc_sparse *vectors, slong first, slong count)
{
    json_t *array = json_array();
    for (slong i = first; i < first + count; i++) {
        json_t *vector = json_array();
        for (slong k = 0; k < vectors->row[i].count; k++) {
            json_array_append_new(vector, json_integer(vectors->row[i].entries[k].column));
            json_array_append_new(vector, dc_json_rational(&vectors->row[i].entries[k].value));
        }
        json_array_append_new(array, vector);
    }
    return array;
}

static json_t *residues_json(dc_modvec *residues)
{
    json_t *vector = json_array();
    dc_modvec_sort(residues);
    for (slong k = 0; k < residues->count; k++) {
        json_array_append_new(vector, json_integer(residues->items[k].index));
        json_array_append_new(vector, word_json(residues->items[k].value));
    }
    return vector;
}

static json_t *minor_json(const dc_minor *minor)
{
    return json_pack("{soso}", "rows", dc_json_integers(minor->rows, minor->count), "columns",
                     dc_json_integers(minor->columns, minor->count));
}

static json_t *side_json(const dc_chains *chains, dc_side_minors *minors)
{
    json_t *exact = json_array(), *modular = json_array();
    for (slong i = 0; i < chains->count; i++)
        json_array_append_new(
            exact, vectors_json(&chains->vectors, chains->items[i].first, chains->items[i].length));
    for (slong i = 0, at = 0; i < minors->lengths.count; i++) {
        json_t *chain = json_array();
        for (slong k = 0; k < minors->lengths.items[i]; k++)
            json_array_append_new(chain, residues_json(&minors->modular.items[at++]));
        json_array_append_new(modular, chain);
    }
    return json_pack("{sosososo}", "chains", exact, "modular", modular, "starts",
                     minor_json(&minors->starts), "closed", minor_json(&minors->closed));
}

static dc_status add_sizes(json_t *witnesses, const dc_sparse *e, const dc_sparse *a,
                           const dc_structure *structure, dc_context *context)
{
    dc_minors minors;
    dc_status status = dc_minors_init(&minors, e, a, structure, context);
    json_object_set_new(witnesses, "prime", word_json(structure->prime));
    for (dc_side side = DC_RIGHT; status == DC_OK && side < DC_SIDES; side++)
        json_object_set_new(witnesses, side == DC_RIGHT ? "right" : "left",
                            side_json(&structure->chains[side], &minors.sides[side]));
    json_t *pivots = json_array();
    for (slong k = 0; k < DC_COUNT(minors.pivots) && minors.pivots[k].count > 0; k++)
        json_array_append_new(pivots, minor_json(&minors.pivots[k]));
    json_object_set_new(witnesses, "pivots", pivots);
    dc_minors_clear(&minors);
    return status;
}

static dc_status add_finite(json_t *witnesses, const dc_sparse *e, const dc_sparse *a,
                            const dc_structure *structure, dc_context *context)
{
    dc_finite_witness finite;
    dc_minor minor = {0};
    dc_modvecs basis = {0};
    nmod_t mod;
    dc_status status = dc_finite_witness_init(&finite, e, a, structure, WORD_MAX, context);
    nmod_init(&mod, finite.prime);
    dc_modvecs_reduce(&basis, &finite.basis, mod);
    if (status == DC_OK)
        status = dc_minor_find(&minor, &basis, e->columns, mod, context);
    slong size = structure->finite_size;
    if (status == DC_OK)
        json_object_set_new(witnesses, "finite",
                            json_pack("{sosososo}", "prime", word_json(finite.prime), "vectors",
                                      vectors_json(&finite.basis, finite.basis.rows - size, size),
                                      "map", vectors_json(&finite.map, 0, size), "basis",
                                      minor_json(&minor)));
    dc_modvecs_clear(&basis);
    dc_minor_clear(&minor);
    dc_finite_witness_clear(&finite);
    return status;
}

dc_status dc_certificate_write(char **text, const dc_analysis *analysis, dc_context *context)
{
    *text = NULL;
    if (analysis->model->traits != 0)
        return dc_certify_reduction(text, analysis, context);
    dc_sparse e, a;
    dc_model_pencil(&e, &a, analysis->model);
    json_t *claims = dc_analysis_json(analysis), *witnesses = json_object();
    json_t *certificate =
        json_pack("{sisssosososo}", "format", DC_CERTIFICATE_FORMAT, "kind", "pencil",
                  "fingerprint", word_json(dc_fingerprint(&e, &a)), "data",
                  dc_data_json(analysis->model), "claims", claims, "witnesses", witnesses);
    const json_t *factors = json_object_get(json_object_get(claims, "kronecker"), "finite");
    dc_status status = add_sizes(witnesses, &e, &a, &analysis->structure, context);
    if (status == DC_OK && json_array_size(factors) > 0)
        status = add_finite(witnesses, &e, &a, &analysis->structure, context);
    if (status == DC_OK)
        *text = dc_json_finish(certificate);
    else
        json_decref(certificate);
    dc_sparse_clear(&e);
    dc_sparse_clear(&a);
    return status;
}
