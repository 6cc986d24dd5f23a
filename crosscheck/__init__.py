"""Where the Bethe roots and the integral equations meet."""
