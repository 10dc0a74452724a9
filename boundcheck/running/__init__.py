"""Running a question: its problem, the sharing of time, and its result."""
