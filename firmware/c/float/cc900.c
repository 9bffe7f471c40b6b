/*
 * What code from Toshiba's compiler calls for floating point. Results and operands are passed by their addresses. This
 * interface is reported by a project that studied cc900's output, and has not been tried with its objects.
 */
#include <stdint.h>
#include <string.h>

#define LONG_DOUBLE_SIZE 10

enum relation { LESS_OR_EQUAL, LESS, GREATER_OR_EQUAL, GREATER, EQUAL, NOT_EQUAL };

#define OPERATION(name, type, operator)                                                                              \
    void __adecl name(type *result, const type *a, const type *b) { *result = *a operator *b; }

#define HELPERS(letter, type)                                                                                        \
    OPERATION(_fadd_##letter, type, +)                                                                               \
    OPERATION(_fsub_##letter, type, -)                                                                               \
    OPERATION(_fmul_##letter, type, *)                                                                               \
    OPERATION(_fdiv_##letter, type, /)                                                                               \
    void __adecl _fneg_##letter(type *result, const type *a) { *result = -*a; }                                      \
                                                                                                                     \
    int16_t __adecl _fcmp_##letter(const type *a, const type *b, int16_t relation)                                   \
    {                                                                                                                \
        switch (relation) {                                                                                          \
        case LESS_OR_EQUAL: return *a <= *b;                                                                         \
        case LESS: return *a < *b;                                                                                   \
        case GREATER_OR_EQUAL: return *a >= *b;                                                                      \
        case GREATER: return *a > *b;                                                                                \
        case EQUAL: return *a == *b;                                                                                 \
        default: return *a != *b;                                                                                    \
        }                                                                                                            \
    }                                                                                                                \
                                                                                                                     \
    int16_t __adecl _fcmp_z##letter(const type *a, int16_t relation)                                                 \
    {                                                                                                                \
        static const type zero = 0;                                                                                  \
        return _fcmp_##letter(a, &zero, relation);                                                                   \
    }

HELPERS(f, float)
HELPERS(d, double)

#define CONVERSION(letters, to_type, from_type)                                                                      \
    void __adecl _fld_##letters(to_type *to, const from_type *from) { *to = (to_type)*from; }

CONVERSION(ff, float, float)
CONVERSION(fd, float, double)
CONVERSION(fl, float, int32_t)
CONVERSION(ful, float, uint32_t)
CONVERSION(df, double, float)
CONVERSION(dd, double, double)
CONVERSION(dl, double, int32_t)
CONVERSION(dul, double, uint32_t)
CONVERSION(lf, int32_t, float)
CONVERSION(ld, int32_t, double)
CONVERSION(ulf, uint32_t, float)
CONVERSION(uld, uint32_t, double)

/* The layout of cc900's long double is not established, so it can only be copied. */
void __adecl _fld_xx(void *to, const void *from)
{
    memmove(to, from, LONG_DOUBLE_SIZE);
}
