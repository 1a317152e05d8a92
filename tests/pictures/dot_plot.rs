//! Dot plots.

use crate::common::{BLUE, VERMILION, lines, pixels, plot, stderr, svg, texts};

/// The first half of the query matches forward, and the second half is inverted in place.
const INVERSION: &str = "q 0 5000 + g r 0 5000 5000\nq 5000 10000 - g r 5000 10000 5000\n";

#[test]
fn strands_have_their_colours_and_slopes_in_both_formats() {
    let svg = svg(INVERSION, &[]);
    let (forward, reverse) = (&lines(&svg, BLUE)[0], &lines(&svg, VERMILION)[0]);
    let (x, y, half) = (forward[0], forward[1], forward[2]);
    assert!(half > 100.0);
    assert_eq!(forward, &[x, y, half, -half]);
    assert_eq!(reverse, &[x + half, y - 2.0 * half, half, half]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.PNG");
    plot(INVERSION, &["-", "-o", path.to_str().unwrap()]).success();
    let pixel = pixels(&std::fs::read(path).unwrap());
    assert_eq!(pixel(x + 0.25 * half, y - 0.25 * half), BLUE);
    assert_eq!(pixel(x + 1.25 * half, y - 1.75 * half), VERMILION);
    assert_eq!(pixel(x + 1.25 * half, y - 1.25 * half), [255; 3]);
    let caption = (-40..40).filter(|&dx| pixel(x + half + dx as f32, y + 30.0)[0] < 128);
    assert!(caption.count() > 10);
}

#[test]
fn paf_gives_the_same_picture_and_whole_records() {
    let paf = "q 10000 0 5000 + r 10000 0 5000 5000 5000 255 gn:Z:g\n\
               q 10000 5000 10000 - r 10000 5000 10000 5000 5000 255 gn:Z:g\n";
    let [from_paf, from_tsv] = [paf, INVERSION].map(|anchors| svg(anchors, &[]));
    for colour in [BLUE, VERMILION] {
        assert_eq!(lines(&from_paf, colour), lines(&from_tsv, colour));
    }
    assert!(from_tsv.contains("ends at its last anchor") && !from_paf.contains("ends at"));
    assert!(stderr(&plot(INVERSION, &[])).contains("-f paf"));
    plot(paf, &[]).stderr("");
    let longer = svg(&paf.replace("r 10000", "r 2000000"), &[]);
    assert!(texts(&longer).contains(&"Reference (Mb)") && texts(&longer).contains(&"Query (kb)"));
}

#[test]
fn each_genome_has_a_panel_and_names_stay_text() {
    let anchors =
        "q 0 50 + <b>&\u{1} r 0 50 50\nq 0 50 + two r 0 50 50\nq 0 50 + three r 0 50 50\n";
    let all = svg(anchors, &["--title", "</text>"]);
    assert_eq!(lines(&all, BLUE).len(), 3);
    for text in ["&lt;b&gt;&amp;\u{fffd}", "two", "three", "&lt;/text&gt;"] {
        assert!(texts(&all).contains(&text), "{text}");
    }
    let chosen = svg(anchors, &["--genomes", "three,two"]);
    assert_eq!(lines(&chosen, BLUE).len(), 2);
    assert!(chosen.find(">three<").unwrap() < chosen.find(">two<").unwrap());
}

#[test]
fn too_many_genomes_leave_the_best() {
    let anchors: String = (20..130)
        .map(|len| format!("q 0 {len} + g{len} r 0 {len} {len}\n"))
        .collect();
    let done = plot(&anchors, &[]).success();
    let svg = String::from_utf8_lossy(&done.get_output().stdout);
    assert!(svg.contains(">g30<") && !svg.contains(">g29<") && svg.contains("100 of 110 genomes"));
    assert!(String::from_utf8_lossy(&done.get_output().stderr).contains("--genomes"));
}

#[test]
fn arranged_contigs_make_one_diagonal() {
    let anchors = "late 0 100 + g chr2 100 200 100\nearly 0 100 + g chr2 0 100 100\n";
    let meet = |svg: String| {
        let lines = lines(&svg, BLUE);
        lines[0][1] + lines[0][3] == lines[1][1]
    };
    assert!(!meet(svg(anchors, &[])) && meet(svg(anchors, &["--arrange"])));
}

#[test]
fn collinear_chromosomes_make_one_diagonal_whatever_their_names() {
    let numerals = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI";
    let mut order: Vec<&str> = numerals.split(' ').collect();
    let by_number = order.clone();
    order.sort_unstable();
    for (order, options) in [
        (&by_number, &[][..]),
        (&order, &[]),
        (&order, &["--arrange"]),
    ] {
        let row = |name: &&str| format!("other.{name} 0 100 + g chr{name} 0 100 100\n");
        let svg = svg(&order.iter().map(row).collect::<String>(), options);
        let lines = lines(&svg, BLUE);
        let is_on_diagonal =
            |line: &Vec<f32>| (line[0] + line[1] - lines[0][0] - lines[0][1]).abs() < 1.0;
        assert!(lines.len() == 16 && lines.iter().all(is_on_diagonal));
        let x = |name: &str| {
            let label = svg
                .lines()
                .find(|line| line.contains(&format!(">chr{name}<")));
            label
                .unwrap()
                .split('"')
                .nth(1)
                .unwrap()
                .parse::<f32>()
                .unwrap()
        };
        let expected = if options.is_empty() {
            order
        } else {
            &by_number
        };
        assert!(expected.iter().map(|name| x(name)).is_sorted());
    }
}

#[test]
fn a_flood_of_chance_matches_leaves_a_small_file_and_the_diagonal() {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |x: u32, y: u32| format!("q {y} {} + g r {x} {} 20\n", y + 20, x + 20);
    let mut anchors: String = (0..1_000_000).step_by(40).map(|at| row(at, at)).collect();
    anchors.extend((0..200_000).map(|_| row(rng.u32(..999_000), rng.u32(..999_000))));
    let flooded = svg(&anchors, &[]);
    let strong = lines(&flooded, BLUE);
    assert!(flooded.len() < 600_000 && flooded.contains("not drawn") && strong.len() > 600);
    assert!(
        strong
            .iter()
            .all(|dot| dot[0] + dot[1] == strong[0][0] + strong[0][1])
    );
    assert!(lines(&svg(&anchors, &["-l", "21"]), BLUE).is_empty());
}

#[test]
fn a_page_keeps_names_as_text() {
    let name = "</script><b>&<!--";
    let anchors = format!("{name} 0 50 + {name} {name} 0 50 50\n");
    let page = svg(&anchors, &["-f", "html", "--title", name]);
    assert!(!page.contains("<b>") && !page.contains("<!--"));
    assert_eq!(
        page.matches("</script>").count(),
        page.matches("<script ").count()
    );
    assert!(page.contains("<h1>&lt;/script&gt;&lt;b&gt;&amp;&lt;!--</h1>"));
    let data = page.split_once("application/json\">").unwrap().1;
    let data: serde_json::Value =
        serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap();
    assert_eq!(data["query"]["records"][0][2], name);
}

#[test]
fn no_anchors_is_a_picture_that_says_so() {
    assert_eq!(texts(&svg("", &[])), ["No anchors"]);
}

#[test]
fn bad_input_leaves_no_picture() {
    let folder = tempfile::tempdir().unwrap();
    for (anchors, name, genomes, status, message) in [
        (">chr1\nACGT\n", "a.svg", "g", 1, "<stdin>:1: this is FASTA"),
        (
            &INVERSION[..40],
            "a.png",
            "g",
            1,
            "<stdin>:2: mumph's TSV has 9",
        ),
        (
            INVERSION,
            "a.svg",
            "g,h",
            1,
            "no anchor is against the genome 'h'",
        ),
        (
            INVERSION,
            "a.pdf",
            "g",
            2,
            "must end in .svg, .png or .html",
        ),
    ] {
        let path = folder.path().join(name);
        let done = plot(
            anchors,
            &["--genomes", genomes, "-o", path.to_str().unwrap()],
        )
        .code(status);
        let error = String::from_utf8_lossy(&done.get_output().stderr);
        assert!(error.contains(message) && !path.exists(), "{error}");
    }
}
