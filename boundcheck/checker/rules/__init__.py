"""One file for each kind of step: its fields, its JSON form, its argument and its check."""
