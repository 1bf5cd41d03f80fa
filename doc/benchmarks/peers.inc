.. table:: Beside other programs

   ========================================  ===========  ===========  ======  ============
   Work                                      Peer         Its seconds  Ours    Times faster
   ========================================  ===========  ===========  ======  ============
   ``C(2*n, 2*k)**4``, with its certificate  Maxima       29.6         0.0648  456
   ``C(2*n, 2*k)**4``, with its certificate  ore_algebra  4.04         0.0648  62
   ========================================  ===========  ===========  ======  ============

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
These are one run of each peer, and the median of nine of ours.
