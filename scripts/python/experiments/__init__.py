"""Reruns the experiments of the paper, draws its figures, and measures its claims."""
