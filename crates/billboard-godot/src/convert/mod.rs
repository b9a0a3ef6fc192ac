//! From particle nodes to emitters, one aspect a file.

mod array_mesh;
mod birth;
mod canvas;
mod color;
mod family;
mod flipbook;
mod geometry;
mod influences;
mod material;
mod motion;
mod placement;
mod size;
mod solid;
mod source;
mod tidy;
mod timing;

use billboard_core::{Emitter, Space};

use self::family::Member;
use self::influences::Influences;
use self::source::Source;
use crate::images::library::Library;
use crate::limits::MAX_EMITTERS;
use crate::output::Import;
use crate::report::{Notes, Report, printable};
use crate::scene::project::Project;
use crate::scene::reader::Reader;
use crate::scene::tree::Tree;

const CLASSES: [&str; 4] = ["GPUParticles3D", "CPUParticles3D", "GPUParticles2D", "CPUParticles2D"];

/// What is the engine's own business: stepping, culling, shadows, sorting and starting.
const OF_THE_ENGINE: &str = "\
    emitting visible fixed_fps interpolate fract_delta draw_order visibility_aabb \
    visibility_rect visibility_layer custom_aabb extra_cull_margin layers light_mask cast_shadow \
    gi_* lod_bias ignore_occlusion_culling sorting_* process_mode process_priority \
    process_thread_* physics_interpolation_mode auto_translate_mode use_fixed_seed seed \
    show_behind_parent y_sort_enabled texture_repeat transform position rotation scale skew \
    top_level rotation_edit_mode rotation_order transform_align_channel_filter sub_emitter \
    sub_emitter_* collision_* attractor_interaction_enabled";

/// `only` is the path of the one emitter to take, as if it stood alone.
pub fn scene(
    project: &Project,
    tree: &Tree,
    name: &str,
    only: Option<&str>,
) -> Result<Import, String> {
    let is_emitter = |node: &usize| CLASSES.contains(&tree.nodes[*node].object.class.as_str());
    let mut nodes: Vec<_> = (0..tree.nodes.len()).filter(is_emitter).collect();
    if let Some(path) = only {
        let (first, rest) = path.split_once('/').unwrap_or((path, ""));
        let within_root = || tree.find(0, rest).filter(|_| first == tree.nodes[0].name);
        let Some(node) = tree.find(0, path).or_else(within_root).filter(is_emitter) else {
            let paths: Vec<_> = nodes.iter().take(40).map(|&node| &tree.nodes[node].path).collect();
            return Err(format!("has no emitter at `{path}`; choose one of {paths:?}"));
        };
        nodes = vec![node];
    }
    if nodes.len() > MAX_EMITTERS {
        return Err(format!("has over {MAX_EMITTERS} emitters; import one at a time with --node"));
    }

    let name = if only.is_some() { &tree.nodes[nodes[0]].name } else { name };
    let mut library = Library::default();
    library.scene_name = name.to_owned();
    let influences = only.is_none().then(|| Influences::of(project, tree));
    let mut members = Vec::new();
    let mut reports = Vec::new();
    for node in nodes {
        let notes = Notes::default();
        let reader = Reader::new(project, &notes, tree.nodes[node].object.clone());
        let source = Source::new(reader, tree, node, only.is_some());
        let member = source
            .and_then(|source| member(&source, &mut library, influences.as_ref(), reports.len()));
        members.extend(member);
        let own = &tree.nodes[node];
        reports.push(Report {
            node: own.path.clone(),
            class: own.object.class.clone(),
            notes: notes.take(),
        });
    }
    let effects = family::effects(members, &mut reports, name, &mut library.files.names);
    let mut files = library.files.contents;
    let needed: Vec<_> = effects.iter().flat_map(|own| own.effect.files()).collect();
    files.retain(|file| needed.contains(&file.0));
    let problems =
        tree.problems.iter().filter(|_| only.is_none()).map(|own| printable(own)).collect();
    Ok(Import { effects, files, reports, problems })
}

fn member(
    source: &Source<'_>,
    library: &mut Library,
    influences: Option<&Influences>,
    report: usize,
) -> Option<Member> {
    let mut emitter = Emitter::default().name(&source.tree.nodes[source.index].name);
    emitter.space = source.is_local.then_some(Space::Local);
    timing::apply(source, &mut emitter);
    birth::apply(source, &mut emitter);
    motion::apply(source, &mut emitter);
    if source.is_2d {
        canvas::apply(source, library, &mut emitter);
    } else {
        solid::apply(source, library, &mut emitter);
    }
    influences::apply_own(source, &mut emitter);
    if let Some(influences) = influences {
        influences.apply(source, &mut emitter);
    }
    let mut member = Member::new(source, report, emitter);
    for reader in [&source.node, source.process()] {
        reader.skip(OF_THE_ENGINE);
        reader.note_the_rest();
    }
    member.emitter = tidy::tidied(member.emitter, &source.node)?;
    Some(member)
}
