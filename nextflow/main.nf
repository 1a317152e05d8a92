#!/usr/bin/env nextflow

include { READ_SHEET } from './modules/local/sheet'
include { MUMPH_ALIGN } from './modules/mumph/align'
include { MUMPH_PLOT } from './modules/mumph/plot'
include { ALIGNED_QUERIES } from './subworkflows/mumph/aligned_queries'
include { PROGRESSIVE_ALIGNMENT } from './subworkflows/mumph/progressive_alignment'
include { SCATTERED_ANCHORS } from './subworkflows/mumph/scattered_anchors'
include { checkParameters ; helpText ; isOn } from './utils/parameters'
include { stageable } from './utils/paths'
include { samplesOf } from './utils/sheet'

def optionalFile(path) {
    path ? stageable(file(path.toString(), glob: false)) : []
}

def sheetOf(name) {
    def sheet = file(params[name].toString(), glob: false)
    sheet.isDirectory() ? error("${sheet}: no such sample sheet") : sheet
}

def genomesOf(samples) {
    if (params.command == 'diff' && samples.size() > 1) {
        error("${params.input}: --command diff compares with one genome, and the sheet has ${samples.size()}")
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
        READ_SHEET(channel.of('input', 'queries').filter { name -> params[name] }.map { name -> [name, stageable(sheetOf(name))] })
        // No other job starts until every sheet has passed.
        sheets = READ_SHEET.out.rows
            .toList()
            .filter { read -> read.size() == [params.input, params.queries].findAll().size() }
            .map { read -> read.collectEntries { name, rows, faults -> [name, samplesOf(sheetOf(name), rows, faults)] } }
        genomes = params.input ? sheets.flatMap { samples -> [genomesOf(samples.input)] } : channel.empty()
        def outdir = file(params.outdir.toString(), glob: false)
        versions = channel.empty()

        if (params.queries) {
            queries = sheets.map { samples -> samples.queries.collect { row -> [[id: row.id], stageable(row.fasta)] } }
            if (params.command == 'filter') {
                SCATTERED_ANCHORS(genomes, optionalFile(params.index), queries, params.indexes as int)
                found = SCATTERED_ANCHORS.out.anchors
                versions = SCATTERED_ANCHORS.out.versions_mumph
            }
            else {
                ALIGNED_QUERIES(genomes, optionalFile(params.index), queries, [name: params.command, mask: optionalFile(params.mask)])
                found = ALIGNED_QUERIES.out.alignments
                versions = ALIGNED_QUERIES.out.versions_mumph
            }
            if (isOn(params.plots)) {
                MUMPH_PLOT(found)
            }
        }
        else if (params.node) {
            // The node stands for its genomes, whatever its name.
            def node = optionalFile(params.node)
            MUMPH_ALIGN(genomes.map { meta, names, fastas -> [meta, ['(earlier node)'] + names, [node] + fastas] }, [[:], []])
            versions = MUMPH_ALIGN.out.versions_mumph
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
