# mumph is in no channel, so it comes from the PATH. containers/conda builds a package of it.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
