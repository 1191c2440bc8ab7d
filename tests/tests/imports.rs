//! Imports run one way: up through the prover's layers, and never in a circle among siblings.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use stabcert_tests::project;
use syn::visit::{self, Visit};
use syn::{Item, ItemMod, ItemUse, UseTree, Visibility};

/// A path from the root of a crate.
type Name = Vec<String>;

/// Each module of a crate, with the paths that its code mentions.
#[derive(Default)]
struct Crate {
    mentions: BTreeMap<Name, Vec<Name>>,
    /// What the names that `use` brings into a module stand for.
    aliases: BTreeMap<Name, Name>,
}

struct Scan<'a> {
    all: &'a mut Crate,
    module: Name,
    folder: &'a Path,
}

impl Scan<'_> {
    fn mention(&mut self, written: &[String]) -> Name {
        let mut name = self.module.clone();
        for part in written {
            match part.as_str() {
                "crate" => name.clear(),
                "super" => _ = name.pop(),
                "self" => {}
                _ => name.push(part.clone()),
            }
        }
        self.all.mentions.entry(self.module.clone()).or_default().push(name.clone());
        name
    }

    fn import(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |part: &syn::Ident| [prefix, &[part.to_string()]].concat();
        let (name, alias) = match tree {
            UseTree::Path(path) => return self.import(&with(&path.ident), &path.tree),
            UseTree::Group(group) => {
                return group.items.iter().for_each(|it| self.import(prefix, it));
            }
            UseTree::Glob(_) => return drop(self.mention(prefix)),
            UseTree::Name(leaf) => (self.mention(&with(&leaf.ident)), &leaf.ident),
            UseTree::Rename(leaf) => (self.mention(&with(&leaf.ident)), &leaf.rename),
        };
        self.all.aliases.insert([&self.module[..], &[alias.to_string()]].concat(), name);
    }
}

impl Visit<'_> for Scan<'_> {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.module.push(item.ident.to_string());
        self.all.mentions.entry(self.module.clone()).or_default();
        let stem = self.folder.join(self.module.join("/"));
        match [stem.with_extension("rs"), stem.join("mod.rs")].iter().find(|file| file.exists()) {
            Some(file) if item.content.is_none() => self.visit_file(&parse(file)),
            _ => visit::visit_item_mod(self, item),
        }
        self.module.pop();
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.import(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(&Vec::from_iter(path.segments.iter().map(|part| part.ident.to_string())));
        visit::visit_path(self, path);
    }

    /// `pub(in crate::…)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn parse(path: &Path) -> syn::File {
    syn::parse_file(&fs::read_to_string(path).unwrap()).unwrap()
}

impl Crate {
    fn read(root: &Path) -> Self {
        let mut all = Self::default();
        Scan { all: &mut all, module: Name::new(), folder: root.parent().unwrap() }
            .visit_file(&parse(root));
        all
    }

    /// The module that defines what a path names, behind any re-export.
    fn home(&self, name: &[String]) -> Name {
        let depth =
            (1..=name.len()).take_while(|&n| self.mentions.contains_key(&name[..n])).count();
        match name.get(..=depth).and_then(|item| Some((item, self.aliases.get(item)?))) {
            Some((item, source)) if !source.starts_with(item) => {
                self.home(&[source, &name[depth + 1..]].concat())
            }
            _ => name[..depth].into(),
        }
    }

    /// The pairs of siblings of which the first, or a module in it, imports from the second.
    fn imports(&self) -> BTreeSet<(Name, Name)> {
        let siblings = |from: &Name, to: Name| {
            let fork = from.iter().zip(&to).position(|(one, other)| one != other)?;
            Some((from[..=fork].into(), to[..=fork].into()))
        };
        let all =
            self.mentions.iter().flat_map(|(from, names)| names.iter().map(move |to| (from, to)));
        all.filter_map(|(from, to)| siblings(from, self.home(to))).collect()
    }

    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let is_mutual = |(a, b): &&(Name, Name)| a < b && imports.contains(&(b.clone(), a.clone()));
        let show = |(a, b): &(Name, Name)| format!("{} and {}", a.join("::"), b.join("::"));
        imports.iter().filter(is_mutual).map(show).collect()
    }
}

#[test]
fn each_layer_of_the_prover_imports_only_from_those_before_it() {
    let root = project("prover/src/lib.rs");
    let layer =
        |item| if let Item::Mod(layer) = item { Some(layer.ident.to_string()) } else { None };
    let layers = Vec::from_iter(parse(&root).items.into_iter().filter_map(layer));
    let height = |name: &Name| layers.iter().position(|layer| *layer == name[0]);
    let imports = Crate::read(&root).imports();
    assert!(imports.iter().any(|(from, to)| height(from) > height(to)));
    let upward = Vec::from_iter(imports.iter().filter(|(from, to)| height(from) < height(to)));
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn no_two_siblings_import_each_other() {
    let libraries = ["formats", "checker", "corpus", "prover", "tests"].map(|it| (it, "lib.rs"));
    let circles =
        libraries.into_iter().chain([("prover", "main.rs")]).flat_map(|(folder, root)| {
            let circles = Crate::read(&project(folder).join("src").join(root)).circles();
            circles.into_iter().map(move |pair| format!("{folder}: {pair}"))
        });
    assert_eq!(Vec::from_iter(circles), [""; 0]);
}

#[test]
fn a_circle_is_seen_through_a_folder_and_a_re_export() {
    let scratch = tempfile::tempdir().unwrap();
    let root = scratch.path().join("lib.rs");
    let source = "pub use b::B;
        mod a { pub mod deep { use crate::{B, c::C}; } }
        mod b { pub struct B(super::a::deep::A); }
        mod c { pub struct C; }";
    fs::write(&root, source).unwrap();
    assert_eq!(Crate::read(&root).circles(), ["a and b"]);
}
