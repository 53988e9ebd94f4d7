"""What uncalibrated CMYK looks like: inks on coated paper from a web offset press, as PDF viewers show them.

The model is a polynomial of degree three in each ink, in Bernstein form, for the square root of each linear
sRGB component plus `FLARE`. Its 768 coefficients are a least-squares fit to the colours that MuPDF, with
colour management, shows for DeviceCMYK on a grid of 17 steps for each ink. Against PyMuPDF 2.2 on that grid
they are 0.48 levels of 255 off on average, within 2.3 levels for 99 in 100 values, and 27 at worst.

`scripts/fit_press.py` makes such a fit and measures both. It is as close to MuPDF (0.46 levels on average),
but does not give these very numbers, since the weights of their fit were not kept: its coefficients differ
by 0.02 on average, and its colours by 0.25 levels (1.6 for 99 in 100 values, 27 at worst).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import TYPE_CHECKING

from fixedpage.color.srgb import RGB, from_linear

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

FLARE = 0.1

# Thousandths. Red, green and blue each have a row for each term in C and M, and a column for each in Y and K.
_TABLE = """
    1049  702  506  342 1046  748  499  336 1064  734  506  335 1079  723  509  333
    1009  700  506  340 1064  602  517  339 1025  723  485  338 1036  682  500  338
     990  670  505  341  969  761  481  342 1005  638  513  336  994  685  498  339
     969  672  498  342  980  650  493  341  970  679  482  342  973  668  487  340
     719  431  416  307  645  726  384  316  825  332  454  295  710  564  419  302
     661  550  365  325  750  560  349  311  519  565  420  329  732  506  362  326
     648  559  375  321  696  439  417  322  780  589  330  321  706  554  371  313
     700  527  400  321  711  580  389  321  695  504  411  317  718  530  396  321
     164  473  175  301  572  -83  291  277  223  714  123  339  517  295  216  315
     542  319  402  286  370  539  388  318  840  228  371  254  510  442  418  267
     539  365  356  314  573  456  331  296  358  377  394  317  540  374  346  328
     508  427  345  314  529  379  358  311  540  428  334  312  532  412  346  305
     212   14  365  331  -85  663  266  347  300 -201  520  246  110  283  353  305
      57  390  152  325  347  -19  264  273   69  587   93  409  278  278  180  344
     326  277  337  289  292  413  276  328  390  229  366  254  342  326  338  270
     357  338  313  307  369  335  315  305  361  341  310  309  369  347  303  315
    1049  715  514  337 1025  715  500  333 1000  691  497  332  994  685  490  332
     729  547  404  315  713  550  382  319  719  529  397  317  703  527  393  316
     557  409  355  302  542  424  353  304  536  389  360  301  531  410  347  307
     312  308  296  298  325  310  301  300  331  323  302  306  334  325  308  305
     887  648  461  328  874  629  457  328  862  603  451  330  855  609  447  327
     644  527  377  317  654  510  384  305  617  522  379  313  638  491  376  314
     485  403  347  284  506  387  343  324  499  400  336  304  495  390  349  308
     344  312  288  322  339  336  306  282  357  320  313  308  351  331  310  300
     792  580  435  325  780  577  431  328  758  560  430  324  759  560  423  328
     591  476  366  307  585  474  367  312  601  459  367  316  579  468  367  313
     477  380  332  308  481  391  331  301  458  383  353  299  469  384  341  304
     352  322  310  289  359  319  320  301  368  327  313  299  365  334  312  309
     723  540  416  323  708  547  408  325  696  530  408  326  694  529  411  326
     559  452  357  308  558  441  367  310  553  441  362  311  549  441  357  313
     456  373  331  298  458  378  339  299  455  375  331  308  454  378  335  307
     360  331  300  304  364  330  309  302  368  333  313  303  369  328  319  299
    1049  729  524  338  747  583  401  318  536  392  363  306  277  338  282  310
     855  628  455  321  673  536  352  314  436  338  365  304  360  324  309  288
     719  537  408  316  553  427  370  307  440  367  318  281  326  339  275  350
     602  462  378  308  484  406  329  304  398  341  318  309  343  332  300  305
    1020  727  512  339  777  598  399  324  486  382  358  308  411  336  324  306
     837  579  476  326  618  539  386  289  529  409  270  365  348  290  394  241
     709  543  401  320  571  464  336  322  430  324  379  286  375  346  294  301
     603  461  375  313  498  407  353  310  408  351  325  278  358  330  290  341
     995  703  514  341  726  549  428  319  582  448  336  318  381  353  336  300
     823  627  435  326  666  499  370  333  457  369  390  262  415  373  270  350
     716  533  412  322  553  447  380  290  460  397  294  338  374  317  355  275
     618  471  388  315  503  419  343  300  431  349  324  329  374  324  341  261
     981  699  509  342  738  564  414  323  547  420  364  312  425  383  325  309
     824  591  456  327  643  510  383  311  499  405  335  319  406  339  347  289
     710  530  409  322  563  461  356  313  465  362  347  299  387  355  309  309
     622  487  383  317  514  411  352  307  427  365  325  304  374  337  316  304
"""
_ROWS = [[int(number) / 1000 for number in line.split()] for line in _TABLE.strip().splitlines()]


def cmyk_to_srgb(inks: Sequence[float]) -> RGB:
    return _convert(*inks)


@lru_cache(maxsize=4096)
def _convert(*inks: float) -> RGB:
    c, m, y, k = (((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3) for t in inks)
    by_row = [a * b for a in c for b in m]
    by_column = [a * b for a in y for b in k]
    sums = [sum(map(mul, row, by_column)) for row in _ROWS]
    roots = (max(sum(map(mul, sums[start : start + 16], by_row)), 0.0) for start in (0, 16, 32))
    red, green, blue = (from_linear(root * root - FLARE) for root in roots)
    return red, green, blue


def cmyk_to_linear_array(inks: Array) -> Array:
    """Linear sRGB [count, 3] for inks [count, 4]. It is negative where an ink lies outside sRGB's gamut."""
    import numpy as np

    t = np.ascontiguousarray(inks.T)
    s = 1 - t
    c, m, y, k = np.stack([s * s * s, 3 * t * s * s, 3 * t * t * s, t * t * t], axis=1)
    by_row, by_column = (c[:, None] * m).reshape(16, -1), (y[:, None] * k).reshape(16, -1)
    sums = (np.array(_ROWS, inks.dtype) @ by_column).reshape(3, 16, -1)
    return np.asarray(np.einsum("ijn,jn->ni", sums, by_row).clip(0) ** 2 - FLARE)


def cmyk_to_srgb_array(inks: Array) -> Array:
    from fixedpage.color import arrays

    return arrays.from_linear(cmyk_to_linear_array(inks))
