//! The import rules of docs/design.md, checked on the source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module's or an item's path from the crate's root.
type ItemPath = Vec<String>;

/// Each layer may import those before it, and `error`. `seq` imports nothing.
const ALGORITHMS: [&str; 7] = [
    "seq", "index", "search", "pairwise", "screen", "distance", "msa",
];
/// The same within `pairwise`, whose other modules are shared by all stages and import none.
const STAGES: [&str; 8] = [
    "anchors",
    "chains",
    "extension",
    "choice",
    "rounds",
    "aligner",
    "nodes",
    "differences",
];
const COMMAND_LINE_CRATES: [&str; 4] = ["clap", "clap_complete", "clap_mangen", "indicatif"];

fn may_import(module: &[String], path: &[String]) -> bool {
    let layer = module[0].as_str();
    let stage = |path: &[String]| STAGES.iter().position(|&name| name == path[1]);
    let rank = |layer: &str| ALGORITHMS.iter().position(|&name| name == layer);
    let is_result = path.get(1).is_some_and(|module| module == "results");
    match (layer, path[0].as_str()) {
        ("pairwise", "pairwise") if module.len() > 1 && path.len() > 1 => {
            stage(path) <= stage(module)
        }
        (own, other) if own == other => true,
        ("seq" | "error", _) | (_, "cli") => false,
        (_, "error" | "seq") | ("cli" | "api", _) => true,
        ("formats" | "picture", other) => rank(other).is_some() && is_result,
        (own, other) => rank(other).is_some_and(|other| Some(other) < rank(own)),
    }
}

/// The paths that a file's code names, outside its tests.
#[derive(Default)]
struct Imports {
    paths: Vec<ItemPath>,
    crates: BTreeSet<String>,
}

impl Imports {
    fn of(module: &[String], source: &str) -> Self {
        let mut imports = Self::default();
        imports.scan(module, source.parse().unwrap());
        imports
    }

    fn scan(&mut self, module: &[String], stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let text = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
        let is_body = |at: usize| matches!(tokens.get(at), Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace);
        let mut at = 0;
        while at < tokens.len() {
            match &tokens[at] {
                TokenTree::Punct(_)
                    if text(at) == "#" && text(at + 1).replace(' ', "") == "[cfg(test)]" =>
                {
                    while at < tokens.len() && !is_body(at) && ![";", ","].contains(&&*text(at)) {
                        at += 1;
                    }
                }
                TokenTree::Ident(word) if word == "pub" && text(at + 1).starts_with("(in") => {
                    at += 1
                }
                TokenTree::Group(group) if at >= 2 && is_body(at) && text(at - 2) == "mod" => {
                    self.scan(&[module, &[text(at - 1)]].concat(), group.stream());
                }
                TokenTree::Group(group) => self.scan(module, group.stream()),
                TokenTree::Ident(_) if text(at + 1) == ":" && text(at + 2) == ":" => {
                    self.crates.insert(text(at));
                    at += self.follow(module.to_vec(), &tokens[at..]) - 1;
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// Reads one path, which may end in a list of paths. Returns the number of its tokens.
    fn follow(&mut self, mut path: ItemPath, tokens: &[TokenTree]) -> usize {
        for (at, token) in tokens.iter().enumerate().step_by(3) {
            match (token, token.to_string().as_str()) {
                (TokenTree::Group(list), _) => {
                    let list: Vec<TokenTree> = list.stream().into_iter().collect();
                    for item in list.split(|token| token.to_string() == ",") {
                        self.follow(path.clone(), item);
                    }
                    return at + 1;
                }
                (_, "crate") => path.clear(),
                (_, "super") => drop(path.pop()),
                (_, "self") => {}
                (_, name) => path.push(name.into()),
            }
            if tokens
                .get(at + 2)
                .is_none_or(|next| next.to_string() != ":")
                || tokens[at + 1].to_string() != ":"
            {
                self.paths.push(path);
                return at + 1;
            }
        }
        tokens.len()
    }
}

fn read_modules(folder: &Path, module: &[String], modules: &mut BTreeMap<ItemPath, Imports>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [module, &[name.to_owned()]].concat();
        assert!(
            !path.is_dir() || !["build", "dist"].contains(&name),
            "tools take {path:?} for generated output"
        );
        if ["tests", "lib", "main"].contains(&name) {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &inner, modules);
        } else if path.extension().is_some_and(|suffix| suffix == "rs") {
            let own = if name == "mod" {
                module.to_vec()
            } else {
                inner
            };
            let imports = Imports::of(&own, &fs::read_to_string(&path).unwrap());
            modules.insert(own, imports);
        }
    }
}

fn source_modules() -> BTreeMap<ItemPath, Imports> {
    let mut modules = BTreeMap::new();
    read_modules(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut modules,
    );
    modules
}

fn wrong_imports(modules: &BTreeMap<ItemPath, Imports>) -> BTreeSet<String> {
    let mut faults = BTreeSet::new();
    for (module, imports) in modules {
        let name = module.join("::");
        for path in imports
            .paths
            .iter()
            .filter(|path| !may_import(module, path))
        {
            faults.insert(format!("{name} imports {}", path.join("::")));
        }
        for wanted in COMMAND_LINE_CRATES {
            if module[0] != "cli" && imports.crates.contains(wanted) {
                faults.insert(format!("{name} names {wanted}"));
            }
        }
    }
    faults
}

/// The shortest circle through each file that lies on one.
fn circles(modules: &BTreeMap<ItemPath, Imports>) -> BTreeSet<String> {
    let file_of = |path: &ItemPath| {
        let mut prefixes = (1..=path.len()).rev();
        prefixes.find_map(|len| Some(modules.get_key_value(&path[..len])?.0))
    };
    let mut circles = BTreeSet::new();
    for start in modules.keys() {
        let (mut ways, mut seen, mut next) = (vec![vec![start]], BTreeSet::new(), 0);
        'search: while let Some(way) = ways.get(next).cloned() {
            let last = way[way.len() - 1];
            for file in modules[last]
                .paths
                .iter()
                .filter_map(file_of)
                .filter(|&file| file != last)
            {
                if file == start {
                    let mut names: Vec<_> = way.iter().map(|module| module.join("::")).collect();
                    let least = (0..names.len()).min_by_key(|&at| &names[at]).unwrap();
                    names.rotate_left(least);
                    circles.insert(names.join(" -> "));
                    break 'search;
                } else if seen.insert(file) {
                    ways.push([&way[..], &[file]].concat());
                }
            }
            next += 1;
        }
    }
    circles
}

#[test]
fn every_import_goes_down_the_layers() {
    let modules = source_modules();
    let faults = wrong_imports(&modules);
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(modules.keys().filter(|module| module.len() == 1).count() <= 12);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&source_modules());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn planted_faults_are_found() {
    let files = [
        (
            "index::a",
            "use super::{b::B, c}; fn f() { crate::formats::read(); }",
        ),
        ("index::b", "pub(in crate::cli) use crate::index::a::A;"),
        (
            "index::c",
            "#[cfg(test)] mod tests { use crate::cli::x; use crate::index::a; }",
        ),
        (
            "formats",
            "use crate::index::{results::Place, c}; #[derive(clap::ValueEnum)] enum E {}",
        ),
        (
            "pairwise::chains",
            "use super::{anchors::A, choice::C, path::P};",
        ),
        ("pairwise::path", "use super::anchors::A;"),
    ];
    let parsed = files.map(|(name, source)| {
        let module: ItemPath = name.split("::").map(String::from).collect();
        (module.clone(), Imports::of(&module, source))
    });
    let modules = BTreeMap::from(parsed);
    let expected = [
        "formats imports index::c",
        "formats names clap",
        "index::a imports formats::read",
        "pairwise::chains imports pairwise::choice::C",
        "pairwise::path imports pairwise::anchors::A",
    ];
    assert_eq!(Vec::from_iter(wrong_imports(&modules)), expected);
    let circles = circles(&modules);
    assert!(circles.contains("index::a -> index::b"), "{circles:?}");
    assert!(!circles.iter().any(|circle| circle.contains("index::c")));
}
