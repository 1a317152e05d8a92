include { largestIn ; readJson } from '../../../modules/mumph/functions'
include { MUMPH_DIST } from '../../../modules/mumph/dist'
include { MUMPH_GATHERDIST } from '../../../modules/mumph/gatherdist'
include { MUMPH_NODE_EXPORT } from '../../../modules/mumph/node/export'
include { MUMPH_NODE_PLAN } from '../../../modules/mumph/node/plan'
include { MUMPH_TREE } from '../../../modules/mumph/tree'

// Processes cannot form a loop, so the stages are spelled out. A plan groups serial chains, and
// so needs about log2(n) stages for n genomes, however deep its tree is.
include { STAGE as STAGE_1 } from './stage'
include { STAGE as STAGE_2 } from './stage'
include { STAGE as STAGE_3 } from './stage'
include { STAGE as STAGE_4 } from './stage'
include { STAGE as STAGE_5 } from './stage'
include { STAGE as STAGE_6 } from './stage'
include { STAGE as STAGE_7 } from './stage'
include { STAGE as STAGE_8 } from './stage'
include { STAGE as STAGE_9 } from './stage'
include { STAGE as STAGE_10 } from './stage'
include { STAGE as STAGE_11 } from './stage'
include { STAGE as STAGE_12 } from './stage'
include { STAGE as STAGE_13 } from './stage'
include { STAGE as STAGE_14 } from './stage'
include { STAGE as STAGE_15 } from './stage'
include { STAGE as STAGE_16 } from './stage'

// Each block reads every genome, so only many pairs or long genomes are worth more than one.
def blocksFor(fastas) {
    def pairs = (fastas.size() * (fastas.size() - 1L)).intdiv(2)
    def blocks = pairs.intdiv(5_000_000L) + largestIn(fastas).intdiv(20_000_000L) + 1
    [blocks, fastas.size(), 500].min() as int
}

def jobsOf(plan, names, fastas) {
    if (plan.jobs.any { job -> job.stage > 16 }) {
        error('The guide tree needs more than 16 stages of jobs. Raise the least size of a job.')
    }
    def files = [names, fastas].transpose().collectEntries()
    plan.jobs.collect { job -> job + [fastas: files.subMap(job.samples)] }
}

workflow PROGRESSIVE_ALIGNMENT {
    take:
    genomes // channel of one item: [ meta, names, fastas ]
    given_tree // a Newick file, or [] to compute the guide tree
    dist_parts // the number of distance jobs, or [] to choose by the genomes' size

    main:
    collection = genomes.toList().map { items ->
        items.size() == 1 ? items[0] : error("PROGRESSIVE_ALIGNMENT takes one set of genomes, not ${items.size()}")
    }
    matrix = channel.empty()
    guide = collection.map { meta, _names, _fastas -> [meta, given_tree] }
    if (!given_tree) {
        MUMPH_DIST(
            collection.flatMap { _meta, names, fastas ->
                def count = dist_parts ?: blocksFor(fastas)
                (1..count).collect { part -> [[id: 'part' + part], names, fastas, [part: part + '/' + count, method: 'auto']] }
            }
        )
        def parts = MUMPH_DIST.out.distances.toSortedList { a, b -> a[0].id <=> b[0].id }
        MUMPH_GATHERDIST(parts.map { blocks -> [[id: 'distances'], blocks.collect { block -> block[1] }] })
        matrix = MUMPH_GATHERDIST.out.distances
        MUMPH_TREE(matrix.map { _meta, table -> [[id: 'tree'], table] })
        guide = MUMPH_TREE.out.tree
    }

    MUMPH_NODE_PLAN(collection, guide)
    plan = MUMPH_NODE_PLAN.out.plan.map { _meta, json -> readJson(json) }
    jobs = plan.combine(collection).flatMap { parsed, _meta, names, fastas -> jobsOf(parsed, names, fastas) }

    nodes = channel.empty()
    nodes = STAGE_1(1, jobs, nodes)
    nodes = STAGE_2(2, jobs, nodes)
    nodes = STAGE_3(3, jobs, nodes)
    nodes = STAGE_4(4, jobs, nodes)
    nodes = STAGE_5(5, jobs, nodes)
    nodes = STAGE_6(6, jobs, nodes)
    nodes = STAGE_7(7, jobs, nodes)
    nodes = STAGE_8(8, jobs, nodes)
    nodes = STAGE_9(9, jobs, nodes)
    nodes = STAGE_10(10, jobs, nodes)
    nodes = STAGE_11(11, jobs, nodes)
    nodes = STAGE_12(12, jobs, nodes)
    nodes = STAGE_13(13, jobs, nodes)
    nodes = STAGE_14(14, jobs, nodes)
    nodes = STAGE_15(15, jobs, nodes)
    nodes = STAGE_16(16, jobs, nodes)

    root = plan.map { parsed -> [parsed.root] }.join(nodes).map { id, node -> [[id: id], node] }
    MUMPH_NODE_EXPORT(collection, root)

    emit:
    maf = MUMPH_NODE_EXPORT.out.maf
    xmfa = MUMPH_NODE_EXPORT.out.xmfa
    gfa = MUMPH_NODE_EXPORT.out.gfa
    summary = MUMPH_NODE_EXPORT.out.summary
    picture = MUMPH_NODE_EXPORT.out.picture
    distances = matrix
    tree = guide
    versions_mumph = MUMPH_NODE_EXPORT.out.versions_mumph
    vcf = MUMPH_NODE_EXPORT.out.vcf
    snps = MUMPH_NODE_EXPORT.out.snps
    snp_distances = MUMPH_NODE_EXPORT.out.snp_distances
    report = MUMPH_NODE_EXPORT.out.report
    clusters = MUMPH_NODE_EXPORT.out.clusters
    node = MUMPH_NODE_EXPORT.out.node
}
