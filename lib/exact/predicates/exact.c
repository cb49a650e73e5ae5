#include "lib/exact/predicates/exact.h"

#include <assert.h>
#include <math.h>

/* Carries the term up through the parts, and leaves each sum's rounding error behind. */
static void add(struct exact *number, double term)
{
    if (term == 0)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < number->count; i++) {
        double part = number->parts[i];
        double sum = term + part;
        double part_taken = sum - term;
        double error = (term - (sum - part_taken)) + (part - part_taken);
        if (error != 0)
            number->parts[kept++] = error;
        term = sum;
    }
    if (term != 0) {
        assert(kept < EXACT_PARTS_MAX);
        number->parts[kept++] = term;
    }
    number->count = kept;
}

static void add_product(struct exact *number, double a, double b)
{
    double product = a * b;
    add(number, fma(a, b, -product));
    add(number, product);
}

void exact_set(struct exact *number, int64_t value)
{
    int64_t low = value % (INT64_C(1) << 32);
    number->count = 0;
    add(number, (double)low);
    add(number, (double)(value - low));
}

void exact_set_weighted(struct exact *number, int64_t plain, double weight, int64_t weighted)
{
    struct exact factor;
    exact_set(&factor, weighted);
    exact_set(number, plain);
    for (size_t i = 0; i < factor.count; i++)
        add_product(number, weight, factor.parts[i]);
}

void exact_add_product(struct exact *sum, double scale, const struct exact *a,
                       const struct exact *b)
{
    for (size_t i = 0; i < a->count; i++)
        for (size_t j = 0; j < b->count; j++)
            add_product(sum, scale * a->parts[i], b->parts[j]);
}

void exact_add_integer_product(struct exact *sum, int64_t a, int64_t b)
{
    struct exact first, second;
    exact_set(&first, a);
    exact_set(&second, b);
    exact_add_product(sum, 1, &first, &second);
}

double exact_value(const struct exact *number)
{
    double sum = 0;
    for (size_t i = number->count; i-- > 0;)
        sum += number->parts[i];
    return sum;
}

int exact_sign(const struct exact *number)
{
    if (number->count == 0)
        return 0;
    return number->parts[number->count - 1] > 0 ? 1 : -1;
}
