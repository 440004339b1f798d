"""The public home of a rule's value types, which are defined in `matching.rules.rule`."""

from matching.rules.rule import Check, Comparison, Component, Matchpoint, Rule, RuleError

__all__ = ["Check", "Comparison", "Component", "Matchpoint", "Rule", "RuleError"]
