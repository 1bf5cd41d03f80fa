.. table:: Exact values

   ==================================================================  =======
   Computation                                                         Seconds
   ==================================================================  =======
   Apéry number of index 10^5, by ``Recurrence.term``                  1.01
   Apéry number of index 10^6, by ``Recurrence.term``                  14.7
   Sum of ``binomial(20000, k)**3``, by ``summation`` with the method  0.105
   The same, adding SymPy's terms one by one                           > 12.0
   ==================================================================  =======
