"""The windows. Qt is imported nowhere else."""
