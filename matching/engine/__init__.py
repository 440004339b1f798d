"""Matching a record: retrieve the candidates, score them, and keep the evidence."""

from matching.engine.engine import Engine, IndexNotReady, Observation
from matching.engine.scoring import Keep

__all__ = ["Engine", "IndexNotReady", "Keep", "Observation"]
