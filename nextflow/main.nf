#!/usr/bin/env nextflow

include { MUMPH_PLOT } from './modules/mumph/plot'
include { ALIGNED_QUERIES } from './subworkflows/mumph/aligned_queries'
include { PROGRESSIVE_ALIGNMENT } from './subworkflows/mumph/progressive_alignment'
include { SCATTERED_ANCHORS } from './subworkflows/mumph/scattered_anchors'
include { checkParameters ; helpText ; isOn } from './utils/parameters'
include { stageable } from './utils/paths'
include { readSheet } from './utils/sheet'

def optionalFile(path) {
    path ? stageable(file(path.toString(), glob: false)) : []
}

def genomesOf(sheet) {
    def samples = readSheet(sheet.toString())
    if (params.command == 'diff' && samples.size() > 1) {
        error("${sheet}: --command diff compares with one genome, and the sheet has ${samples.size()}")
    }
    [[id: 'alignment'], samples.collect { row -> row.name }, samples.collect { row -> stageable(row.fasta) }]
}

// A given tree is published too, so that the results always hold the tree behind them.
def publishTree(tree, outdir) {
    def target = outdir.resolve('tree.nwk')
    if (!target.exists() || target.text != tree.text) {
        outdir.mkdirs()
        target.bytes = tree.bytes
    }
}

workflow {
    if (isOn(params.help)) {
        log.info(helpText())
    }
    else {
        checkParameters()
        genomes = params.input ? channel.of(genomesOf(params.input)) : channel.empty()
        def outdir = file(params.outdir.toString(), glob: false)
        versions = channel.empty()

        if (params.queries) {
            def queries = readSheet(params.queries.toString()).collect { row -> [[id: row.id], stageable(row.fasta)] }
            if (params.command == 'filter') {
                SCATTERED_ANCHORS(genomes, optionalFile(params.index), queries, params.indexes as int)
                found = SCATTERED_ANCHORS.out.anchors
                versions = SCATTERED_ANCHORS.out.versions_mumph
            }
            else {
                ALIGNED_QUERIES(genomes, optionalFile(params.index), queries, params.command)
                found = ALIGNED_QUERIES.out.alignments
                versions = ALIGNED_QUERIES.out.versions_mumph
            }
            if (isOn(params.plots)) {
                MUMPH_PLOT(found)
            }
        }
        else {
            def tree = optionalFile(params.tree)
            PROGRESSIVE_ALIGNMENT(genomes, tree, params.dist_parts ? params.dist_parts as int : [])
            if (params.tree) {
                PROGRESSIVE_ALIGNMENT.out.maf.subscribe { _maf -> publishTree(tree, outdir) }
            }
            versions = PROGRESSIVE_ALIGNMENT.out.versions_mumph
        }

        versions
            .map { _process, tool, version -> "${tool}: ${version}\n" }
            .unique()
            .collectFile(name: 'versions.yml', storeDir: outdir, sort: true)
    }
}
