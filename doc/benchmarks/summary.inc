Measured on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.

.. table:: Targets

   ==============================================================================  ========================  ======
   Aim                                                                             Measured                  Met
   ==============================================================================  ========================  ======
   ``binomial(2*n, 2*k)**12``: under 1000 MB                                       265 MB                    yes
   Term 1/4, ``certificate`` not read: at least 1000 times faster than Maxima      569                       **no**
   Term 1/4, ``certificate`` read: faster than Maxima                              456                       yes
   All 67 terms in one process: at most 0.4 times Maxima's time for term 1/4       0.649                     **no**
   ``binomial(2*n, 2*k)**12``: at most 1 times Maxima's time for term 1/4          1.28                      **no**
   Term 1/4, ``certificate`` not read: at least 150 times faster than ore_algebra  78                        **no**
   Term 1/4, ``certificate`` read: at least 75 times faster than ore_algebra       62                        **no**
   Experiment 1: Z / C at least 1.5                                                > 2.80                    yes
   Experiment 2: Z / C at least 1                                                  > 12.28                   yes
   Experiment 3: Z / C at least 1                                                  1.56                      yes
   Experiment 4: Z / C at least 1                                                  1.48                      yes
   No term of the experiments slower than Maxima                                   0 of 67 slower            yes
   No term with parameters slower than Maxima                                      0 of 3 slower             yes
   Largest terms: reading ``certificate`` over the search at most 1                1.24 to 1.91              **no**
   Terms and sums outside the paper's families: within their aims                  6 of 8                    **no**
   ``timeout=12`` on a term with three parameters: met within a second or 10%      0.01 s late               yes
   Sums: median at most 0.03 times SymPy's median                                  0.0569                    **no**
   Sums: none over 4 times SymPy's median                                          0.281 (parameters/dixon)  yes
   Apéry number 10^6: at most 25 times as long as 10^5                             14.5                      yes
   Cubes of row 20000: at least 50 times faster than adding terms                  > 114                     yes
   Chains: exact values at least 50 times faster                                   88.7 (G5)                 yes
   Chains: 50 digits at least 3 times faster                                       7.26 (G3)                 yes
   Chains: C at least 2 times faster                                               8.90 (G3)                 yes
   Chains: time grows as the output does, within a fifth                           0.797                     yes
   Series: 1000 right digits within 3 s                                            1.65                      yes
   Import: adds at most 0.2 times SymPy's time                                     0.178                     yes
   ==============================================================================  ========================  ======
