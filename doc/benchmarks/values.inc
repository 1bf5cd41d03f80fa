.. table:: Exact values

   ==================================================================  =======
   Computation                                                         Seconds
   ==================================================================  =======
   Apéry number of index 10^5, by ``Recurrence.term``                  1.25
   Apéry number of index 10^6, by ``Recurrence.term``                  18.3
   Sum of ``binomial(20000, k)**3``, by ``summation`` with the method  0.117
   The same, adding SymPy's terms one by one                           > 30.0
   ==================================================================  =======
