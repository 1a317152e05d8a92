name: mumph_node_plan
description: Divide a guide tree into jobs
keywords:
  - alignment
  - progressive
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
    - names:
        type: list
        description: The genomes' names, in the order of the files; [] names each by its file
    - fastas:
        type: file
        description: FASTA or FASTQ files, plain or compressed, one for each genome
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - tree:
        type: file
        description: The guide tree, as Newick
output:
  plan:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.json':
          type: file
          description: The jobs, each with its stage, its subtree and its inputs
          pattern: '*.json'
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
