from symcradle.evaluation import points
from symcradle.evaluation.flaws import NoSuchLetter
from symcradle.evaluation.points import Point, Side
from symcradle.language.symbolic import name_of

__all__ = ["Evaluation", "NoSuchLetter", "Point", "Side"]


class Evaluation(points.Evaluation):
    def __init__(self, claim, point, letters=None):
        self.claim = claim
        super().__init__(
            {name_of(x): x for x in claim.reals} | dict(point), claim.glossary, claim.solved, letters
        )

    def sides(self):
        return list(map(self.side, self.claim.sides))
