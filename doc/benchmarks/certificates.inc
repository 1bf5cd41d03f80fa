.. table:: Reading the certificate

   ====  ==========  ===============  =====
   Term  Search (s)  Certificate (s)  Ratio
   ====  ==========  ===============  =====
   1/8   1.25        1.81             1.44
   3/15  0.916       1.13             1.24
   4/3   6.40        8.00             1.25
   4/17  3.74        7.13             1.91
   4/20  0.548       1.04             1.91
   ====  ==========  ===============  =====

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
