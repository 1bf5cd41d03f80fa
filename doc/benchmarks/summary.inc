Measured on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.

.. table:: Targets

   =======================================================================  ==================================  ===
   Aim                                                                      Measured                            Met
   =======================================================================  ==================================  ===
   Experiment 1: Z / M at least 1.5                                         2.66                                yes
   Experiment 2: Z / M at least 1                                           10.27                               yes
   Experiment 3: Z / M at least 1                                           1.33                                yes
   Experiment 4: Z / M at least 1                                           1.56                                yes
   All 67 terms in one process: at most 1000 MB                             224 MB                              yes
   Term 1/4: at least 500 times faster than Maxima                          699                                 yes
   All 67 terms in one process: at most 3 times Maxima's time for term 1/4  1.25 (37.9 s)                       yes
   No term of the experiments slower than Maxima                            0 slower; Maxima finished 14 of 67  yes
   No term with parameters slower than Maxima                               0 slower; Maxima finished 1 of 3    yes
   Sums: median at most 0.1 times SymPy's median                            0.0512                              yes
   Sums: none over 4 times SymPy's median                                   0.208 (parameters/dixon)            yes
   Apéry number 10^6: at most 25 times as long as 10^5                      14.7                                yes
   Cubes of row 20000: at least 50 times faster than adding terms           > 304                               yes
   Import: adds at most 0.2 times SymPy's time                              0.147                               yes
   =======================================================================  ==================================  ===
