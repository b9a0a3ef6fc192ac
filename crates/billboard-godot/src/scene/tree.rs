//! A scene's nodes, with those of the scenes that it instances in their places.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::object::{File, Object};
use super::project::Project;
use crate::limits::{MAX_INSTANCE_DEPTH, MAX_NODES, MAX_PATH_BYTES};
use crate::syntax::value::Value;

pub struct Node {
    pub name: String,
    /// From the root, which is `.`.
    pub path: String,
    pub parent: Option<usize>,
    pub object: Object,
}

/// Parents come before their children.
#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    by_path: HashMap<String, usize>,
    /// Why some instances were left out.
    pub problems: Vec<String>,
    sections_visited: usize,
}

impl Tree {
    pub fn of(project: &Project, file: &Rc<File>) -> Result<Self, String> {
        let mut tree = Self::default();
        tree.nodes.push(Node {
            name: String::new(),
            path: ".".into(),
            parent: None,
            object: Object::default(),
        });
        tree.add_scene(project, file, 0, &mut Vec::new())?;
        Ok(tree)
    }

    /// The node at a path from another.
    pub fn find(&self, from: usize, path: &str) -> Option<usize> {
        path.split('/').try_fold(from, |node, name| match name {
            "" | "." => Some(node),
            ".." => self.nodes[node].parent,
            _ => self.by_path.get(&self.path_of(node, name)).copied(),
        })
    }

    /// A node and then its ancestors.
    pub fn line_of(&self, node: usize) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self.nodes[node]), |node| Some(&self.nodes[node.parent?]))
    }

    fn path_of(&self, parent: usize, name: &str) -> String {
        if parent == 0 { name.to_owned() } else { format!("{}/{name}", self.nodes[parent].path) }
    }

    /// Makes the nodes on the way that do not exist, as when they belong to a model.
    fn reach(&mut self, from: usize, path: &str) -> Result<usize, String> {
        let mut names = path.split('/').filter(|name| !matches!(*name, "" | "." | ".."));
        names.try_fold(from, |parent, name| {
            let path = self.path_of(parent, name);
            if path.len() > MAX_PATH_BYTES {
                return Err(format!("has a node path of over {MAX_PATH_BYTES} bytes; flatten it"));
            }
            if !self.by_path.contains_key(&path) {
                self.count_one()?;
                self.by_path.insert(path.clone(), self.nodes.len());
                let object = Object::default();
                self.nodes.push(Node {
                    name: name.into(),
                    path: path.clone(),
                    parent: Some(parent),
                    object,
                });
            }
            Ok(self.by_path[&path])
        })
    }

    fn count_one(&mut self) -> Result<(), String> {
        self.sections_visited += 1;
        // A node counts when its section is read, and again when it is made.
        match self.sections_visited > 2 * MAX_NODES {
            true => Err(format!("has over {MAX_NODES} nodes with its instances; import a part")),
            false => Ok(()),
        }
    }

    /// `open` holds the scenes that lead to this one.
    fn add_scene(
        &mut self,
        project: &Project,
        file: &Rc<File>,
        root: usize,
        open: &mut Vec<PathBuf>,
    ) -> Result<(), String> {
        open.push(file.path.clone());
        for &index in &file.nodes {
            self.count_one()?;
            let section = &file.sections[index];
            let name = section.attribute("name").unwrap_or("Node");
            let node = match section.attribute("parent") {
                Some(parent) => self.reach(root, &format!("{parent}/{name}"))?,
                None => root,
            };
            if self.nodes[node].name.is_empty() {
                self.nodes[node].name = name.chars().take(MAX_PATH_BYTES).collect();
            }
            if let Some(reference) = section.attributes.get("instance") {
                match instanced(project, file, reference, open) {
                    Ok(scene) => self.add_scene(project, &scene, node, open)?,
                    Err(problem) => {
                        self.problems.push(format!("{}: {problem:.300}", self.nodes[node].path))
                    }
                }
            }
            let object = &mut self.nodes[node].object;
            if let Some(class) = section.attribute("type") {
                object.class = class.chars().take(100).collect();
            }
            object.layers.push((file.clone(), index));
        }
        open.pop();
        Ok(())
    }
}

fn instanced(
    project: &Project,
    file: &File,
    reference: &Value,
    open: &[PathBuf],
) -> Result<Rc<File>, String> {
    let index = file.section_of(reference).ok_or("its instance names no scene")?;
    let section = &file.sections[index];
    let name = section.attribute("path").unwrap_or_default();
    let about = |problem: &str| format!("the instanced `{name:.200}` {problem}");
    if !name.to_ascii_lowercase().ends_with("scn") && !name.starts_with("uid:") {
        return Err(about("is a model, and was not read"));
    }
    let path = project.locate(file, section).map_err(|problem| about(&problem))?;
    if open.contains(&path) {
        return Err(about("contains itself; break the cycle"));
    }
    if open.len() > MAX_INSTANCE_DEPTH {
        return Err(about(&format!(
            "is over {MAX_INSTANCE_DEPTH} scenes deep; import it by itself"
        )));
    }
    project.parse(&path).map_err(|problem| about(&problem))
}
