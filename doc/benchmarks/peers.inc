.. table:: Beside other programs

   =============================================  =======  =========
   Work                                           Seconds  Peak (MB)
   =============================================  =======  =========
   Term 1/4                                       0.0519
   Term 1/4, with ``certificate`` read            0.0648
   All 67 terms in one process                    19.2     211
   ``binomial(2*n, 2*k)**12``                     38.0     265
   Term 1/4 by Maxima, with its certificate       29.6
   Term 1/4 by ore_algebra, with its certificate  4.04
   =============================================  =======  =========
