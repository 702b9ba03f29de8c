"""What every compiled loop stands on. The loops themselves are with the question that they answer.

Kernels allocate nothing: Python makes every table they use.
"""
