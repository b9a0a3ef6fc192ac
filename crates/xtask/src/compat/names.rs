//! Lists the names that a crate offers.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use quote::ToTokens;
use syn::{Attribute, Item, Visibility};

use crate::syntax::{find_paths, has_attribute};

/// The paths of the public items that are not hidden, from the root of the crate in `folder`.
/// Names that a glob brings from another crate are left to that crate's own list.
pub fn public_names(folder: &Path) -> Result<Vec<String>> {
    let names = names_in(&parse(&folder.join("lib.rs"))?, folder)?;
    ensure!(!names.is_empty(), "found no public names in {}", folder.display());
    Ok(names)
}

fn parse(file: &Path) -> Result<Vec<Item>> {
    let text =
        std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(syn::parse_file(&text)?.items)
}

fn is_offered(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !has_attribute(attributes, "doc(hidden)")
}

fn names_in(items: &[Item], folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for item in items {
        match item {
            Item::Use(line) if is_offered(&line.vis, &line.attrs) => {
                let bound = find_paths(line.tree.to_token_stream()).into_iter();
                names.extend(bound.map(|path| path.name).filter(|name| name != "*"));
            }
            Item::Const(constant) if is_offered(&constant.vis, &constant.attrs) => {
                names.push(constant.ident.to_string());
            }
            Item::ExternCrate(other) if is_offered(&other.vis, &other.attrs) => {
                names.push(other.rename.as_ref().map_or(&other.ident, |to| &to.1).to_string());
            }
            Item::Mod(module) if is_offered(&module.vis, &module.attrs) => {
                let name = module.ident.to_string();
                let folder = folder.join(&name);
                let inside = match &module.content {
                    Some((_, items)) => names_in(items, &folder)?,
                    None => names_in(&parse(&folder.with_extension("rs"))?, &folder)?,
                };
                names.extend(inside.iter().map(|inner| format!("{name}::{inner}")));
                names.push(name);
            }
            Item::Use(_) | Item::Const(_) | Item::ExternCrate(_) | Item::Mod(_) => {}
            Item::Macro(call) if call.mac.path.is_ident("compile_error") => {}
            // Skipping it might leave a released name unchecked.
            _ => bail!("cannot tell what this offers: {}", item.to_token_stream()),
        }
    }
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_and_private_names_are_left_out() {
        let library = "
            pub extern crate wgpu_31 as wgpu;
            mod private;
            use private::Private;
            pub use private::{A, deep::{B as C}};
            pub use other::*;
            pub mod limits { pub const MAX: u8 = 1; pub(crate) const MIN: u8 = 0; }
            #[doc(hidden)]
            pub mod internal { pub use crate::private::D; }";
        let names = names_in(&syn::parse_file(library).unwrap().items, Path::new("")).unwrap();
        assert_eq!(names, ["wgpu", "A", "C", "limits::MAX", "limits"]);
    }
}
