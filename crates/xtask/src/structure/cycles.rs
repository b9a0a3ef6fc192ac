//! Finds modules that import each other in a circle.
//!
//! Each level of the module tree is a graph of its own. Its nodes are a module's own file and each
//! of its children, with everything below that child.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::modules::Import;

/// The path of a child, or of the level's own module.
type Node<'a> = &'a [String];
/// The first import from one node to another.
type Graph<'a> = BTreeMap<(Node<'a>, Node<'a>), &'a Import>;

/// Describes circles that share no edge, until the edges that remain form none.
pub fn find(imports: &[Import]) -> Vec<String> {
    let mut levels = BTreeMap::<Node<'_>, Graph<'_>>::new();
    for import in imports {
        let shared = import.from.iter().zip(&import.to).take_while(|(a, b)| a == b).count();
        let from = import.from.get(..=shared).unwrap_or(&import.from);
        let to = import.to.get(..=shared).unwrap_or(&import.to);
        levels.entry(&import.from[..shared]).or_default().entry((from, to)).or_insert(import);
    }
    let mut descriptions = Vec::new();
    for mut graph in levels.into_values() {
        while let Some(cycle) = shortest_cycle(&graph) {
            descriptions.push(describe(&graph, &cycle));
            for pair in cycle.windows(2) {
                graph.remove(&(pair[0], pair[1]));
            }
        }
    }
    descriptions
}

/// Its first node is also its last.
fn shortest_cycle<'a>(graph: &Graph<'a>) -> Option<Vec<Node<'a>>> {
    let starts: BTreeSet<_> = graph.keys().map(|edge| edge.0).collect();
    starts.into_iter().filter_map(|start| cycle_through(graph, start)).min_by_key(Vec::len)
}

/// A breadth-first search for the way back to `start`.
fn cycle_through<'a>(graph: &Graph<'a>, start: Node<'a>) -> Option<Vec<Node<'a>>> {
    let mut routes = VecDeque::from([vec![start]]);
    let mut reached = BTreeSet::new();
    while let Some(route) = routes.pop_front() {
        for &(_, next) in graph.keys().filter(|edge| Some(&edge.0) == route.last()) {
            let longer = [route.as_slice(), &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                routes.push_back(longer);
            }
        }
    }
    None
}

fn describe<'a>(graph: &Graph<'a>, cycle: &[Node<'a>]) -> String {
    let name = |node: &Node<'_>| if node.is_empty() { "crate".into() } else { node.join("::") };
    let names: Vec<_> = cycle.iter().map(name).collect();
    let imports: Vec<_> = cycle.windows(2).map(|pair| graph[&(pair[0], pair[1])]).collect();
    let mut text = format!(
        "{}: modules import each other in a circle: {}",
        imports[0].place,
        names.join(" -> ")
    );
    for import in imports {
        text += &format!("\n    {} uses {}", import.place, import.text);
    }
    text
}
