from symcradle.evaluation.flaws import NoValue
from symcradle.evaluation.points import Point, holds, value

__all__ = ["NoValue", "Point", "holds", "value"]
