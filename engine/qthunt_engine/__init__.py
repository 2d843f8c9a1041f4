"""The mathematics of qthunt: fields, codes, kernels and proofs. Private; use `qthunt`."""
