.. table:: Importing, median of 9 runs

   ===========================  =======
   Import                       Seconds
   ===========================  =======
   ``sympy``                    0.428
   ``sympy_ext_zeil`` after it  0.0762
   ===========================  =======

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
