# mumph is in no channel. It comes from the active conda environment or the PATH: see docs/containers.md.
channels:
  - conda-forge
dependencies:
  - python >=3.11
