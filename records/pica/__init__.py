"""PICA+ records: their serialisations, their levels and a Python API."""
