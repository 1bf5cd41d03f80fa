.. table:: Beside other programs

   =============================================  =======  =========
   Work                                           Seconds  Peak (MB)
   =============================================  =======  =========
   Term 1/4                                       0.0357
   Term 1/4, with ``certificate`` read            0.0629
   All 67 terms in one process                    19.6     203
   ``binomial(2*n, 2*k)**12``                     41.1     261
   Term 1/4 by Maxima, with its certificate       46.3
   Term 1/4 by ore_algebra, with its certificate  5.18
   =============================================  =======  =========
