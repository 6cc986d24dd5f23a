"""Bethe roots of the quantum transfer matrix at finite Trotter number."""
