// The sample sheet, read by the rules of `mumph --samples`. mumph itself may be only in a container.

def decode(bytes) {
    def start = bytes.length < 2 ? [] : [bytes[0], bytes[1]].collect { value -> value & 255 }
    def charset = start in [[255, 254], [254, 255]] ? 'UTF-16' : 'UTF-8'
    new String(bytes, charset).replace('\uFEFF', '').replaceAll(/\r\n?/, '\n')
}

// Each row's line and cells, and whether one of its quotes is left open.
def rowsOf(text, delimiter) {
    def pattern = '(?: *+"((?:[^"]++|"")*+)")?+([^D\n]*+)([D\n])'.replace('D', delimiter)
    def rows = []
    def row = [line: 1, cells: []]
    (text + '\n').eachMatch(pattern) { _all, quoted, rest, end ->
        row.cells << (quoted ?: '').replace('""', '"') + rest
        row.open = row.open || (quoted == null && rest.startsWith('"'))
        if (end == '\n') {
            rows << row + [cells: row.cells.collect { cell -> cell.replaceAll(/(?U)^[\s\x1a]+|[\s\x1a]+$/, '') }]
            row = [line: row.line + 1 + row.cells.join().count('\n'), cells: []]
        }
    }
    rows
}

def titlesOf(row) {
    row.cells.collect { cell -> cell.replaceFirst(/^#+\s*/, '').toLowerCase(Locale.ROOT) }
}

// The header, and the rows after it.
def tableOf(sheet) {
    def text = decode(sheet.bytes)
    def table = [',', '\t', ';', '|'].findResult { delimiter ->
        def rows = rowsOf(text, delimiter)
        def header = rows.take(100).findIndexOf { row -> titlesOf(row).containsAll(['sample', 'fasta']) }
        header < 0 ? null : rows.drop(header)
    }
    table ?: error("${sheet}: no header with the columns 'sample' and 'fasta', separated by commas or tabs")
}

// A name for files and jobs. It is the sample's own if that is plain, and else ends in its hash.
def idOf(name) {
    name ==~ /[A-Za-z0-9][\w.-]{0,99}/ ? name : name.replaceAll(/\W+/, '_').take(40) + '-' + name.sha256().take(8)
}

// A list of [ id, name, fasta ] maps. Every fault of the sheet is named at once.
def readSheet(path) {
    def sheet = file(path, glob: false)
    if (!sheet.exists() || sheet.isDirectory()) {
        error("${sheet}: no such sample sheet")
    }
    def table = tableOf(sheet)
    def titles = titlesOf(table.head())
    def columns = ['sample', 'fasta'].collect { title ->
        titles.count(title) == 1 ? titles.indexOf(title) : error("${sheet}:${table.head().line}: two columns are named '${title}'")
    }

    def lines = [:]
    def faults = []
    def samples = table.tail().findResults { row ->
        def name = row.cells[columns[0]] ?: ''
        def cell = row.cells[columns[1]] ?: ''
        if (!row.open && (!(name || cell) || (!(name && cell) && row.cells[0].startsWith('#')))) {
            return null
        }
        def fasta = cell =~ /^(\/|\w+:\/\/)/ ? file(cell, glob: false) : sheet.resolveSibling(cell)
        def fault = [
            [row.open, 'a quote is not closed'],
            [(name + cell).contains('\uFFFD'), 'the row is not UTF-8; save the sheet as CSV UTF-8'],
            [!name, 'the row has no sample name'],
            [!cell, "sample '${name}' has no fasta file"],
            [row.cells.drop(titles.size()).any(), 'the row has more cells than the header; quote a cell that holds a comma'],
            [(name + cell) =~ /\p{Cc}/, "sample '${name}' holds a tab or a line end"],
            [lines[name], "sample '${name}' is also on line ${lines[name]}"],
            [!fasta.exists() || fasta.isDirectory(), "sample '${name}': no such file: ${fasta}"],
        ].find { check -> check[0] }
        if (fault) {
            faults << "${sheet}:${row.line}: ${fault[1]}"
        }
        lines.putIfAbsent(name, row.line)
        [id: idOf(name), name: name, fasta: fasta]
    }
    if (faults || !samples) {
        error(faults.join('\n') ?: "${sheet}: the sheet has no samples")
    }
    samples
}
