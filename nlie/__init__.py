"""The nonlinear integral equations."""
