name: scattered_anchors
description: Filter many query files through one index, or through a collection split over several
keywords:
  - mum
  - anchors
  - scatter
components:
  - mumph/index
  - mumph/filter
  - mumph/gatheranchors
input:
  - references:
      description: "A channel of one item: [ meta, names, fastas ]; empty if the index is given"
  - given_index:
      description: An index file, or [] to build one
  - queries:
      description: A list of [ meta, fasta ] with distinct ids, in the order of the result; or a channel of that one list
  - index_count:
      description: >-
        The most indexes to split the references over. Above 1, MUMPH_FILTER's ext.args must have
        --per-genome, and none of -f, --no-header and --genomes
output:
  - gathered:
      description: The anchors of all queries, in one file
  - anchors:
      description: "[ meta, anchors ] for each query"
  - indexes:
      description: "[ meta, index ] for each index"
  - versions_mumph:
      description: "[ process, 'mumph', version ]"
