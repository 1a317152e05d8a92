# For the rules that use no wrapper.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - coreutils
  - python >=3.11
