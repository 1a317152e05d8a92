name: mumph plot
description: Draw a dot plot of anchors.
authors:
  - The mumph authors
input:
  - anchors: anchors from filter
output:
  - plot: the picture, named .svg or .png
params:
  - extra: more options for mumph, as shell text (optional)
