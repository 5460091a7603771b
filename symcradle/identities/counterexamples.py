from symcradle.identities.points import DoesNotExist
from symcradle.identities.points import Points as Search

__all__ = ["DoesNotExist", "Search"]
