"""Referee a manuscript.

``statements`` reads its passages, ``definitions`` finds which of them define a letter and which definition a
formula means, ``conditions`` what the text around a formula assumes, and ``subject`` whether the file is
about a family. ``judging`` then checks each equation, and looks for a missing condition or, through
``mends``, a slip.
"""

from symcradle.referee.entry import check_file

__all__ = ["check_file"]
