.. table:: Beside other programs

   =============================================  =======  =========
   Work                                           Seconds  Peak (MB)
   =============================================  =======  =========
   Term 1/4                                       0.0396
   Term 1/4, with ``certificate`` read            0.0827
   All 67 terms in one process                    19.0     211
   ``binomial(2*n, 2*k)**12``                     39.6     264
   Term 1/4 by Maxima, with its certificate       39.6
   Term 1/4 by ore_algebra, with its certificate  3.99
   =============================================  =======  =========
