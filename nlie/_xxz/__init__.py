"""Klümper's equations for the XXZ chain: their functions in closed form, and their kernel."""
