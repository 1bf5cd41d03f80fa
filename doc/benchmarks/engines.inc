.. table:: Nested sums, series, q-sums and integrals

   ====================================  ===================  =======
   Problem                               Call                 Seconds
   ====================================  ===================  =======
   C(n,k)² H(k)                          ``doit``             0.0873
   Convolution of Legendre polynomials   ``doit``             0.106
   Squares of the partial sums of a row  ``doit``             0.112
   C(n,k)² H(k)                          ``find_recurrence``  0.0427
   C(n,k)⁴ H(k)                          ``find_recurrence``  0.106
   Strehl's double sum                   ``find_recurrence``  0.0780
   Strehl's identity                     ``prove_identity``   0.0989
   Series of 1/(k² C(2k,k))              ``doit``             0.461
   Series of H(k) x^k                    ``doit``             0.0699
   Series of Hermite polynomials         ``doit``             0.0736
   The q-binomial theorem                ``doit``             0.0384
   The finite Rogers-Ramanujan identity  ``prove_identity``   0.0910
   Wallis's integral                     ``doit``             0.108
   An integral for log 2                 ``find_recurrence``  0.103
   ====================================  ===================  =======
