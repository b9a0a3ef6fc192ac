//! Joins sub-emitters to their parents, and shares all emitters out among effects.

use billboard_core::limits::{MAX_EMITTERS, MAX_GENERATIONS, MAX_MAGNITUDE, MAX_PARTICLES};
use billboard_core::{Effect, Emitter, Parent, Shape, Trigger};

use super::source::Source;
use super::{tidy, timing};
use crate::files::Names;
use crate::output::ImportedEffect;
use crate::report::{Fidelity, Note, Report};

/// How a node's particles give birth to another's.
struct Link {
    child: usize,
    on: Trigger,
    count: u32,
    keeps_velocity: bool,
}

/// A converted node.
pub struct Member {
    pub emitter: Emitter,
    node: usize,
    report: usize,
    is_2d: bool,
    head_start: f32,
    amount: u32,
    link: Option<Link>,
}

impl Member {
    pub fn new(source: &Source<'_>, report: usize, emitter: Emitter) -> Self {
        Self {
            emitter,
            node: source.index,
            report,
            is_2d: source.is_2d,
            head_start: timing::head_start(source).min(MAX_MAGNITUDE),
            amount: source.node.count("amount", 8).clamp(1, MAX_PARTICLES / 64),
            link: link_of(source),
        }
    }
}

fn link_of(source: &Source<'_>) -> Option<Link> {
    let process = source.process();
    let path =
        source.node.read("sub_emitter", |value| value.text()).filter(|path| !path.is_empty())?;
    let count =
        |name: &str| process.count(&format!("sub_emitter_amount_at_{name}"), 1).clamp(1, 4096);
    let (on, count) = match process.choice("sub_emitter_mode", 0, 5) {
        0 => return None,
        1 => {
            let frequency = process.number("sub_emitter_frequency", 4.0) * source.pace;
            (Trigger::Every(tidy::rounded(frequency.clamp(1e-3, 1e3).recip())), 1)
        }
        2 => (Trigger::Death, count("end")),
        3 => (Trigger::Collision, count("collision")),
        _ => (Trigger::Birth, count("start")),
    };
    let child = source.tree.find(source.index, path).filter(|_| !source.is_alone);
    if child.is_none() {
        let why = if source.is_alone {
            "; import the whole scene to keep it"
        } else {
            ", as it names no node"
        };
        source.node.approximate("sub_emitter", format!("was left out{why}"));
    }
    Some(Link {
        child: child?,
        on,
        count,
        keeps_velocity: process.flag("sub_emitter_keep_velocity", false),
    })
}

/// A sub-emitter starts at its parent particle, and has no shape or timing of its own.
fn as_child(member: &Member, link: &Link) -> Emitter {
    let plain = Emitter::default();
    let mut child = member.emitter.clone().parent(Parent::new("", link.on, link.count));
    child = child.rate(0.0).rate_over_time([]).bursts([]).duration(None).looping(false);
    child = child.first_at_once(false).birth_jitter(0.0).capacity(member.amount);
    child = child.shape(Shape::Point).offset(plain.offset).concentration(1.0);
    child = child
        .shape_scale(plain.shape_scale)
        .shape_rotation(plain.shape_rotation)
        .inherit_velocity(0.0);
    match link.keeps_velocity {
        true => {
            child.inherit_velocity(1.0).speed(0.0).spread(0.0).fan(None).direction(plain.direction)
        }
        false => child,
    }
}

/// A root with its line of sub-emitters.
struct Family {
    emitters: Vec<Emitter>,
    head_start: f32,
    is_2d: bool,
}

fn families(members: &[Member], reports: &mut [Report]) -> Vec<Family> {
    let child_of = |parent: &Member| {
        let node = parent.link.as_ref()?.child;
        members.iter().position(|own| own.node == node && own.is_2d == parent.is_2d)
    };
    let children: Vec<_> = members.iter().map(child_of).collect();
    let mut is_placed = vec![false; members.len()];
    let mut families = Vec::new();
    // Those that are left after the real roots lie on cycles, or beyond the last generation.
    let roots = (0..members.len()).filter(|&index| !children.contains(&Some(index)));
    for root in roots.chain(0..members.len()) {
        if std::mem::replace(&mut is_placed[root], true) {
            continue;
        }
        let mut line = vec![root];
        let mut emitters = vec![members[root].emitter.clone()];
        while let Some(link) = &members[line[line.len() - 1]].link {
            let parent = line[line.len() - 1];
            let child =
                children[parent].filter(|own| !line.contains(own) && line.len() <= MAX_GENERATIONS);
            let Some(child) = child else {
                let problem = format!(
                    "was left out; it must be another emitter, at most {MAX_GENERATIONS} deep"
                );
                let note = Note {
                    property: "sub_emitter".into(),
                    problem,
                    fidelity: Fidelity::Approximate,
                };
                let notes = &mut reports[members[parent].report].notes;
                notes.retain(|known| *known != note);
                notes.push(note);
                break;
            };
            emitters.push(as_child(&members[child], link));
            is_placed[child] = true;
            line.push(child);
        }
        families.push(Family {
            emitters,
            head_start: members[root].head_start,
            is_2d: members[root].is_2d,
        });
    }
    families
}

/// An effect has one head start, so emitters with a shorter one wait.
fn joined(families: Vec<Family>) -> Effect {
    let prewarm = families.iter().map(|own| own.head_start).fold(0.0, f32::max);
    let mut names = Names::default();
    let mut emitters: Vec<Emitter> = Vec::new();
    for family in families {
        for mut emitter in family.emitters {
            emitter.name = names.take(&emitter.name, "");
            match emitter.parent.as_mut().zip(emitters.last()) {
                Some((link, parent)) => link.emitter = parent.name.clone(),
                None => emitter.delay = tidy::rounded(prewarm - family.head_start),
            }
            emitters.push(emitter);
        }
    }
    Effect::default().prewarm(tidy::rounded(prewarm)).emitters(emitters)
}

pub fn effects(
    members: Vec<Member>,
    reports: &mut [Report],
    name: &str,
    names: &mut Names,
) -> Vec<ImportedEffect> {
    let mut groups: Vec<Vec<Family>> = Vec::new();
    for family in families(&members, reports) {
        let has_room = |group: &&mut Vec<Family>| {
            let count: usize = group.iter().chain([&family]).map(|own| own.emitters.len()).sum();
            group[0].is_2d == family.is_2d && count <= MAX_EMITTERS
        };
        match groups.iter_mut().find(has_room) {
            Some(group) => group.push(family),
            None => groups.push(vec![family]),
        }
    }
    let effect = |group: Vec<Family>| ImportedEffect {
        name: names.take(name, ".ron").into(),
        is_2d: group[0].is_2d,
        effect: joined(group),
    };
    groups.into_iter().map(effect).collect()
}
