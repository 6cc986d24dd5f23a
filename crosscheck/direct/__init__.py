"""Brute force: the quantum transfer matrix as a matrix, and small rings diagonalised."""
