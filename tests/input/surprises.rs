//! An output is what its name says, and a result that is probably not the one meant gets a warning.

use crate::{Folder, dna};

#[test]
fn the_format_follows_the_name_unless_it_is_given() {
    let folder = Folder::new();
    for (command, name, format) in [
        ("-x ref.fa query.fa", "x.paf", "paf"),
        ("-x ref.fa query.fa", "x.PAF.gz", "paf"),
        ("-x ref.fa query.fa", "x.mums", "mummer"),
        ("-x ref.fa query.fa", "x.txt", "tsv"),
        ("multi ref.fa query.fa", "x.mums", "mums"),
        ("dist ref.fa query.fa", "x.phy", "phylip"),
    ] {
        let written = |options| {
            folder
                .succeeds(&format!(
                    "mumph {command} {options} -o {name}; gzip -cdf {name}"
                ))
                .0
        };
        let printed = |format| folder.succeeds(&format!("mumph {command} -f {format}")).0;
        assert_eq!(written(""), printed(format), "{name}");
        assert_eq!(written("-f tsv"), printed("tsv"), "{name}");
    }
    let (info, _) =
        folder.succeeds("mumph index ref.fa -o idx; mumph info idx -o x.json; cat x.json");
    assert!(info.starts_with('{'), "{info}");
    let (_, warning) = folder.succeeds("mumph -x ref.fa query.fa --summary x.tsv");
    assert!(warning.contains("so the file holds json"), "{warning}");
    let (_, warning) = folder.succeeds("mumph -x ref.fa query.fa -o x.sam");
    assert!(
        warning.contains("cannot be .sam, so the file holds tsv"),
        "{warning}"
    );
}

#[test]
fn query_records_of_one_name_get_a_warning() {
    let folder = Folder::new();
    folder.succeeds("cp query.fa copy.fa; cat query.fa query.fa > twice.fa");
    for command in [
        "-x ref.fa",
        "ems -x ref.fa",
        "mummer -n ref.fa",
        "map -x ref.fa",
    ] {
        let warning = |queries| folder.succeeds(&format!("mumph {command} {queries}")).1;
        assert!(warning("twice.fa").contains("twice.fa: two query records are named"));
        assert!(warning("query.fa copy.fa").contains("query.fa and copy.fa: two query records"));
        assert!(!warning("query.fa").contains("two query records"));
    }
}

#[test]
fn a_file_of_haplotypes_and_a_stranger_get_warnings() {
    let folder = Folder::new();
    let genome = dna(1, 6000);
    folder.write("one.fa", format!(">a\n{genome}\n"));
    folder.write(
        "draft.fa",
        format!(">a\n{}\n>b\n{}\n", &genome[..3050], &genome[3000..]),
    );
    folder.write("many.fa", format!(">a\n{genome}\n>b\n{}\n", &genome[9..]));
    folder.write("pansn.fa", format!(">a#1#c\n{genome}\n>b#1#c\n{genome}\n"));
    folder.write("stranger.fa", format!(">a\n{}\n", dna(2, 6000)));
    for command in ["dist", "align"] {
        let warning = |genomes| folder.succeeds(&format!("mumph {command} {genomes}")).1;
        assert!(
            warning("many.fa").contains("--genome-by record"),
            "{command}"
        );
        assert!(warning("one.fa many.fa").contains("many.fa counts as one genome"));
        assert!(warning("pansn.fa").contains("--genome-by pansn"));
        assert_eq!(warning("many.fa --genome-by record"), "");
        assert_eq!(warning("one.fa draft.fa"), "");
    }
    let (_, warning) = folder.succeeds("mumph dist -x one.fa draft.fa");
    assert_eq!(warning, "");
    let (_, warning) = folder.succeeds("mumph dist one.fa draft.fa | mumph tree -o tree.nwk");
    assert_eq!(warning, "");
    for options in [
        "one.fa",
        "one.fa --method sketch",
        "one.fa --method ani",
        "-x one.fa",
    ] {
        let (_, warning) = folder.succeeds(&format!("mumph dist {options} draft.fa stranger.fa"));
        assert!(
            warning.contains("warning: 'stranger' shares next to nothing"),
            "{warning}"
        );
    }
}

#[test]
fn odd_names_break_no_row() {
    let folder = Folder::new();
    let genome = dna(1, 100);
    folder.write("a\tb\nc.fa", format!(">\"r\n{genome}\n"));
    folder.write("=q.fa", format!(">\"q\"x\n{genome}\n"));
    let (table, _) = folder.succeeds("mumph -x a*c.fa =q.fa");
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(table.as_bytes());
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(
        rows,
        [vec![
            "\"q\"x", "0", "100", "+", "a_b_c", "\"r", "0", "100", "100"
        ]]
    );
    let (paf, _) = folder.succeeds("mumph -x a*c.fa =q.fa -f paf");
    assert!(paf.ends_with("\tgn:Z:a_b_c\ttp:A:P\tNM:i:0\n"), "{paf}");
    let (tree, _) =
        folder.succeeds("cat a*c.fa =q.fa | mumph dist --genome-by record - | mumph tree");
    assert_eq!(tree, "('\"q\"x':0,'\"r':0);\n");
}

#[test]
fn a_pansn_name_is_not_prefixed_again() {
    let folder = Folder::new();
    folder.write(
        "a.fa",
        format!(">HG1#1#chr6\n{}\n>shared\nACGT\n", dna(1, 100)),
    );
    folder.write("b.fa", format!(">shared\n{}\n", dna(2, 100)));
    let script = "mumph index a.fa b.fa -o idx; mumph -x idx a.fa b.fa -f paf | cut -f 6";
    assert_eq!(folder.succeeds(script).0, "HG1#1#chr6\nb#1#shared\n");
}

#[test]
fn mummer_takes_the_spellings_of_its_fourth_version() {
    let folder = Folder::new();
    let run = |options| {
        folder
            .succeeds(&format!("mumph mummer {options} ref.fa query.fa"))
            .0
    };
    for (short, long) in [
        ("-mumref", "-mumreference"),
        ("--maxm -max-chunk 500 -thr 2", "-maxmatch"),
        ("-mum -max-chunk=500 -qthreads=1", "-mum"),
    ] {
        assert_eq!(run(short), run(long));
    }
    for spelling in ["--version", "-version", "-v"] {
        assert!(run(spelling).contains(env!("CARGO_PKG_VERSION")));
    }
    folder.run("mumph mummer -max ref.fa query.fa").code(2);
}
