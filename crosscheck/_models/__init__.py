"""What a chain is: a file for each family of models, and the table of quantities."""
