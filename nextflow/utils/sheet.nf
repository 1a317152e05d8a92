// The samples of a sheet that mumph has read. Only Nextflow can find their files, which may be remote.

// A name for files and jobs. It is the sample's own if that is plain, and else ends in its hash.
def idOf(name) {
    name ==~ /[A-Za-z0-9][\w.-]{0,99}/ ? name : name.replaceAll(/\W+/, '_').take(40) + '-' + name.sha256().take(8)
}

// A list of [ id, name, fasta ] maps, from the files of READ_SHEET. Every missing file is named at once.
def samplesOf(sheet, rows, faults) {
    if (!rows.size()) {
        error(faults.getText('UTF-8').trim().replace('SHEET:', "${sheet}:"))
    }
    def samples = rows.getText('UTF-8').readLines().tail().collect { row ->
        def cells = row.split('\t')
        def fasta = cells[1] =~ /^(\/|\w+:\/\/)/ ? file(cells[1], glob: false) : sheet.resolveSibling(cells[1])
        [id: idOf(cells[0]), name: cells[0], fasta: fasta, line: cells[2]]
    }
    def missing = samples.findAll { sample -> !sample.fasta.exists() || sample.fasta.isDirectory() }
    if (missing) {
        error(missing.collect { sample -> "${sheet}:${sample.line}: sample '${sample.name}': no such file: ${sample.fasta}" }.join('\n'))
    }
    samples
}
