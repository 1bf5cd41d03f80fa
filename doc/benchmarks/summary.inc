Measured on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.

.. table:: Targets

   ==============================================================================  ========================  ======
   Aim                                                                             Measured                  Met
   ==============================================================================  ========================  ======
   ``binomial(2*n, 2*k)**12``: under 1000 MB                                       264 MB                    yes
   Term 1/4, ``certificate`` not read: at least 1000 times faster than Maxima      1001                      yes
   Term 1/4, ``certificate`` read: faster than Maxima                              479                       yes
   All 67 terms in one process: at most 0.4 times Maxima's time for term 1/4       0.480                     **no**
   ``binomial(2*n, 2*k)**12``: at most 1 times Maxima's time for term 1/4          0.999                     yes
   Term 1/4, ``certificate`` not read: at least 150 times faster than ore_algebra  101                       **no**
   Term 1/4, ``certificate`` read: at least 75 times faster than ore_algebra       48                        **no**
   Experiment 1: Z / C at least 1.5                                                2.54                      yes
   Experiment 2: Z / C at least 1                                                  > 17.18                   yes
   Experiment 3: Z / C at least 1                                                  1.35                      yes
   Experiment 4: Z / C at least 1                                                  1.57                      yes
   No term of the experiments slower than Maxima                                   0 of 67 slower            yes
   No term with parameters slower than Maxima                                      0 of 3 slower             yes
   Largest terms: reading ``certificate`` over the search at most 1                1.04 to 1.37              **no**
   Terms and sums outside the paper's families: within their aims                  6 of 8                    **no**
   ``timeout=12`` on a term with three parameters: met within a second or 10%      0.01 s late               yes
   Sums: median at most 0.03 times SymPy's median                                  0.0604                    **no**
   Sums: none over 4 times SymPy's median                                          0.245 (parameters/dixon)  yes
   Apéry number 10^6: at most 25 times as long as 10^5                             13.1                      yes
   Cubes of row 20000: at least 50 times faster than adding terms                  > 133                     yes
   Chains: exact values at least 50 times faster                                   91.1 (G3)                 yes
   Chains: 50 digits at least 3 times faster                                       4.14 (G3)                 yes
   Chains: C at least 2 times faster                                               6.69 (G3)                 yes
   Chains: time grows as the output does, within a fifth                           0.659                     yes
   Series: 1000 right digits within 3 s                                            1.60                      yes
   Import: adds at most 0.2 times SymPy's time                                     0.210                     **no**
   ==============================================================================  ========================  ======
