from symcradle.evaluation.flaws import Inconclusive
from symcradle.evaluation.functions import combined, is_zero

__all__ = ["Inconclusive", "combined", "is_zero"]
