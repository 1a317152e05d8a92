name: mumph_plot
description: Draw a dot plot of anchors
keywords:
  - dotplot
  - anchors
  - visualisation
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - anchors:
        type: file
        description: Anchors from MUMPH_FILTER
output:
  plot:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.{svg,png,html}':
          type: file
          description: The picture, in the format that -f in ext.args or ext.suffix names; SVG by default
          pattern: '*.{svg,png,html}'
  versions_mumph:
    - - ${task.process}:
          type: string
          description: The process
      - mumph:
          type: string
          description: The tool
      - mumph --version | cut -c7-:
          type: eval
          description: Its version
