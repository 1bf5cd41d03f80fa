.. table:: Terms with parameters

   =============  =====  ======  ======  ======  ==========
   Term           Order  Z (s)   M (s)   M (MB)  Maxima (s)
   =============  =====  ======  ======  ======  ==========
   Dougall's 7F6  1      0.0317  0.0233  6       > 0.5
   Wilson         2      0.0448  0.0455  6       > 0.5
   Racah          2      0.0312  0.0374  6       > 0.5
   =============  =====  ======  ======  ======  ==========

Measured with version 0.2.0 on AMD EPYC, 2 cores, Linux; Python 3.11.7, sympy 1.14.0, python-flint 0.9.0, Maxima 5.46.0.
