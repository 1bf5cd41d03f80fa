.. table:: Exact values

   ==================================================================  =======
   Computation                                                         Seconds
   ==================================================================  =======
   Apéry number of index 10^5, by ``Recurrence.term``                  1.01
   Apéry number of index 10^6, by ``Recurrence.term``                  14.7
   Sum of ``binomial(20000, k)**3``, by ``summation`` with the method  0.105
   The same, adding SymPy's terms one by one                           > 12.0
   ==================================================================  =======

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
