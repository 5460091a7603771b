"""The second process, the lock, limits, notes and progress. No mathematics stands here."""
