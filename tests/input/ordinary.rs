//! Files that users have give the result of the clean file.

use std::io::Read;

use crate::{Folder, HEADER, dna, expected, gzip, utf16};

/// Rewrites FASTA whose sequences are on one line each.
fn rewrite(text: &str, record: impl Fn(&str, &str) -> String) -> Vec<u8> {
    let lines: Vec<_> = text.lines().collect();
    let records = lines.chunks(2).map(|pair| record(&pair[0][1..], pair[1]));
    records.collect::<String>().into_bytes()
}

fn wrap(letters: &str, width: usize, separator: &str) -> String {
    let lines = letters.as_bytes().chunks(width);
    let lines: Vec<_> = lines.map(|line| str::from_utf8(line).unwrap()).collect();
    lines.join(separator)
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (a, b) = text.split_at(text.len() / 2);
    let mut bzip2 = Vec::new();
    let mut encoder = bzip2::read::BzEncoder::new(text.as_bytes(), bzip2::Compression::fast());
    encoder.read_to_end(&mut bzip2).unwrap();
    let untidy = |name: &str, letters: &str| {
        let letters = wrap(&letters.replace('T', "U").to_lowercase(), 7, " 7\n\n");
        format!("\n;note\n> {name} é\n{letters}\n>{name}.empty\n>{name}.n\nNNNN\n")
    };
    let fastq = |name: &str, letters: &str| {
        let qualities = wrap(&"@".repeat(letters.len()), 40, "\n");
        format!("@{name}\n{}\n+\n{qualities}\n", wrap(letters, 40, "\n"))
    };
    vec![
        ("gzip", [gzip(a), gzip(b)].concat()),
        ("zstd", zstd::encode_all(text.as_bytes(), 1).unwrap()),
        ("xz", liblzma::encode_all(text.as_bytes(), 0).unwrap()),
        ("bzip2", bzip2),
        (
            "CRLF",
            format!("\u{feff}{text}").replace('\n', "\r\n").into(),
        ),
        ("CR", text.trim_end().replace('\n', "\r").into()),
        ("UTF-16", utf16(text)),
        ("untidy", rewrite(text, untidy)),
        ("FASTQ", rewrite(text, fastq)),
    ]
}

#[test]
fn every_form_works_as_reference_and_query_from_files_and_pipes() {
    let folder = Folder::new();
    folder.write("ref.csv", "sample,fasta\nref,/dev/stdin\n");
    for ((form, reference), (_, query)) in forms(&folder.reference).iter().zip(forms(&folder.query))
    {
        folder.write("ref.fa", reference);
        folder.write("query.fa", query);
        for script in [
            "mumph -x ref.fa query.fa",
            "mumph -x ref.fa < query.fa",
            "mumph index ref.fa -o index && cat query.fa | mumph -x index",
            "cat ref.fa | mumph index --samples ref.csv -o index && mumph -x index <(cat query.fa)",
            "mkdir p; mkfifo p/ref.fa p/q; cat ref.fa > p/ref.fa & cat query.fa > p/q &
             mumph -x p/ref.fa p/q && rm -r p",
        ] {
            assert_eq!(folder.succeeds(script).0, expected(), "{form}: {script}");
        }
    }
}

#[test]
fn letters_other_than_bases_hold_a_position_and_match_nothing() {
    let folder = Folder::new();
    let (left, right) = (dna(3, 40), dna(4, 40));
    for odd in "NnRYKMSWBDHVXE-.*_?~".chars() {
        folder.write("odd.fa", format!(">r\n{left}{odd}{odd}{right}\n"));
        let rows = "r\t0\t40\t+\todd\tr\t0\t40\t40\nr\t42\t82\t+\todd\tr\t42\t82\t40\n";
        let output = folder.succeeds("mumph -x odd.fa odd.fa").0;
        assert_eq!(output, format!("{HEADER}{rows}"), "{odd}");
    }
}

#[test]
fn names_are_written_byte_for_byte() {
    let folder = Folder::new();
    let letters = dna(3, 40);
    let names: [&[u8]; 5] = [b"gi|1|", b"a#1#b", b"'a',\"b\"\\", "é".as_bytes(), b"\xe9"];
    for name in names {
        let text = [b">", name, b" x\n", letters.as_bytes()].concat();
        folder.write("my strain.1.fa", text);
        let script = "mumph index my*.fa -o index && mumph --no-header -x index my*.fa";
        let row = [name, b"\t0\t40\t+\tmy strain.1\t", name, b"\t0\t40\t40\n"].concat();
        folder.run(script).success().stdout(row);
    }
}

#[test]
fn thousands_of_genomes_come_from_a_list_or_a_sheet() {
    let folder = Folder::new();
    let (mut list, mut sheet) = (String::new(), String::from("Sample;Fasta;Notes\r\n"));
    for i in 0..2000 {
        folder.write(&format!("d/s {i}.fa"), format!(">c\n{}\n", dna(i + 10, 40)));
        list += &format!("d/s {i}.fa\r\n");
        sheet += &format!("\"s {i}\";s {i}.fa;\r\n;;\r\n");
    }
    folder.write("list", list);
    folder.write("d/sheet.csv", utf16(&sheet));
    for option in ["--list list", "--list - < list", "--samples d/sheet.csv"] {
        let script = format!(
            "ulimit -n 64; mumph index {option} -o index && mumph --no-header -x index d/s?1999.fa"
        );
        let output = folder.succeeds(&script).0;
        assert_eq!(output, "c\t0\t40\t+\ts 1999\tc\t0\t40\t40\n");
    }
}

#[test]
fn lists_and_sheets_give_what_arguments_give() {
    let folder = Folder::new();
    folder.write("list", "ref.fa\r\nquery.fa");
    folder.write(
        "d/sheet",
        "\u{feff}sample\tfasta\r\nref\t../ref.fa\r\nquery\t../query.fa\r\n",
    );
    for (command, output) in [("index", "out"), ("dist", "out.tsv"), ("align", "out.maf")] {
        let result = |genomes| {
            folder.succeeds(&format!(
                "rm -f {output}; mumph {command} {genomes} -o {output}"
            ));
            folder.read(output)
        };
        let by_arguments = result("ref.fa query.fa");
        assert!(result("--list list") == by_arguments, "{command}");
        assert!(result("--samples d/sheet") == by_arguments, "{command}");
    }
}

#[test]
fn a_gz_name_compresses() {
    let folder = Folder::new();
    let script = "mumph -x ref.fa query.fa -o out.tsv.gz && gzip -dc out.tsv.gz";
    assert_eq!(folder.succeeds(script).0, expected());
}

#[test]
fn devices_and_pipes_are_written_in_place() {
    let folder = Folder::new();
    for script in [
        "mumph -x ref.fa query.fa -o /dev/stdout",
        "mumph -x ref.fa query.fa -o /dev/stdout > out && cat out",
        "mumph -x ref.fa query.fa -o /dev/fd/3 3> out && cat out",
        "mumph -x ref.fa query.fa -o >(cat)",
        "mkfifo pipe; cat pipe & mumph -x ref.fa query.fa -o pipe && wait && test -p pipe",
    ] {
        assert_eq!(folder.succeeds(script).0, expected(), "{script}");
    }
}

#[test]
fn an_empty_query_gives_the_header_and_a_warning() {
    let folder = Folder::new();
    for empty in [Vec::new(), b"\n\n".to_vec(), gzip("")] {
        folder.write("empty.fa", empty);
        let (output, warning) = folder.succeeds("mumph -x ref.fa empty.fa");
        assert_eq!(output, HEADER);
        assert!(warning.contains("warning: empty.fa"), "{warning}");
    }
}

#[test]
fn a_repeated_record_name_gives_a_warning() {
    let folder = Folder::new();
    folder.write("twice.fa", folder.reference.replace("chr2", "chr1"));
    for script in ["mumph index twice.fa -o x", "mumph -x twice.fa query.fa"] {
        let warning = folder.succeeds(script).1;
        assert!(warning.contains("'chr1' is repeated"), "{warning}");
    }
}

#[test]
fn a_lack_of_matches_is_explained() {
    let folder = Folder::new();
    folder.write("copy.fa", &folder.reference);
    folder.write("other.fa", format!(">o\n{}\n", dna(9, 500)));
    for (script, option) in [
        ("mumph -x ref.fa other.fa", "smaller -l"),
        (
            "mumph index ref.fa copy.fa -o two && mumph -x two query.fa",
            "--per-genome",
        ),
    ] {
        let (output, hint) = folder.succeeds(script);
        assert_eq!(output, HEADER);
        assert!(hint.contains(option), "{hint}");
    }
    assert_eq!(folder.succeeds("mumph -x ref.fa query.fa").1, "");
}

/// The pauses let the search of a long record begin before its end.
#[test]
fn long_records_from_a_slow_pipe_give_the_rows_of_a_file() {
    let (folder, genome) = (Folder::new(), dna(3, 300_000));
    let mut strain = genome.clone().into_bytes();
    (strain.iter_mut().step_by(97)).for_each(|base| *base = b'A');
    let strain = String::from_utf8(strain).unwrap();
    // The long record ends with a second copy of its start, whose matches are so no MUMs.
    let (start, end) = (&strain[..20_000], &strain[200_000..]);
    let query = format!(">short\n{start}\n>long\n{strain}NN{start}\n>last\n{end}\n");
    folder.write("big.fa", format!(">g\n{genome}\n"));
    folder.write("long.fa", query);
    folder.succeeds("mumph index big.fa -o index && split -b 70000 long.fa part.");
    let slowly = "for part in part.*; do cat $part; sleep 0.03; done";
    for options in [
        "-t 1",
        "-t 3 -f mummer",
        "--whole-query",
        "-m mem --per-genome",
    ] {
        let (rows, _) = folder.succeeds(&format!("mumph -x index {options} long.fa"));
        assert!(rows.lines().count() > 1000, "{options}");
        let (piped, _) = folder.succeeds(&format!("{slowly} | mumph -x index {options}"));
        assert!(piped == rows, "{options}");
    }
    let damaged = format!("({slowly}; echo 'AC>b') | mumph -x index -o out");
    folder.refuses(&damaged, "<stdin>");
}
