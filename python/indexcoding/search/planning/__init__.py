"""Chooses the split, the labels and the code rates for the receivers' SNRs."""
