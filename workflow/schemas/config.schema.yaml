$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's settings
type: object
additionalProperties: false
properties:
  samples:
    description: 'The genomes: a sheet with the columns sample and fasta'
    type: string
  tree:
    description: A guide tree as Newick; without it one is computed
    type: string
  dist_parts:
    description: The number of distance jobs; by default it follows the genomes' size
    type: integer
    minimum: 1
  min_job_size:
    description: Merges of fewer bytes than this are grouped; 0 groups only chains
    type: integer
    minimum: 0
  node:
    description: The alignment.node of an earlier run, to which the sheet's genomes are added
    type: string
  exclude:
    description: Genomes to leave out of the results, with commas between their names
    type: string
  cluster_snps:
    description: The most SNPs between two genomes that link them in a cluster
    type: integer
    minimum: 0
    default: 10
  keep_flagged:
    description: Treat incomplete, mixed and foreign genomes like the rest
    type: boolean
    default: false
  mask:
    description: For diff, a BED file of the reference's stretches to leave out
    type: string
  queries:
    description: A sheet of query files; selects the job for many queries instead of an alignment
    type: string
  command:
    description: 'What each query goes through: the filter for anchors, map or diff'
    type: string
    enum:
      - filter
      - map
      - diff
    default: filter
  index:
    description: A finished index, in place of the sheet of genomes
    type: string
  indexes:
    description: Split the genomes over up to this many indexes; needs per_genome
    type: integer
    minimum: 1
    default: 1
  index_min_length:
    description: Build the far smaller index that finds only matches of at least this length
    type: integer
    minimum: 20
  min_length:
    description: The shortest match to report
    type: integer
    minimum: 1
    default: 20
  mode:
    description: Which maximal matches to report
    type: string
    enum:
      - mum
      - mumref
      - mem
      - maxmatch
    default: mum
  strand:
    description: The query strands to search
    type: string
    enum:
      - both
      - forward
      - reverse
    default: both
  per_genome:
    description: Judge each genome as if it were the only one in the index
    type: boolean
    default: false
  whole_query:
    description: Count "once in the query" over all records of a file
    type: boolean
    default: false
  across_strands:
    description: Also drop a match whose reverse complement occurs
    type: boolean
    default: false
  max_occurrences:
    description: In mode maxmatch or under keep all, leave out matches that occur more often
    type: integer
    minimum: 1
  keep:
    description: Which overlapping alignments map reports
    type: string
    enum:
      - best
      - one-to-one
      - all
    default: best
  format:
    description: tsv (the default) or paf for the filter; paf (the default), sam, delta or chain for map
    type: string
    enum:
      - tsv
      - paf
      - sam
      - delta
      - chain
  plots:
    description: Draw a dot plot for each query
    type: boolean
    default: false
  container:
    description: The image for --sdm apptainer
    type: string
  threads:
    description: Threads for each job that can use several
    type: integer
    minimum: 1
    default: 4
  max_mem_mb:
    description: The most memory that a job may ask for, in MB
    type: integer
    minimum: 1
  retries:
    description: How often a failed job runs again, each time with twice the memory
    type: integer
    minimum: 0
    default: 2
