.. table:: Large telescopers

   ===============================================  ===================  =========
   Work (C is ``binomial``)                         Seconds              Peak (MB)
   ===============================================  ===================  =========
   The 67 terms of the paper's experiments          12.9 (12.2 to 14.2)  211
   The same, with ``workers=2``                     12.3 (10.9 to 13.0)  414
   ``C(a + 3*k, k)*C(b - 3*k + 3*n, -k + n)``       1.46 (1.36 to 1.62)  102
   ``x**k*C(a + 3*k, k)*C(b - 3*k + 3*n, -k + n)``  21.5                 398
   ``C(a + 4*k, k)*C(b - 4*k + 4*n, -k + n)``       52.7                 581
   ``C(2*n, 2*k)**12``                              24.0                 274
   The same, with ``workers=2``                     25.7                 547
   ===============================================  ===================  =========

Measured with version 0.3.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0.
