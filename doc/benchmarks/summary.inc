Measured on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.

.. table:: Targets

   ==============================================================================  ==================================  ======
   Aim                                                                             Measured                            Met
   ==============================================================================  ==================================  ======
   ``binomial(2*n, 2*k)**12``: under 1000 MB                                       261 MB                              yes
   Term 1/4, ``certificate`` not read: at least 1000 times faster than Maxima      1297                                yes
   Term 1/4, ``certificate`` read: faster than Maxima                              735                                 yes
   All 67 terms in one process: at most 0.4 times Maxima's time for term 1/4       0.424                               **no**
   ``binomial(2*n, 2*k)**12``: at most 1 times Maxima's time for term 1/4          0.887                               yes
   Term 1/4, ``certificate`` not read: at least 150 times faster than ore_algebra  145                                 **no**
   Term 1/4, ``certificate`` read: at least 75 times faster than ore_algebra       82                                  yes
   Experiment 1: Z / M at least 1.5                                                2.56                                yes
   Experiment 2: Z / M at least 1                                                  11.41                               yes
   Experiment 3: Z / M at least 1                                                  1.30                                yes
   Experiment 4: Z / M at least 1                                                  1.40                                yes
   All 67 terms in one process: at most 1000 MB                                    224 MB                              yes
   Term 1/4: at least 500 times faster than Maxima                                 601                                 yes
   All 67 terms in one process: at most 3 times Maxima's time for term 1/4         1.14 (51.1 s)                       yes
   No term of the experiments slower than Maxima                                   0 slower; Maxima finished 13 of 67  yes
   No term with parameters slower than Maxima                                      0 slower; Maxima finished 1 of 3    yes
   Largest terms: reading ``certificate`` over the search at most 1                1.15 to 1.68                        **no**
   Terms and sums outside the paper's families: within their aims                  5 of 8                              **no**
   ``timeout=12`` on a term with three parameters: met within a second or 10%      0.04 s late                         yes
   Sums: median at most 0.1 times SymPy's median                                   0.0526                              yes
   Sums: none over 4 times SymPy's median                                          0.230 (parameters/dixon)            yes
   Apéry number 10^6: at most 25 times as long as 10^5                             16.9                                yes
   Cubes of row 20000: at least 50 times faster than adding terms                  > 175                               yes
   Chains: exact values at least 50 times faster                                   97.9 (G5)                           yes
   Chains: 50 digits at least 3 times faster                                       3.36 (G3)                           yes
   Chains: C at least 2 times faster                                               8.86 (G3)                           yes
   Chains: time grows as the output does, within a fifth                           0.772                               yes
   Series: 1000 right digits within 3 s                                            2.17                                yes
   Import: adds at most 0.2 times SymPy's time                                     0.178                               yes
   ==============================================================================  ==================================  ======
