.. table:: Nested sums, series, q-sums and integrals

   ====================================  ===================  =======
   Problem                               Call                 Seconds
   ====================================  ===================  =======
   C(n,k)² H(k)                          ``doit``             0.0655
   Convolution of Legendre polynomials   ``doit``             0.0717
   Squares of the partial sums of a row  ``doit``             0.0862
   C(n,k)² H(k)                          ``find_recurrence``  0.0307
   C(n,k)⁴ H(k)                          ``find_recurrence``  0.0888
   Strehl's double sum                   ``find_recurrence``  0.0575
   Strehl's identity                     ``prove_identity``   0.0705
   Series of 1/(k² C(2k,k))              ``doit``             0.735
   Series of H(k) x^k                    ``doit``             0.0488
   Series of Hermite polynomials         ``doit``             0.0539
   The q-binomial theorem                ``doit``             0.0270
   The finite Rogers-Ramanujan identity  ``prove_identity``   0.0681
   Wallis's integral                     ``doit``             0.0883
   An integral for log 2                 ``find_recurrence``  0.0702
   ====================================  ===================  =======

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
