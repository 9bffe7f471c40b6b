#ifndef _FENV_H
#define _FENV_H

/* Floating point is in software, rounds to nearest and has no exception flags. As C11 asks, the others have no macro. */

typedef struct {
    int __rounding;
} fenv_t;
typedef unsigned char fexcept_t;

#define FE_TONEAREST 0
#define FE_ALL_EXCEPT 0

extern const fenv_t __default_environment;
#define FE_DFL_ENV (&__default_environment)

int feclearexcept(int __exceptions);
int feraiseexcept(int __exceptions);
int fetestexcept(int __exceptions);
int fegetexceptflag(fexcept_t *__flags, int __exceptions);
int fesetexceptflag(const fexcept_t *__flags, int __exceptions);

int fegetround(void);
int fesetround(int __rounding);

int fegetenv(fenv_t *__environment);
int fesetenv(const fenv_t *__environment);
int feholdexcept(fenv_t *__environment);
int feupdateenv(const fenv_t *__environment);

#endif
