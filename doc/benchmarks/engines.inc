.. table:: Nested sums, series, q-sums and integrals

   ====================================  ===================  =======
   Problem                               Call                 Seconds
   ====================================  ===================  =======
   C(n,k)² H(k)                          ``doit``             0.0731
   Convolution of Legendre polynomials   ``doit``             0.0913
   Squares of the partial sums of a row  ``doit``             0.0988
   C(n,k)² H(k)                          ``find_recurrence``  0.0324
   C(n,k)⁴ H(k)                          ``find_recurrence``  0.0904
   Strehl's double sum                   ``find_recurrence``  0.0634
   Strehl's identity                     ``prove_identity``   0.0776
   Series of 1/(k² C(2k,k))              ``doit``             0.744
   Series of H(k) x^k                    ``doit``             0.0507
   Series of Hermite polynomials         ``doit``             0.0570
   The q-binomial theorem                ``doit``             0.0293
   The finite Rogers-Ramanujan identity  ``prove_identity``   0.0820
   Wallis's integral                     ``doit``             0.0955
   An integral for log 2                 ``find_recurrence``  0.0841
   ====================================  ===================  =======
