.. table:: q-terms

   ========================  =====  =======  ==========  =============  =====
   Term                      Order  Carried  Carry (ms)  Baseline (ms)  Ratio
   ========================  =====  =======  ==========  =============  =====
   q-binomial squared        4      4        25.0        23.6           0.943
   q-binomial cubed          4      4        49.0        30.5           0.623
   q-Dixon                   3      3        268         309            1.15
   Rogers-Ramanujan          5      5        21.4        17.5           0.817
   every other q-binomial    8      8        123         117            0.954
   q-binomial to the fourth  5      5        307         170            0.553
   ========================  =====  =======  ==========  =============  =====

.. table:: Integrands

   ==================================  =====  =======  ==========  =============  =====
   Term                                Order  Carried  Carry (ms)  Baseline (ms)  Ratio
   ==================================  =====  =======  ==========  =============  =====
   p(t)**n exp(-t), degree 4           4      4        10.3        9.95           0.968
   p(t)**n exp(-t), degree 8           8      8        77.0        196            2.54
   p(t)**n exp(-t), degree 12          12     12       1416        1522           1.08
   exp(-t)/sqrt(1 - x p(t)), degree 3  3      3        7.45        7.14           0.958
   exp(-t)/sqrt(1 - x p(t)), degree 6  6      6        28.2        61.1           2.16
   exp(-t)/sqrt(1 - x p(t)), degree 9  9      9        101         173            1.72
   ==================================  =====  =======  ==========  =============  =====

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
