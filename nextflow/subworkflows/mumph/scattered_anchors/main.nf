include { CONCATENATE } from '../../../modules/local/concatenate'
include { basesIn ; inOrderOf ; listChannel } from '../../../modules/mumph/functions'
include { MUMPH_FILTER } from '../../../modules/mumph/filter'
include { MUMPH_GATHERANCHORS } from '../../../modules/mumph/gatheranchors'
include { MUMPH_INDEX } from '../../../modules/mumph/index'

// At most `count` runs of neighbouring genomes, of about equal size.
def shardsOf(names, fastas, count) {
    def sizes = fastas.collect { fasta -> basesIn(fasta) + 1 }
    def total = sizes.sum()
    def ends = sizes.inject([]) { sums, size -> sums << (sums ? sums.last() : 0L) + size }
    def shards = fastas.indices.groupBy { i -> ((2 * ends[i] - sizes[i]) * count).intdiv(2 * total) }
    shards.values().withIndex(1).collect { members, number ->
        [[id: count == 1 ? 'reference' : 'reference.' + number], names[members], fastas[members]]
    }
}

// Each job of the filter needs an id of its own.
def partOf(query, index) {
    query + [id: query.id + '.' + index.id]
}

workflow SCATTERED_ANCHORS {
    take:
    references // channel of one item: [ meta, names, fastas ]; empty if the index is given
    given_index // an index file, or [] to build one
    queries // a list of [ meta, fasta ] with distinct ids, in the order of the result; or a channel of that one list
    index_count // the most indexes to split the references over; above 1 it needs --per-genome

    main:
    shards = channel.of([[[id: 'reference']]])
    indexes = channel.of([[id: 'reference'], given_index])
    if (!given_index) {
        shards = references.map { _meta, names, fastas -> shardsOf(names, fastas, index_count) }
        MUMPH_INDEX(shards.flatMap())
        indexes = MUMPH_INDEX.out.index
    }

    pairs = listChannel(queries).flatMap().combine(indexes).multiMap { meta, fasta, shard, index ->
        query: [index_count == 1 ? meta : partOf(meta, shard), fasta]
        index: [shard, index]
    }
    MUMPH_FILTER(pairs.query, pairs.index)

    anchors = MUMPH_FILTER.out.anchors
    if (index_count > 1) {
        places = shards.map { all -> [all] }.combine(listChannel(queries).flatMap()).flatMap { all, meta, fasta ->
            all.withIndex().collect { shard, number -> [partOf(meta, shard[0]), groupKey([meta, fasta], all.size()), number] }
        }
        MUMPH_GATHERANCHORS(
            places
                .join(anchors)
                .map { _meta, query, number, part -> [query, [number, part]] }
                .groupTuple()
                .map { query, parts -> query.groupTarget + [parts.toSorted { part -> part[0] }.collect { part -> part[1] }] }
        )
        anchors = MUMPH_GATHERANCHORS.out.anchors
    }
    CONCATENATE(inOrderOf(queries, anchors))

    emit:
    gathered = CONCATENATE.out.anchors
    anchors
    indexes
    versions_mumph = MUMPH_FILTER.out.versions_mumph
}
