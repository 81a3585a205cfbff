#include "base/decimal.h"

#include <string.h>

enum {
    PLAIN_ZEROS = 5,    /* the most padding zeros that are written instead of an exponent */
    SHORT_DECIMAL = 40, /* digits */
    SMALLEST_EXPONENT = -(1 << 16), /* of 2; a smaller bound is moved out to this, or to 0 */
    LARGEST_EXPONENT = 1 << 20,
    MOST_DIGITS = 100000
};

/* Appends mantissa * 10^exponent. With keep_zeros, every digit of the mantissa is shown and no
   other, so that the last digit gives the accuracy. */
static void add_decimal(dc_text *text, const fmpz_t mantissa, slong exponent, bool keep_zeros)
{
    if (fmpz_is_zero(mantissa)) {
        dc_text_add(text, "0");
        return;
    }
    char *string = fmpz_get_str(NULL, 10, mantissa);
    const char *digits = string + (string[0] == '-');
    slong length = (slong)strlen(digits);
    for (; !keep_zeros && digits[length - 1] == '0'; length--)
        exponent++;
    slong point = length + exponent;

    dc_text_add(text, digits == string ? "" : "-");
    if (exponent > (keep_zeros ? 0 : PLAIN_ZEROS) || point < -PLAIN_ZEROS) {
        dc_text_printf(text, "%c%s%.*se%ld", digits[0], length > 1 ? "." : "", (int)length - 1,
                       digits + 1, point - 1);
    } else if (exponent >= 0) {
        dc_text_bytes(text, digits, length);
        dc_text_repeat(text, "0", exponent);
    } else if (point > 0) {
        dc_text_printf(text, "%.*s.%.*s", (int)point, digits, (int)-exponent, digits + point);
    } else {
        dc_text_add(text, "0.");
        dc_text_repeat(text, "0", -point);
        dc_text_bytes(text, digits, length);
    }
    flint_free(string);
}

/* Sets scaled to x / 10^exponent. */
static void scale_down(fmpq_t scaled, const fmpq_t x, slong exponent)
{
    fmpz_t power;
    fmpz_init_set_ui(power, 10);
    fmpz_pow_ui(power, power, FLINT_ABS(exponent));
    if (exponent >= 0)
        fmpq_div_fmpz(scaled, x, power);
    else
        fmpq_mul_fmpz(scaled, x, power);
    fmpz_clear(power);
}

/* floor(log10 |x|), for x other than 0. */
static slong leading_place(const fmpq_t x)
{
    slong place =
        (slong)fmpz_sizeinbase(fmpq_numref(x), 10) - (slong)fmpz_sizeinbase(fmpq_denref(x), 10) + 1;
    fmpq_t scaled;
    fmpq_init(scaled);
    scale_down(scaled, x, place);
    for (; fmpz_cmpabs(fmpq_numref(scaled), fmpq_denref(scaled)) < 0; place--)
        fmpq_mul_si(scaled, scaled, 10);
    fmpq_clear(scaled);
    return place;
}

/* The lower (side < 0) or upper end of a ball. One too small to expand is moved outward. */
static void ball_end(fmpq_t end, const arb_t x, int side, slong digits)
{
    arf_t bound;
    arf_init(bound);
    (side < 0 ? arb_get_lbound_arf : arb_get_ubound_arf)(bound, x, 4 * digits + 64);
    if (!arf_is_zero(bound) && arf_cmpabs_2exp_si(bound, SMALLEST_EXPONENT) < 0)
        arf_set_si_2exp_si(bound, arf_sgn(bound) == side ? side : 0, SMALLEST_EXPONENT);
    arf_get_fmpq(end, bound);
    arf_clear(bound);
}

/* Whether the ball is too large to be expanded into an exact rational. */
static bool is_huge(const arb_t x)
{
    return arf_cmpabs_2exp_si(arb_midref(x), LARGEST_EXPONENT) > 0 ||
           mag_cmp_2exp_si(arb_radref(x), LARGEST_EXPONENT) > 0;
}

/* Arb finds integers with x inside (middle +/- radius) * 10^exponent. */
static void add_huge_bound(dc_text *text, const arb_t x, int side, slong digits)
{
    fmpz_t middle, radius, exponent;
    fmpz_init(middle);
    fmpz_init(radius);
    fmpz_init(exponent);
    arb_get_fmpz_mid_rad_10exp(middle, radius, exponent, x, digits);
    fmpz_addmul_si(middle, radius, side);
    dc_text_fmpz(text, middle);
    dc_text_add(text, "e");
    dc_text_fmpz(text, exponent);
    fmpz_clear(middle);
    fmpz_clear(radius);
    fmpz_clear(exponent);
}

static void add_bound(dc_text *text, const arb_t x, int side, slong digits)
{
    if (!arb_is_finite(x)) {
        dc_text_add(text, side < 0 ? "-inf" : "inf");
        return;
    }
    if (is_huge(x)) {
        add_huge_bound(text, x, side, digits);
        return;
    }
    fmpq_t end;
    fmpq_init(end);
    ball_end(end, x, side, digits);
    slong place = fmpq_is_zero(end) ? 0 : leading_place(end) - digits + 1;
    scale_down(end, end, place);
    (side < 0 ? fmpz_fdiv_q : fmpz_cdiv_q)(fmpq_numref(end), fmpq_numref(end), fmpq_denref(end));
    add_decimal(text, fmpq_numref(end), place, false);
    fmpq_clear(end);
}

void dc_text_lower(dc_text *text, const arb_t x, slong digits)
{
    add_bound(text, x, -1, digits);
}

void dc_text_upper(dc_text *text, const arb_t x, slong digits)
{
    add_bound(text, x, 1, digits);
}

slong dc_ball_digits(const arb_t x)
{
    /* A dyadic number with k bits after the point has k decimals. */
    if (arb_is_exact(x)) {
        slong scale = arf_abs_bound_lt_2exp_si(arb_midref(x));
        return arb_is_zero(x)
                   ? 1
                   : FLINT_MIN(arb_bits(x) + FLINT_MIN(FLINT_ABS(scale), 1000) + 1, MOST_DIGITS);
    }
    slong bits = FLINT_MAX(FLINT_MIN(arb_rel_accuracy_bits(x), 3 * (slong)MOST_DIGITS), 0);
    return bits * 302 / 1000 + 5;
}

/* Tries to show [lower, upper] by one decimal whose last digit is at the given place. */
static bool add_rounded(dc_text *text, const fmpq_t lower, const fmpq_t upper, slong place)
{
    fmpq_t low, high, middle;
    fmpz_t rounded;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_init(middle);
    fmpz_init(rounded);
    scale_down(low, lower, place);
    scale_down(high, upper, place);
    fmpq_add(middle, low, high);
    fmpq_add_si(middle, middle, 1);
    fmpq_div_2exp(middle, middle, 1);
    fmpz_fdiv_q(rounded, fmpq_numref(middle), fmpq_denref(middle));
    fmpq_sub_fmpz(low, low, rounded);
    fmpq_sub_fmpz(high, high, rounded);

    bool proved = !fmpz_is_zero(rounded) && fmpq_cmp_si(low, -1) > 0 && fmpq_cmp_si(high, 1) < 0;
    if (proved)
        add_decimal(text, rounded, place, !(fmpq_is_zero(low) && fmpq_is_zero(high)));
    fmpq_clear(low);
    fmpq_clear(high);
    fmpq_clear(middle);
    fmpz_clear(rounded);
    return proved;
}

static bool add_proved_digits(dc_text *text, const arb_t x, slong digits)
{
    if (!arb_is_finite(x) || arb_contains_zero(x) || is_huge(x))
        return false;
    fmpq_t lower, upper;
    fmpq_init(lower);
    fmpq_init(upper);
    ball_end(lower, x, -1, digits);
    ball_end(upper, x, 1, digits);
    bool shown = false;
    if (!fmpq_is_zero(lower) && !fmpq_is_zero(upper)) {
        slong first = leading_place(arb_is_positive(x) ? upper : lower);
        for (slong n = FLINT_MIN(digits, dc_ball_digits(x)); n > 0 && !shown; n--)
            shown = add_rounded(text, lower, upper, first - n + 1);
    }
    fmpq_clear(lower);
    fmpq_clear(upper);
    return shown;
}

void dc_text_ball(dc_text *text, const arb_t x, slong digits)
{
    if (arb_is_zero(x)) {
        dc_text_add(text, "0");
    } else if (!add_proved_digits(text, x, digits)) {
        dc_text_add(text, "[");
        dc_text_lower(text, x, 2);
        dc_text_add(text, ", ");
        dc_text_upper(text, x, 2);
        dc_text_add(text, "]");
    }
}

void dc_text_number(dc_text *text, const fmpq_t x)
{
    dc_text fraction = {0}, decimal = {0};
    dc_text_fmpq(&fraction, x);

    /* A denominator 2^a 5^b divides 10^k, for k its length in bits. */
    slong places = (slong)fmpz_bits(fmpq_denref(x));
    if (places < 100 * (slong)SHORT_DECIMAL) {
        fmpq_t scaled;
        fmpq_init(scaled);
        scale_down(scaled, x, -places);
        if (fmpz_is_one(fmpq_denref(scaled)))
            add_decimal(&decimal, fmpq_numref(scaled), -places, false);
        fmpq_clear(scaled);
    }
    bool is_short =
        decimal.size > 0 && decimal.size <= SHORT_DECIMAL && decimal.size <= fraction.size + 1;
    dc_text_add(text, dc_text_view(is_short ? &decimal : &fraction));
    dc_text_clear(&fraction);
    dc_text_clear(&decimal);
}
