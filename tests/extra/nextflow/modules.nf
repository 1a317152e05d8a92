include { MUMPH_ABUNDANCE } from '../../../nextflow/modules/mumph/abundance'
include { MUMPH_ALIGN } from '../../../nextflow/modules/mumph/align'
include { MUMPH_DIFF } from '../../../nextflow/modules/mumph/diff'
include { MUMPH_DIST } from '../../../nextflow/modules/mumph/dist'
include { MUMPH_EXTRACT } from '../../../nextflow/modules/mumph/extract'
include { MUMPH_FILTER ; MUMPH_FILTER as FILTER_EACH } from '../../../nextflow/modules/mumph/filter'
include { MUMPH_FIND } from '../../../nextflow/modules/mumph/find'
include { MUMPH_GATHERANCHORS ; MUMPH_GATHERANCHORS as GATHER_REPEATED } from '../../../nextflow/modules/mumph/gatheranchors'
include { MUMPH_GATHERDIST } from '../../../nextflow/modules/mumph/gatherdist'
include { MUMPH_INDEX } from '../../../nextflow/modules/mumph/index'
include { MUMPH_MAP } from '../../../nextflow/modules/mumph/map'
include { MUMPH_MULTI } from '../../../nextflow/modules/mumph/multi'
include { MUMPH_NODE_EXPORT } from '../../../nextflow/modules/mumph/node/export'
include { MUMPH_NODE_FASTA } from '../../../nextflow/modules/mumph/node/fasta'
include { MUMPH_NODE_JOIN } from '../../../nextflow/modules/mumph/node/join'
include { MUMPH_NODE_LEAF } from '../../../nextflow/modules/mumph/node/leaf'
include { MUMPH_NODE_MERGE } from '../../../nextflow/modules/mumph/node/merge'
include { MUMPH_NODE_PAIR } from '../../../nextflow/modules/mumph/node/pair'
include { MUMPH_NODE_PLAN } from '../../../nextflow/modules/mumph/node/plan'
include { MUMPH_PLOT } from '../../../nextflow/modules/mumph/plot'
include { MUMPH_TREE } from '../../../nextflow/modules/mumph/tree'

// Someone else's pipeline: it runs every module on the genomes A to D.
workflow {
    names = ['A', 'B', 'C', 'D']
    fasta = names.collectEntries { name -> [name, file("${params.genomes}/${name}.fa.gz")] }
    fastas = fasta.values().toList()

    MUMPH_DIST(channel.of(1, 2).map { part -> [[id: 'part' + part], [], fastas, part + '/2'] })
    MUMPH_GATHERDIST(MUMPH_DIST.out.distances.collect { _meta, part -> part }.map { parts -> [[id: 'distances'], parts] })
    MUMPH_TREE(MUMPH_GATHERDIST.out.distances)
    MUMPH_NODE_PLAN([[id: 'plan'], names, fastas], MUMPH_TREE.out.tree)
    MUMPH_ALIGN([[id: "it's \$(whole)"], [], fastas], [[id: 'tree'], file(params.tree)])
    MUMPH_MULTI([[id: 'multi'], [], fastas])
    MUMPH_MAP([[id: 'mapped'], fasta.B], [[id: 'A'], fasta.A])
    MUMPH_DIFF(channel.of([[id: 'D'], fasta.D], [[id: 'child'], [fasta.B, fasta.D]]), [[id: 'A'], fasta.A])
    MUMPH_EXTRACT([[id: 'region'], []], [[id: 'A'], fasta.A])
    MUMPH_FIND(MUMPH_EXTRACT.out.fasta.map { _meta, region -> [[id: 'found'], region] }, [[id: 'B'], fasta.B])
    MUMPH_ABUNDANCE([[id: 'sample'], fasta.B], [[id: 'A'], fasta.A])

    MUMPH_NODE_LEAF(channel.of([[id: 'A'], 'A', fasta.A], [[id: 'B'], [], fasta.B]))
    MUMPH_NODE_FASTA(MUMPH_NODE_LEAF.out.node)
    MUMPH_INDEX(MUMPH_NODE_FASTA.out.fasta.filter { meta, _fa -> meta.id == 'A' }.map { meta, fa -> [meta, [], fa] })
    MUMPH_FILTER(MUMPH_NODE_FASTA.out.fasta.filter { meta, _fa -> meta.id == 'B' }, MUMPH_INDEX.out.index)
    MUMPH_PLOT(MUMPH_FILTER.out.anchors)
    MUMPH_NODE_MERGE(
        MUMPH_NODE_LEAF.out.node
            .toSortedList { a, b -> a[0].id <=> b[0].id }
            .combine(MUMPH_FILTER.out.anchors)
            .map { a, b, _meta, anchors -> [[id: 'AB'], a[1], b[1], anchors] }
    )
    MUMPH_NODE_PAIR(MUMPH_NODE_MERGE.out.node.map { _meta, node -> [[id: 'ABC'], [null, 'C'], [node, fasta.C]] })
    MUMPH_NODE_JOIN(MUMPH_NODE_PAIR.out.node.map { _meta, node -> [[id: 'ABCD'], '(abc,D);', ['D'], fasta.D, ['abc'], node] })
    MUMPH_NODE_EXPORT([[id: 'alignment'], names, fastas], MUMPH_NODE_JOIN.out.node)

    FILTER_EACH(channel.of('A', 'B').map { name -> [[id: 'C-' + name], fasta.C] }, channel.of('A', 'B').map { name -> [[id: name], fasta[name]] })
    parts = FILTER_EACH.out.anchors.toSortedList { a, b -> a[0].id <=> b[0].id }.map { done -> done.collect { item -> item[1] } }
    MUMPH_GATHERANCHORS(parts.map { files -> [[id: 'gathered'], fasta.C, files] })
    GATHER_REPEATED(parts.map { files -> [[id: 'repeated'], file(params.repeated), files] })

    MUMPH_INDEX.out.versions_mumph.view { version -> version.join(' ') }
}
