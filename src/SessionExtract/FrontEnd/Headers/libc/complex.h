#pragma once
#define complex _Complex
#define _Complex_I (1.0iF)
#define I _Complex_I
#define CMPLX(real, imaginary) ((double)(real) + _Complex_I * (double)(imaginary))
double creal(double complex);
double cimag(double complex);
double cabs(double complex);
double carg(double complex);
float crealf(float complex);
float cimagf(float complex);
float cabsf(float complex);
float cargf(float complex);
double complex conj(double complex);
double complex cexp(double complex);
double complex clog(double complex);
double complex csqrt(double complex);
double complex csin(double complex);
double complex ccos(double complex);
double complex ctan(double complex);
float complex conjf(float complex);
float complex cexpf(float complex);
float complex clogf(float complex);
float complex csqrtf(float complex);
double complex cpow(double complex, double complex);
