"""The earlier name of `ring`."""

from .ring import QRing

Letters = QRing
