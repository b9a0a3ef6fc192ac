//! Nodes and resources, as the sections that describe them.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::rc::Rc;

use crate::syntax::document::Section;
use crate::syntax::value::Value;

/// A text scene or resource.
#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub sections: Vec<Section>,
    /// The sections that are nodes.
    pub nodes: Vec<usize>,
    /// By tag and id.
    resources: HashMap<(String, String), usize>,
}

impl File {
    pub fn new(path: PathBuf, sections: Vec<Section>) -> Self {
        let entry = |(index, section): (usize, &Section)| {
            Some(((section.tag.clone(), section.attributes.get("id")?.id()?), index))
        };
        let nodes = (0..sections.len()).filter(|&index| sections[index].tag == "node").collect();
        Self {
            path,
            nodes,
            resources: sections.iter().enumerate().filter_map(entry).collect(),
            sections,
        }
    }

    /// The section that `SubResource(…)` or `ExtResource(…)` names.
    pub fn section_of(&self, reference: &Value) -> Option<usize> {
        let (Value::Call(name, _) | Value::Numbers(name, _)) = reference else { return None };
        let tag = match name.as_str() {
            "SubResource" => "sub_resource",
            "ExtResource" => "ext_resource",
            _ => return None,
        };
        self.resources.get(&(tag.to_owned(), reference.id()?)).copied()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Object {
    pub class: String,
    /// Sections of files. An instance's later ones override those of the scene that it loads.
    pub layers: Vec<(Rc<File>, usize)>,
}

impl Object {
    /// With the file in which its references count.
    pub fn get(&self, name: &str) -> Option<(&Value, &Rc<File>)> {
        let mut layers = self.layers.iter().rev();
        layers.find_map(|(file, index)| Some((file.sections[*index].properties.get(name)?, file)))
    }

    pub fn names(&self) -> BTreeSet<&str> {
        let sections = self.layers.iter().map(|(file, index)| &file.sections[*index]);
        sections.flat_map(|section| section.properties.keys()).map(String::as_str).collect()
    }

    /// The same for every use of one resource.
    pub fn identity(&self) -> String {
        let layer = self.layers.first();
        layer.map(|(file, index)| format!("{}#{index}", file.path.display())).unwrap_or_default()
    }
}
