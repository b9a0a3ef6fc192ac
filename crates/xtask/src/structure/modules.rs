//! A crate's tree of modules, and which module each path in it leads to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, ItemMod, Visibility};

use super::Sources;
use crate::syntax::{WrittenPath, find_paths, has_attribute, is_word};

/// The names from the crate's root down to a module. The root's is empty.
pub type ModulePath = Vec<String>;

/// One module's use of another.
pub struct Import {
    pub from: ModulePath,
    pub to: ModulePath,
    /// The file and line.
    pub place: String,
    /// The path as it is written there.
    pub text: String,
}

#[derive(Default)]
struct Module {
    file: PathBuf,
    /// The items that it declares.
    items: BTreeSet<String>,
    /// What its `use` lines bring into scope, whether public or not.
    bindings: Vec<WrittenPath>,
    /// The paths that count as imports: all but those of `pub use`.
    mentions: Vec<WrittenPath>,
}

/// Where a path leads.
enum Target {
    Module(ModulePath),
    ItemIn(ModulePath),
}

/// The `use` lines being followed, since globs can lead in a circle.
type Trail<'a> = Vec<(&'a WrittenPath, String)>;

#[derive(Default)]
pub struct ModuleTree {
    modules: BTreeMap<ModulePath, Module>,
    /// Macros with `#[macro_export]` are named from the root, wherever they are defined.
    exported_macros: BTreeMap<String, ModulePath>,
}

impl ModuleTree {
    /// Reads a crate from its `lib.rs`, without its `#[cfg(test)]` modules.
    pub fn load(sources: &Sources, crate_root: &Path) -> Result<Self> {
        let mut tree = Self::default();
        let folder = crate_root.parent().context("the crate's root is not a file")?;
        tree.add(sources, Vec::new(), crate_root, folder, &parse(sources, crate_root)?)?;
        Ok(tree)
    }

    /// `folder` holds the files of the module's children.
    fn add(
        &mut self,
        sources: &Sources,
        path: ModulePath,
        file: &Path,
        folder: &Path,
        items: &[Item],
    ) -> Result<()> {
        let mut module = Module { file: file.to_owned(), ..Module::default() };
        for item in items {
            match item {
                Item::Mod(child) if has_attribute(&child.attrs, "cfg(test)") => {}
                Item::Mod(child) => self.add_child(sources, &path, file, folder, child)?,
                Item::Use(line) => {
                    let written = find_paths(line.tree.to_token_stream());
                    if matches!(line.vis, Visibility::Inherited) {
                        module.mentions.extend(written.clone());
                    }
                    module.bindings.extend(written);
                }
                _ => {
                    module.mentions.extend(find_paths(item.to_token_stream()));
                    module.items.extend(declared_names(item.to_token_stream()));
                }
            }
            if let Item::Macro(call) = item {
                match &call.ident {
                    Some(name) if has_attribute(&call.attrs, "macro_export") => {
                        self.exported_macros.insert(name.to_string(), path.clone());
                    }
                    Some(name) => module.items.extend([name.to_string()]),
                    None => module.items.extend(declared_names(call.mac.tokens.clone())),
                }
            }
        }
        self.modules.insert(path, module);
        Ok(())
    }

    fn add_child(
        &mut self,
        sources: &Sources,
        parent: &[String],
        parent_file: &Path,
        parent_folder: &Path,
        child: &ItemMod,
    ) -> Result<()> {
        let name = child.ident.to_string();
        let folder = parent_folder.join(&name);
        let path = [parent, &[name]].concat();
        if let Some((_, items)) = &child.content {
            return self.add(sources, path, parent_file, &folder, items);
        }
        let file = [folder.with_extension("rs"), folder.join("mod.rs")]
            .into_iter()
            .find(|file| sources.contains_key(file))
            .with_context(|| format!("the module {} has no file", folder.display()))?;
        self.add(sources, path, &file, &folder, &parse(sources, &file)?)
    }

    /// Every use of one module by another, followed through re-exports to the definition.
    pub fn imports(&self) -> Vec<Import> {
        let mut imports = Vec::new();
        for (from, module) in &self.modules {
            for mention in &module.mentions {
                let to = match self.resolve(from, &mention.segments, &mut Trail::new()) {
                    Some(Target::Module(to) | Target::ItemIn(to)) if mention.segments.len() > 1 => {
                        to
                    }
                    // A lone name is an import only if a glob supplies it. Otherwise it is a
                    // variable, or its `use` line has already been counted.
                    Some(Target::ItemIn(to)) if module.binding(&mention.segments[0]).is_none() => {
                        to
                    }
                    _ => continue,
                };
                if to != *from {
                    let place = format!("{}:{}", module.file.display(), mention.line);
                    let text = mention.segments.join("::");
                    imports.push(Import { from: from.clone(), to, place, text });
                }
            }
        }
        imports
    }

    /// `None` for a path that leaves the crate.
    fn resolve<'a>(
        &'a self,
        from: &[String],
        segments: &[String],
        trail: &mut Trail<'a>,
    ) -> Option<Target> {
        let mut here = from.to_vec();
        for (index, name) in segments.iter().enumerate() {
            match name.as_str() {
                "crate" => here.clear(),
                "super" => drop(here.pop()),
                "self" | "*" => {}
                _ => match self.look_up(&here, name, trail) {
                    Some(Target::Module(module)) => here = module,
                    Some(item) => return Some(item),
                    // The code compiles, so a name that nothing else explains comes from a macro.
                    None if index > 0 && self.modules[&here].binding(name).is_none() => {
                        return Some(Target::ItemIn(here));
                    }
                    None => return None,
                },
            }
        }
        Some(Target::Module(here))
    }

    /// What a name means inside a module.
    fn look_up<'a>(&'a self, path: &[String], name: &str, trail: &mut Trail<'a>) -> Option<Target> {
        let module = &self.modules[path];
        let child = [path, &[name.to_owned()]].concat();
        if self.modules.contains_key(&child) {
            return Some(Target::Module(child));
        }
        if module.items.contains(name) {
            return Some(Target::ItemIn(path.to_vec()));
        }
        if let Some(home) = self.exported_macros.get(name).filter(|_| path.is_empty()) {
            return Some(Target::ItemIn(home.clone()));
        }
        if let Some(binding) = module.binding(name) {
            return self.follow(path, binding, name, trail);
        }
        let mut globs = module.bindings.iter().filter(|binding| binding.name == "*");
        globs.find_map(|glob| self.follow(path, glob, name, trail))
    }

    /// Where `name` comes from, if this `use` line of the module at `path` supplies it.
    fn follow<'a>(
        &'a self,
        path: &[String],
        binding: &'a WrittenPath,
        name: &str,
        trail: &mut Trail<'a>,
    ) -> Option<Target> {
        if trail.iter().any(|(seen, sought)| std::ptr::eq(*seen, binding) && sought == name) {
            return None;
        }
        trail.push((binding, name.to_owned()));
        let target = match self.resolve(path, &binding.segments, trail) {
            Some(Target::Module(source)) if binding.name == "*" => {
                self.look_up(&source, name, trail)
            }
            _ if binding.name == "*" => None,
            target => target,
        };
        trail.pop();
        target
    }
}

impl Module {
    fn binding(&self, name: &str) -> Option<&WrittenPath> {
        self.bindings.iter().find(|binding| binding.name == name)
    }
}

fn parse(sources: &Sources, file: &Path) -> Result<Vec<Item>> {
    let text = sources.get(file).with_context(|| format!("{} is missing", file.display()))?;
    Ok(syn::parse_file(text).with_context(|| format!("cannot parse {}", file.display()))?.items)
}

/// The names that follow `struct`, `fn` and the like, outside any brackets.
fn declared_names(stream: TokenStream) -> Vec<String> {
    const KEYWORDS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let declarations =
        tokens.windows(2).filter(|pair| KEYWORDS.iter().any(|word| is_word(&pair[0], word)));
    declarations.map(|pair| pair[1].to_string()).collect()
}
