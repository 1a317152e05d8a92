# For the rules that use no wrapper.
channels:
  - conda-forge
dependencies:
  - coreutils
  - python >=3.11
