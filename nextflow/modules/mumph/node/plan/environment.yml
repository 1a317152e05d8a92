# mumph is in no channel, so it comes from the PATH. containers/conda builds a package of it.
channels:
  - conda-forge
dependencies:
  - conda-forge::coreutils
