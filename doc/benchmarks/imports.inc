.. table:: Importing, median of 9 runs

   ===========================  =======
   Import                       Seconds
   ===========================  =======
   ``sympy``                    0.428
   ``sympy_ext_zeil`` after it  0.0762
   ===========================  =======
