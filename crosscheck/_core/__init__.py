"""What every command builds on: result files, parallel work, labels and the style of figures."""
