"""The parts of the benchmark that benches/run.py drives."""
