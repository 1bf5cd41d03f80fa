.. table:: 1000 digits of a series from k = 1

   =====================================  ===================  ===================  =================  ===================
   Term                                   Convergence          With the method (s)  ``Sum.evalf`` (s)  ``mpmath.nsum`` (s)
   =====================================  ===================  ===================  =================  ===================
   ``factorial(k)**(-2)``                 factorial            0.0300               0.384              > 2
   ``1/(k**2*binomial(2*k, k))``          geometric            0.0598               0.428              > 2
   ``harmonic(k)/2**k``                   geometric, harmonic  0.284                > 2                > 2
   ``(-1)**k/(2*k + 1)**2``               alternating          0.466                > 2                > 2
   ``binomial(2*k, k)/(4**k*(2*k + 1))``  algebraic            0.632                > 2                > 2
   ``harmonic(k)/k**2``                   algebraic, harmonic  1.65                 > 2                > 2
   =====================================  ===================  ===================  =================  ===================

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
