include { CONCATENATE } from '../../../modules/local/concatenate'
include { basesIn } from '../../../modules/mumph/functions'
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
        def meta = [id: count == 1 ? 'reference' : 'reference.' + number, shard: number, shards: shards.size()]
        [meta, names[members], fastas[members]]
    }
}

workflow SCATTERED_ANCHORS {
    take:
    references // channel of one item: [ meta, names, fastas ]; empty if the index is given
    given_index // an index file, or [] to build one
    queries // a list of [ meta, fasta ] with distinct ids, in the order of the result
    index_count // the most indexes to split the references over; above 1 it needs --per-genome

    main:
    indexes = channel.of([[id: 'reference', shard: 1, shards: 1], given_index])
    if (!given_index) {
        MUMPH_INDEX(references.flatMap { _meta, names, fastas -> shardsOf(names, fastas, index_count) })
        indexes = MUMPH_INDEX.out.index
    }

    pairs = channel.fromList(queries).combine(indexes).multiMap { meta, fasta, shard, index ->
        query: [index_count == 1 ? meta : meta + shard.subMap('shard', 'shards'), fasta]
        index: [shard, index]
    }
    MUMPH_FILTER(pairs.query, pairs.index)

    anchors = MUMPH_FILTER.out.anchors
    if (index_count > 1) {
        by_id = queries.collectEntries { query -> [query[0].id, query] }
        MUMPH_GATHERANCHORS(
            anchors
                .map { meta, part -> [groupKey(meta.id, meta.shards), [meta.shard, part]] }
                .groupTuple()
                .map { id, parts -> by_id[id.groupTarget] + [parts.toSorted { part -> part[0] }.collect { part -> part[1] }] }
        )
        anchors = MUMPH_GATHERANCHORS.out.anchors
    }

    CONCATENATE(
        anchors
            .toList()
            .filter { done -> done.size() == queries.size() }
            .map { done ->
                def files = done.collectEntries { meta, part -> [meta.id, part] }
                queries.collect { meta, _fasta -> files[meta.id] }
            }
    )

    emit:
    gathered = CONCATENATE.out.anchors
    anchors
    indexes
    versions_mumph = MUMPH_FILTER.out.versions_mumph
}
