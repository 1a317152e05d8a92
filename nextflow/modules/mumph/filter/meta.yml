name: mumph_filter
description: Find the maximal unique matches of a query in an index
keywords:
  - mum
  - anchors
  - genome
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - query:
        type: file
        description: One or more FASTA or FASTQ files, plain or compressed
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - index:
        type: file
        description: An index, or a sequence file to index in memory
output:
  anchors:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.{tsv,paf,mummer}':
          type: file
          description: The matches, in the format that -f in ext.args names; TSV by default
          pattern: '*.{tsv,paf,mummer}'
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
