"""The compiled inner loops. They allocate nothing: Python makes every table they use."""
