/* Faults, and the fields of a certificate. */
#include "check/checker.h"

#include <string.h>

#include "read/number.h"

enum {
    MAX_PRIME_BITS = 53 /* what dc_accumulator can add up */
};

static DC_PRINTF(3, 0) void record(dc_checker *c, dc_status status, const char *format,
                                   va_list arguments)
{
    dc_text reason = {0};
    dc_text_vprintf(&reason, format, arguments);
    c->status = dc_fail(c->context, status, "%s", dc_text_view(&reason));
    dc_text_clear(&reason);
}

bool dc_require(dc_checker *c, bool condition, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (c->status == DC_OK && !condition)
        record(c, DC_REFUTED, format, arguments);
    va_end(arguments);
    return c->status == DC_OK;
}

bool dc_demand(dc_checker *c, bool condition, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (c->status == DC_OK && !condition)
        record(c, DC_BAD_INPUT, format, arguments);
    va_end(arguments);
    return c->status == DC_OK;
}

bool dc_proceed(dc_checker *c)
{
    if (c->status == DC_OK)
        c->status = dc_progress(c->context, "checking the certificate", -1);
    return c->status == DC_OK;
}

const json_t *dc_get_member(dc_checker *c, const json_t *object, const char *key, json_type type)
{
    static const char *const names[] = {[JSON_OBJECT] = "an object",
                                        [JSON_ARRAY] = "an array",
                                        [JSON_STRING] = "a string",
                                        [JSON_INTEGER] = "an integer"};
    const json_t *member = json_object_get(object, key);
    bool fits = member != NULL && json_typeof(member) == type;
    return dc_demand(c, fits, "'%s' must be there, and be %s", key, names[type]) ? member : NULL;
}

slong dc_get_integer(dc_checker *c, const json_t *json, slong least, slong most, const char *what)
{
    json_int_t value = json_integer_value(json);
    bool fits = json_is_integer(json) && least <= value && value <= most;
    return dc_demand(c, fits, "%s must be an integer from %ld to %ld here", what, least, most)
               ? (slong)value
               : 0;
}

/* Reads a string that holds nothing but the given characters as the model's reader would. */
static void get_number(fmpq_t value, dc_checker *c, const json_t *json, const char *characters,
                       const char *example)
{
    char *text = (char *)json_string_value(json);
    size_t size = json_string_length(json);
    bool read = c->status == DC_OK && size > 0 && strspn(text, characters) == size &&
                dc_read_number(value, &(dc_source){text, text}, text, text + size, '.',
                               c->context) == DC_OK;
    if (!dc_demand(c, read, "a number must be a string such as \"%s\"", example))
        fmpq_zero(value);
}

void dc_get_rational(fmpq_t value, dc_checker *c, const json_t *json)
{
    get_number(value, c, json, "0123456789-/", "-3/4");
}

void dc_get_decimal(fmpq_t value, dc_checker *c, const json_t *json)
{
    get_number(value, c, json, "0123456789-+.e", "-1.5e-3");
}

nmod_t dc_get_prime(dc_checker *c, const json_t *object)
{
    fmpq_t value;
    fmpq_init(value);
    const fmpz *prime = fmpq_numref(value);
    dc_get_rational(value, c, dc_get_member(c, object, "prime", JSON_STRING));
    bool usable = dc_demand(c,
                            fmpz_is_one(fmpq_denref(value)) && fmpz_sgn(prime) > 0 &&
                                fmpz_bits(prime) <= MAX_PRIME_BITS,
                            "'prime' must be a positive integer below 2^%d", MAX_PRIME_BITS) &&
                  dc_require(c, n_is_prime(fmpz_get_ui(prime)), "its modulus is not a prime");
    nmod_t mod;
    nmod_init(&mod, usable ? fmpz_get_ui(prime) : 2);
    fmpq_clear(value);
    return mod;
}

void dc_get_vectors(dc_sparse *rows, dc_checker *c, const json_t *array, slong length)
{
    slong count = (slong)json_array_size(array);
    bool fits = dc_demand(c, count <= length, "a list has more than %ld vectors", length);
    dc_sparse_init(rows, fits ? count : 0, length);
    fmpq_t value;
    fmpq_init(value);
    for (slong i = 0; i < rows->rows; i++) {
        const json_t *vector = json_array_get(array, (size_t)i);
        dc_demand(c, json_is_array(vector), "a vector must be an array of indices and numbers");
        slong index = -1;
        for (size_t k = 0; c->status == DC_OK && k < json_array_size(vector); k += 2) {
            index = dc_get_integer(c, json_array_get(vector, k), index + 1, length - 1,
                                   "the index of an entry");
            dc_get_rational(value, c, json_array_get(vector, k + 1));
            dc_sparse_append(rows, i, index, value);
        }
    }
    fmpq_clear(value);
}
