.. table:: Whole calls of summation

   ==============  ====  ==========  ===========  ==================  ===================
   Group           Sums  Median (s)  Slowest (s)  SymPy's median (s)  SymPy's slowest (s)
   ==============  ====  ==========  ===========  ==================  ===================
   classic         19    0.0268      0.0477       0.495               > 1.5
   boundary        15    0.0296      0.0441       0.527               0.892
   exceptional     11    0.0265      0.0437       0.403               1.01
   higher-order    10    0.0331      0.0808       0.557               1.16
   parameters      7     0.0286      0.147        0.707               > 1.5
   forms           11    0.0242      0.0581       0.437               > 1.5
   no-closed-form  7     0.0456      0.0749       0.453               1.32
   reported        14    0.0363      0.0898       0.575               > 1.5
   all             94    0.0299      0.147        0.525               > 1.5
   ==============  ====  ==========  ===========  ==================  ===================

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
