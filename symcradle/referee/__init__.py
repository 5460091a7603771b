"""Referee a manuscript.

``statements`` reads its passages and ``prose`` the sentences around them. ``notations`` and ``definitions``
find what each symbol and letter means, ``hypotheses`` and ``comments`` what is assumed, and ``subject``
whether the file is about a family. Each equation becomes one of the ``tasks``. ``judging`` decides it, and
for one that fails asks ``rescues`` for a missing condition or, through ``mends``, a slip. It is accused only
if none of the ``doubts`` counts.
"""

from symcradle.referee.entry import check_file

__all__ = ["check_file"]
