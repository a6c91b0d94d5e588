/* Time the determinant or the inverse of an fmpz_poly_mat, and print the least CPU seconds.

   The argument is "det" or "inv"; without one, FLINT's version is printed. The standard input holds
   the size, the degree, and then each entry's coefficients, row by row and constant term first. */

#include <stdio.h>
#include <string.h>
#include <time.h>

#include <flint/flint.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_mat.h>

static double seconds(const fmpz_poly_mat_t a, int invert)
{
    fmpz_poly_mat_t inverse;
    fmpz_poly_t det;
    fmpz_poly_mat_init(inverse, a->r, a->c);
    fmpz_poly_init(det);

    clock_t start = clock();
    if (invert)
        fmpz_poly_mat_inv(inverse, det, a);
    else
        fmpz_poly_mat_det(det, a);
    clock_t end = clock();

    fmpz_poly_mat_clear(inverse);
    fmpz_poly_clear(det);
    return (double) (end - start) / CLOCKS_PER_SEC;
}

int main(int argc, char **argv)
{
    long size, degree, coefficient;
    if (argc < 2)
        return puts(FLINT_VERSION) < 0;
    if (scanf("%ld %ld", &size, &degree) != 2)
        return 1;

    fmpz_poly_mat_t a;
    fmpz_poly_mat_init(a, size, size);
    for (long cell = 0; cell < size * size; cell++)
        for (long k = 0; k <= degree; k++) {
            if (scanf("%ld", &coefficient) != 1)
                return 1;
            fmpz_poly_set_coeff_si(fmpz_poly_mat_entry(a, cell / size, cell % size), k, coefficient);
        }

    /* The first run also fills FLINT's pool of integers. */
    int invert = strcmp(argv[1], "inv") == 0;
    double first = seconds(a, invert), second = seconds(a, invert);
    printf("%.9f\n", first < second ? first : second);
    fmpz_poly_mat_clear(a);
    return 0;
}
